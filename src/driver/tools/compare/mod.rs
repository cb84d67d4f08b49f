//! `millrace compare`: sorts two answers by key, and walks through them side by side.

mod findings;
mod number;

use super::answer::Answer;
use super::progress::Progress;
use crate::layers::api::Role;
use crate::layers::driver::Driver;
use crate::layers::driver::option_args::AnswerArgs;
use crate::layers::input::parquet::Meter;
use crate::layers::runners::Settings;
use crate::layers::runners::settings::size;
use crate::layers::stdio::{is_closed_pipe, stdout, write_output};
use crate::layers::streaming::{Each, Out, Sorter, Stream};
use crate::layers::threads;
use crate::usage;
use anyhow::{Result, ensure};
use findings::{Findings, Tolerance};
use std::path::PathBuf;

/// Check two answers of a job against each other, in any row order
#[derive(clap::Args)]
#[command(after_help = "The exit status is 0 when the answers agree, and 1 when they do not.\n\n\
                        Example:\n  millrace compare 8 ours.tsv hive-output/ --relative 1e-9")]
pub struct Compare {
    /// The job's number or name
    job: String,
    /// An answer: a file, a folder of parts, or - for stdin
    a: PathBuf,
    /// The other answer
    b: PathBuf,
    /// Numbers agree if they are at most this far apart
    #[arg(long, value_name = "T", default_value = "0", value_parser = bound, allow_negative_numbers = true)]
    tolerance: f64,
    /// Floats also agree if they are apart by at most this share of the larger
    #[arg(long, value_name = "R", default_value = "0", value_parser = bound, allow_negative_numbers = true)]
    relative: f64,
    /// How many rows of each kind to show
    #[arg(long, value_name = "N", default_value = "5")]
    examples: usize,
    /// Memory for sorting; the rest spills to TMPDIR
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = size)]
    memory: usize,
    #[command(flatten)]
    options: AnswerArgs,
}

fn bound(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|bound: &f64| bound.is_finite() && *bound >= 0.0)
        .ok_or("expected a number, 0 or more")
}

impl Compare {
    pub fn run(self, driver: Driver) -> Result<()> {
        let (job, _) = Settings::with_job(driver.job(&self.job)?, self.options.0.clone())?;
        if self.a == *"-" && self.b == *"-" {
            return Err(usage!("only one of the answers can be stdin"));
        }
        let roles = &*Vec::from_iter(job.prints.iter().map(|column| column.role)).leak();
        let progress = Progress::new("Reading");
        let side = |path| Answer::open(job, path).map(|answer| (answer, Sorter::new(self.memory / 4)));
        let (mut sides, meter) = ([side(&self.a)?, side(&self.b)?], progress.meter());
        progress.begin("Reading", Some(sides.iter().map(|(answer, _)| answer.bytes()).sum()));
        threads::for_each(&mut sides, |(answer, sorter)| sort(answer, roles, sorter, &meter))?;

        progress.begin("Comparing", None);
        let [a, b] = sides.map(|(_, sorter)| sorter.finish());
        let tolerance = Tolerance { absolute: self.tolerance, relative: self.relative };
        let mut findings = Findings::new(job, roles, tolerance, self.examples);
        walk([&mut a.stream(None, None), &mut b.stream(None, None)], roles, &mut findings)?;
        drop(progress);
        match write_output(&mut stdout()?, findings.report(&self.a, &self.b).as_bytes()) {
            // The verdict stands even if nobody reads the report.
            Err(error) if !is_closed_pipe(&error) => return Err(error),
            _ => ensure!(findings.agree(), "the answers differ"),
        }
        Ok(())
    }
}

/// Sorts each row as its key fields and then its other fields.
fn sort(answer: &Answer, roles: &[Role], sorter: &Sorter, meter: &Meter) -> Result<()> {
    let mut out = Out::new(sorter);
    let order = findings::sorted_order(roles);
    answer.read(meter, &mut |fields| out.emit(Each(order.iter().map(|&column| fields[column])), ()))?;
    out.finish()
}

/// Hands the findings each key's rows from both sides.
fn walk(mut sides: [&mut dyn Stream; 2], roles: &[Role], findings: &mut Findings) -> Result<()> {
    /// Few answers repeat a key. Beyond this, a key's rows are matched in pieces.
    const MOST_ROWS: usize = 4096;
    let key_fields = roles.iter().filter(|role| **role == Role::Key).count();
    let (mut key, mut rows) = (Vec::new(), [Vec::new(), Vec::new()]);
    sides.iter_mut().try_for_each(|side| side.advance().map(drop))?;
    while let Some(least) = sides.iter().filter_map(|side| Some(side.current()?.prefix(key_fields))).min() {
        least.clone_into(&mut key);
        for (side, rows) in sides.iter_mut().zip(&mut rows) {
            rows.clear();
            while let Some(record) =
                side.current().filter(|it| it.fields.starts_with(&key) && rows.len() < MOST_ROWS)
            {
                rows.push(record.fields.to_vec());
                side.advance()?;
            }
        }
        findings.add(&rows);
    }
    Ok(())
}
