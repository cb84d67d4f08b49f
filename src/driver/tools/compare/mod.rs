//! `millrace compare`: sorts the answers by key, and walks through them side by side.

mod differences;
mod number;
mod several;
mod two;

use super::answer::Answer;
use super::progress::Progress;
use crate::layers::api::{Job, Role};
use crate::layers::driver::Driver;
use crate::layers::driver::option_args::AnswerArgs;
use crate::layers::input::parquet::Meter;
use crate::layers::runners::Settings;
use crate::layers::runners::settings::size;
use crate::layers::stdio::{is_closed_pipe, stdout, write_output};
use crate::layers::streaming::{Each, Out, SortedRuns, Sorter, Stream};
use crate::layers::threads;
use crate::usage;
use anyhow::{Result, ensure};
use differences::{Differences, Tolerance};
use several::label;
use std::path::{Path, PathBuf};

/// Check two or more answers of a job against each other, in any row order
#[derive(clap::Args)]
#[command(
    after_help = "The exit status is 0 when all the answers agree, and 1 when they do not.\n\n\
                        Example:\n  millrace compare 8 ours.tsv hive-output/ --relative 1e-9"
)]
pub struct Compare {
    /// The job's number or name
    job: String,
    /// An answer: a file, a folder of parts, or - for stdin
    a: PathBuf,
    /// Another answer
    b: PathBuf,
    /// Further answers; every pair is compared
    #[arg(value_name = "C")]
    more: Vec<PathBuf>,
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

/// Two of the answers, and how they differ.
struct Pair {
    /// Their places on the command line.
    places: [usize; 2],
    differences: Differences,
}

impl Pair {
    fn name(&self) -> String {
        self.places.map(label).join("-")
    }
}

impl Compare {
    pub fn run(self, driver: Driver) -> Result<()> {
        let (job, _) = Settings::with_job(driver.job(&self.job)?, self.options.0.clone())?;
        let paths = Vec::from_iter(
            [&self.a, &self.b]
                .into_iter()
                .chain(&self.more)
                .map(PathBuf::as_path),
        );
        if paths.iter().filter(|path| **path == Path::new("-")).count() > 1 {
            return Err(usage!("only one of the answers can be stdin"));
        }
        let roles = &*Vec::from_iter(job.prints.iter().map(|column| column.role)).leak();
        let progress = Progress::new("Reading");
        let sorted = self.sort_all(job, &paths, roles, &progress)?;

        progress.begin("Comparing", None);
        let mut pairs = self.pairs(job, roles, paths.len());
        walk(&sorted, roles, &mut pairs)?;
        drop(progress);
        let report = match &pairs[..] {
            [only] => two::report(&self.a, &self.b, &only.differences),
            _ => several::report(&paths, &pairs),
        };
        match write_output(&mut stdout()?, report.as_bytes()) {
            // The verdict stands even if nobody reads the report.
            Err(error) if !is_closed_pipe(&error) => return Err(error),
            _ => ensure!(
                pairs.iter().all(|pair| pair.differences.agree()),
                "the answers differ"
            ),
        }
        Ok(())
    }

    /// Reads each answer once, however many pairs it is in.
    fn sort_all(
        &self,
        job: &'static Job,
        paths: &[&Path],
        roles: &[Role],
        progress: &Progress,
    ) -> Result<Vec<SortedRuns>> {
        struct Side {
            answer: Answer,
            sorter: Sorter,
        }
        let memory_each = self.memory / 2 / paths.len();
        let mut sides = Vec::new();
        for path in paths {
            sides.push(Side {
                answer: Answer::open(job, path)?,
                sorter: Sorter::new(memory_each),
            });
        }
        let meter = progress.meter();
        progress.begin(
            "Reading",
            Some(sides.iter().map(|side| side.answer.bytes()).sum()),
        );
        threads::for_each(&mut sides, |side| {
            sort(&side.answer, roles, &side.sorter, &meter)
        })?;
        Ok(sides.into_iter().map(|side| side.sorter.finish()).collect())
    }

    fn pairs(&self, job: &'static Job, roles: &'static [Role], answers: usize) -> Vec<Pair> {
        let tolerance = Tolerance {
            absolute: self.tolerance,
            relative: self.relative,
        };
        let mut pairs = Vec::new();
        for first in 0..answers {
            for second in first + 1..answers {
                let places = [first, second];
                let differences =
                    Differences::new(job, places.map(label), roles, tolerance, self.examples);
                pairs.push(Pair {
                    places,
                    differences,
                });
            }
        }
        pairs
    }
}

/// Sorts each row as its key fields and then its other fields.
fn sort(answer: &Answer, roles: &[Role], sorter: &Sorter, meter: &Meter) -> Result<()> {
    let mut out = Out::new(sorter);
    let order = differences::sorted_order(roles);
    answer.read(meter, &mut |fields| {
        out.emit(Each(order.iter().map(|&column| fields[column])), ())
    })?;
    out.finish()
}

/// Hands every pair each key's rows from its two sides.
fn walk(sorted: &[SortedRuns], roles: &[Role], pairs: &mut [Pair]) -> Result<()> {
    /// Few answers repeat a key. Beyond this, a key's rows are matched in pieces.
    const MOST_ROWS: usize = 4096;
    let key_fields = roles.iter().filter(|role| **role == Role::Key).count();
    let mut sides = Vec::from_iter(sorted.iter().map(|runs| runs.stream(None, None)));
    let mut key = Vec::new();
    let mut rows = vec![Vec::new(); sides.len()];
    sides
        .iter_mut()
        .try_for_each(|side| side.advance().map(drop))?;
    while let Some(least) = sides
        .iter()
        .filter_map(|side| Some(side.current()?.prefix(key_fields)))
        .min()
    {
        least.clone_into(&mut key);
        for (side, rows) in sides.iter_mut().zip(&mut rows) {
            rows.clear();
            while let Some(record) = side
                .current()
                .filter(|it| it.fields.starts_with(&key) && rows.len() < MOST_ROWS)
            {
                rows.push(record.fields.to_vec());
                side.advance()?;
            }
        }
        for pair in &mut *pairs {
            pair.differences
                .add(pair.places.map(|place| &rows[place][..]));
        }
    }
    Ok(())
}
