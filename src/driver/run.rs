//! `millrace run`.

use crate::layers::jobs;
use crate::layers::runners::local::{self, Join};
use crate::layers::runners::option_args::JobArgs;
use crate::layers::runners::{Report, Settings, open, whole_file};
use anyhow::Result;
use std::path::PathBuf;

/// Run a job here, on every core
#[derive(clap::Args)]
pub struct Run {
    /// The job's number or name
    job: String,
    /// Files or folders, in any order (default: stdin)
    input: Vec<PathBuf>,
    /// Write the answer to FILE, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How jobs 1, 17 and 18 use their small table; broadcast needs files, and falls back by itself
    #[arg(long, value_enum, default_value = "broadcast")]
    join: Join,
    /// A small table to broadcast (jobs 1, 17 and 18); it may also be given as input
    #[arg(long, value_name = "FILE")]
    side: Vec<PathBuf>,
    #[command(flatten)]
    options: JobArgs,
}

impl Run {
    pub fn run(self) -> Result<()> {
        let job = jobs::find(&self.job)?;
        let settings = Settings::for_job(job, self.options.0)?;
        let sources = open::sources(&self.input)?;
        let mut side = None;
        if !self.side.is_empty() {
            let (rows, input) = local::read_side_files(job, &open::sources(&self.side)?, &settings)?;
            Report { input, ..Report::default() }.tell("millrace: side files", false)?;
            side = Some(rows);
        }
        whole_file::write_to(self.output.as_deref(), |output| {
            let report = match &side {
                Some(side) => local::run_with_side(job, &sources, Some(side), &settings, output)?,
                None => local::run(job, &sources, self.join, &settings, output)?,
            };
            report.conclude(job, &settings)
        })
    }
}
