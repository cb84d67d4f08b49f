//! `millrace run`.

use super::Driver;
use super::option_args::JobArgs;
use crate::layers::runners::local::{self, Join};
use crate::layers::runners::{Report, Settings, open, whole_file};
use anyhow::Result;
use clap::builder::PossibleValue;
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
    /// How a job uses its small table, if it has one; broadcast needs files, and falls back by itself
    #[arg(long, value_enum, default_value = "broadcast")]
    join: Join,
    /// A small table to broadcast ; it may also be given as input
    #[arg(long, value_name = "FILE")]
    side: Vec<PathBuf>,
    #[command(flatten)]
    options: JobArgs,
}

impl clap::ValueEnum for Join {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Broadcast, Self::Repartition]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Broadcast => PossibleValue::new("broadcast")
                .help("Broadcast if the input can be read twice and the table fits in memory"),
            Self::Repartition => PossibleValue::new("repartition")
                .help("Shuffle every table, in one pass over the input"),
        })
    }
}

impl Run {
    pub fn run(self, driver: Driver) -> Result<()> {
        let (job, settings) = Settings::with_job(driver.job(&self.job)?, self.options.0)?;
        let sources = open::sources(&self.input)?;
        let mut side = None;
        if !self.side.is_empty() {
            let (rows, input) =
                local::read_side_files(job, &open::sources(&self.side)?, &settings)?;
            Report {
                input,
                ..Report::default()
            }
            .tell("millrace: side files", false)?;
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
