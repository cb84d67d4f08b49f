//! Checks that a job has one answer, however it is run.
//!
//! A cluster shuffles rows and values, cuts the input anywhere, and runs a combiner any number of times.
//! [`check`] does all that in one process, to a small file, and compares each answer with that of a plain run.
//!
//! ```
//! use millrace::api::*;
//!
//! table! { Orders("orders") { City: Key = "city", Item: Key = "item" } }
//! row! { struct Sale { city: City, item: Item } }
//!
//! type ByCity = Grouped<Text, Text>;
//!
//! static JOB: Job = Job::new("first-item", "Per city, the first item. But values have no order.")
//!     .map(&Map::new(map))
//!     .step(&Step::new("keep the first item", &["city"], first))
//!     .prints(&[Printed::key("city"), Printed::text("item")], Order::By("city"));
//!
//! fn map(task: MapTask<Sale, ByCity>) -> Result<Mapper> {
//!     task.each_row(|sale, out| out.emit(sale.city, sale.item).map(|()| RowStatus::Used))
//! }
//!
//! fn first(task: ReduceTask<ByCity, Answer>) -> Result<Reducer> {
//!     task.each_group(|city, items, out| out.print((city, items.take()?)))
//! }
//!
//! let verdict = millrace::testing::check_text(&JOB, "city,item\nOslo,tea\nOslo,jam\n", &[]);
//! assert!(verdict.unwrap_err().to_string().contains("the values of a key come in another order"));
//! ```

mod cluster;
mod records;

use crate::layers::api::erased::HeldRows;
use crate::layers::api::options::LANES;
use crate::layers::api::{Job, Order};
use crate::layers::input::{InputSettings, Source};
use crate::layers::runners::local::{self, Join};
use crate::layers::runners::{Settings, open, task};
use anyhow::{Context, Result, bail, ensure};
use cluster::Scenario;
use std::path::{Path, PathBuf};

/// Returns the answer of `job` on `files`, if it is the same every way. Otherwise the error says what changed it.
///
/// `options` are as on a command line, such as `["--top", "3"]`. The lines of an answer in [`Order::Any`]
/// come back sorted. The rows are held in memory and run some thirty times, so keep the files small; but
/// give them several rows of one key, or there is no order to get wrong.
pub fn check(job: &'static Job, files: &[impl AsRef<Path>], options: &[&str]) -> Result<String> {
    ensure!(!files.is_empty(), "a job is checked on at least one file");
    let (job, settings) = task::job_and_settings(job, options)?;
    let paths: Vec<PathBuf> = files.iter().map(|file| file.as_ref().into()).collect();
    let trial = Trial {
        job,
        sources: open::sources(&paths)?,
        settings: Settings {
            threads: 1,
            ..settings
        },
    };
    let answer = trial.locally(&trial.settings, Join::Repartition)?;
    if let Some(line) = answer
        .lines()
        .find(|line| line.split('\t').count() != job.prints.len())
    {
        bail!(
            "the job declares {} columns, but prints {line:?}",
            job.prints.len()
        );
    }
    trial.on_a_cluster(&answer)?;
    trial.in_one_process(&answer)?;
    if job.plain.is_some() {
        compare(
            "plain records go between its halves",
            &answer,
            trial.through_plain_records(),
        )?;
    }
    Ok(answer)
}

/// As [`check`], on one file with this `text`.
pub fn check_text(job: &'static Job, text: &str, options: &[&str]) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("part-00000");
    std::fs::write(&file, text)?;
    check(job, &[file], options)
}

struct Trial {
    job: &'static Job,
    sources: Vec<Box<dyn Source>>,
    settings: Settings,
}

impl Trial {
    fn locally(&self, settings: &Settings, join: Join) -> Result<String> {
        let mut answer = Vec::new();
        let report = local::run(self.job, &self.sources, join, settings, &mut answer)?;
        ensure!(
            report.input.counts.delivered > 0,
            "the files have no row that the job can use"
        );
        self.as_text(answer)
    }

    fn through_plain_records(&self) -> Result<String> {
        let mut lines = Vec::new();
        let writer = self.job.writing_plain()?;
        local::map_rows(
            &writer,
            &self.sources,
            None,
            &self.settings,
            &local::Answer::unordered(&mut lines),
        )?;
        let mut answer = Vec::new();
        local::reduce_plain(
            self.job,
            Box::new(std::io::Cursor::new(lines)),
            &self.settings,
            &mut answer,
        )?;
        self.as_text(answer)
    }

    fn as_text(&self, answer: Vec<u8>) -> Result<String> {
        let answer = String::from_utf8(answer)?;
        if self.job.order != Order::Any {
            return Ok(answer);
        }
        let mut lines: Vec<&str> = answer.split_inclusive('\n').collect();
        lines.sort_unstable();
        Ok(lines.concat())
    }

    fn on_a_cluster(&self, expected: &str) -> Result<()> {
        let reading = self.settings.reading(self.job.reads, self.job.catalog())?;
        let (rows, _): (HeldRows, _) = local::collect_side(&self.sources, reading, &self.settings)?;
        for (cause, scenario) in Scenario::all() {
            let mut options = self.settings.options.clone();
            if self.job.has_lanes() {
                options
                    .0
                    .push((LANES.flag.name.into(), scenario.reducers.to_string()));
            }
            let answer = scenario
                .run(self.job, &options, &rows)
                .and_then(|answer| self.as_text(answer));
            compare(cause, expected, answer)?;
        }
        Ok(())
    }

    fn in_one_process(&self, expected: &str) -> Result<()> {
        let plain = &self.settings;
        for chunk_size in [1, 7, 64, 1000] {
            let input = InputSettings {
                chunk_size,
                ..plain.input.clone()
            };
            let threaded = Settings {
                threads: 3,
                input,
                ..plain.clone()
            };
            compare(
                "threads share the input",
                expected,
                self.locally(&threaded, Join::Repartition),
            )?;
        }
        let input = InputSettings {
            chunk_size: 64,
            ..plain.input.clone()
        };
        let cramped = Settings {
            memory: 1,
            input,
            ..plain.clone()
        };
        compare(
            "memory is short, and records spill",
            expected,
            self.locally(&cramped, Join::Repartition),
        )?;
        compare(
            "its small tables are broadcast",
            expected,
            self.locally(plain, Join::Broadcast),
        )
    }
}

fn compare(cause: &str, expected: &str, answer: Result<String>) -> Result<()> {
    let answer = answer.with_context(|| format!("the job fails when {cause}"))?;
    let same = answer
        .lines()
        .zip(expected.lines())
        .take_while(|(one, other)| one == other)
        .count();
    let shown = |text: &str| {
        text.lines()
            .nth(same)
            .map_or("absent".into(), |line| format!("{line:?}"))
    };
    ensure!(
        answer == expected,
        "the answer changes when {cause}: line {} was {}, and is {}",
        same + 1,
        shown(expected),
        shown(&answer)
    );
    Ok(())
}
