//! A job's steps as an engine runs them, with all that an engine is free to vary.

use super::records::{Collector, Records, ValueOrder};
use crate::layers::api::erased::{HeldRows, Stage};
use crate::layers::api::{Job, Options};
use crate::layers::input::Row;
use crate::layers::streaming::{Out, reduce_groups};
use anyhow::Result;
use fastrand::Rng;

#[derive(Clone, Copy)]
pub struct Scenario {
    shuffles_rows: bool,
    /// The most rows that a mapper gets.
    split: usize,
    pub reducers: usize,
    /// The first run is on a mapper's records, and the second on a reducer's.
    combiner_runs: usize,
    values: ValueOrder,
    seed: u64,
}

impl Scenario {
    /// Each with what it changes. Those that change one thing come first, so that a failure names its cause.
    pub fn all() -> Vec<(&'static str, Self)> {
        const VALUES: &str = "the values of a key come in another order";
        let plain = Self {
            shuffles_rows: false,
            split: usize::MAX,
            reducers: 1,
            combiner_runs: 0,
            values: ValueOrder::AsSent,
            seed: 0,
        };
        let mut all = vec![
            ("its steps run one by one", plain),
            (
                VALUES,
                Self {
                    values: ValueOrder::Ascending,
                    ..plain
                },
            ),
            (
                VALUES,
                Self {
                    values: ValueOrder::Descending,
                    ..plain
                },
            ),
            (
                "the rows are shuffled",
                Self {
                    shuffles_rows: true,
                    ..plain
                },
            ),
            (
                "the input is split among mappers",
                Self { split: 1, ..plain },
            ),
            (
                VALUES,
                Self {
                    split: 1,
                    values: ValueOrder::Ascending,
                    ..plain
                },
            ),
            (
                VALUES,
                Self {
                    split: 1,
                    values: ValueOrder::Descending,
                    ..plain
                },
            ),
            (
                "there are several reducers",
                Self {
                    reducers: 2,
                    ..plain
                },
            ),
            (
                "there are several reducers",
                Self {
                    reducers: 7,
                    ..plain
                },
            ),
            (
                "the combiner runs once",
                Self {
                    combiner_runs: 1,
                    ..plain
                },
            ),
            (
                "the combiner runs twice",
                Self {
                    combiner_runs: 2,
                    split: 3,
                    ..plain
                },
            ),
        ];
        all.extend((1..=12).map(|seed| {
            let mut random = Rng::with_seed(seed);
            let scenario = Self {
                shuffles_rows: true,
                split: 1 << random.usize(1..7),
                reducers: random.usize(1..5),
                combiner_runs: seed as usize % 3,
                values: ValueOrder::Random,
                seed,
            };
            (
                "rows and values are shuffled, split, combined and partitioned all at once",
                scenario,
            )
        }));
        all
    }

    pub fn run(self, job: &Job, options: &Options, rows: &HeldRows) -> Result<Vec<u8>> {
        let mut random = Rng::with_seed(self.seed);
        let mut outputs = self.map(job, options, rows, &mut random)?;
        let stages = job.stages();
        let mut answer = Vec::new();
        for stage in &stages {
            for mut records in self.shuffle(std::mem::take(&mut outputs), stage, &mut random)? {
                let is_last = stage.number == stages.len();
                let collector = Collector::new(is_last);
                let mut out = Out::new(&collector);
                if stage.number == job.steps.len() && !is_last {
                    out = out.placing_lines();
                }
                let mut sorted = records.sorted(self.values, &mut random);
                reduce_groups(
                    &mut sorted,
                    stage.partition,
                    &mut stage.code.reducer(options)?,
                    &mut out,
                )?;
                out.finish()?;
                let (records, lines) = collector.take();
                outputs.push(records);
                answer.extend(lines);
            }
        }
        Ok(answer)
    }

    /// Each mapper's records.
    fn map(
        self,
        job: &Job,
        options: &Options,
        held: &HeldRows,
        random: &mut Rng,
    ) -> Result<Vec<Records>> {
        let batches = Vec::from_iter(held.0.iter().map(|batch| batch.rows()));
        let mut rows: Vec<Row> = batches.iter().flat_map(|rows| rows.iter()).collect();
        if self.shuffles_rows {
            random.shuffle(&mut rows);
        }
        let first = job.map.start(options)?;
        let mut outputs = Vec::new();
        let mut rest = &rows[..];
        while !rest.is_empty() {
            let length = if self.split == usize::MAX {
                rest.len()
            } else {
                random.usize(1..=self.split)
            };
            let (split, later) = rest.split_at(length.min(rest.len()));
            rest = later;
            let collector = Collector::new(false);
            let mut out = Out::new(&collector);
            let mut mapper = first.fork();
            for run in split.chunk_by(|one, other| one.table() == other.table()) {
                mapper.map(&HeldRows::batch_of(run).rows(), &mut out)?;
            }
            mapper.flush(&mut out)?;
            out.finish()?;
            outputs.push(collector.take().0);
        }
        Ok(outputs)
    }

    /// Each reducer's records.
    fn shuffle(
        self,
        outputs: Vec<Records>,
        stage: &Stage,
        random: &mut Rng,
    ) -> Result<Vec<Records>> {
        let reducers = if stage.single_reducer {
            1
        } else {
            self.reducers
        };
        let mut partitions = vec![Records::default(); reducers];
        let salt = random.u64(..);
        for records in outputs {
            self.combined(records, 1, stage, random)?
                .deal(stage, salt, &mut partitions)?;
        }
        partitions
            .into_iter()
            .map(|records| self.combined(records, 2, stage, random))
            .collect()
    }

    fn combined(
        self,
        mut records: Records,
        run: usize,
        stage: &Stage,
        random: &mut Rng,
    ) -> Result<Records> {
        if !stage.combines || run > self.combiner_runs {
            return Ok(records);
        }
        let collector = Collector::new(false);
        let mut out = Out::new(&collector);
        stage.combine(&mut records.sorted(self.values, random), &mut out)?;
        out.finish()?;
        Ok(collector.take().0)
    }
}
