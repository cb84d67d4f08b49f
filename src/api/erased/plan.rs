//! A job's steps as a cluster runs them.

use super::StartSideMap;
use crate::layers::api::options::LANES;
use crate::layers::api::{Job, Options, Order};
use crate::layers::input::catalog::Catalog;
use crate::layers::input::definition::Definition;
use crate::layers::input::{Projection, Table};
use crate::layers::streaming::wire::Channel;
use crate::layers::streaming::{Fields, Group, Out, Reducer, Stream, reduce_groups, reducer};
use anyhow::{Result, ensure};

/// A sort by key and a reduce.
#[derive(Clone, Copy)]
pub struct ErasedStep {
    pub about: &'static str,
    pub key: &'static [&'static str],
    /// How many key fields the records are partitioned and grouped on.
    pub partition: usize,
    pub single_reducer: bool,
    pub combines: bool,
    pub code: &'static dyn StepCode,
}

impl ErasedStep {
    pub const BLANK: Self = Self {
        about: "",
        key: &[],
        partition: 0,
        single_reducer: true,
        combines: false,
        code: &(),
    };
}

pub trait StepCode: Sync {
    fn reducer(&self, options: &Options) -> Result<Reducer>;

    /// Gets the records of one whole key, and emits records with that key.
    fn combine(&self, key: Fields, group: &mut Group, out: &mut Out) -> Result<()>;
}

/// The step after the declared ones, whose records are printed lines with their places.
impl StepCode for () {
    fn reducer(&self, _: &Options) -> Result<Reducer> {
        reducer(|_, lines, out| {
            while let Some((_place, line)) = lines.take::<(&[u8], Fields)>()? {
                out.print(line)?;
            }
            Ok(())
        })
    }

    fn combine(&self, key: Fields, group: &mut Group, out: &mut Out) -> Result<()> {
        while let Some(value) = group.take::<Fields>()? {
            out.emit(key, value)?;
        }
        Ok(())
    }
}

/// How a job gains from small tables that every mapper holds.
#[derive(Clone, Copy)]
pub struct ErasedSide {
    pub about: &'static str,
    /// The tables that side files may hold.
    pub reads: &'static [Projection],
    pub definitions: &'static [&'static Definition],
    /// A first pass whose answer is the side file. Without one, runners take `reads` from the input.
    pub first_pass: Option<&'static Job>,
    /// A quicker first pass, whose answer holds if it took the rows that the job takes.
    pub guess: Option<&'static Job>,
    /// Takes the place of the job's map. Without a first pass, it never gets rows of the side's tables.
    pub map: &'static dyn StartSideMap,
    /// Whether that map prints the answer, so that no step is left.
    pub map_only: bool,
}

/// One streaming job: a mapper and a reducer with `--step K`, and a shuffle between them.
#[derive(Clone)]
pub struct Stage {
    /// K, from 1.
    pub number: usize,
    pub about: &'static str,
    pub key: Vec<&'static str>,
    /// How many key fields to partition on. It is 0 only with a single reducer.
    pub partition: usize,
    pub single_reducer: bool,
    pub combines: bool,
    pub code: &'static dyn StepCode,
}

impl Stage {
    /// Runs the combiner on sorted records.
    pub fn combine(&self, records: &mut dyn Stream, out: &mut Out) -> Result<()> {
        reduce_groups(
            records,
            self.key.len(),
            &mut |key, group, out| self.code.combine(key, group, out),
            out,
        )
    }
}

impl Job {
    /// The job that runs under these options.
    pub(crate) fn under(&'static self, options: &Options) -> Result<&'static Self> {
        for (place, projection) in self.reads.iter().enumerate() {
            let is_repeated = self.reads[..place]
                .iter()
                .any(|earlier| earlier.table == projection.table);
            ensure!(
                !is_repeated,
                "job {} reads the {} table twice; give it one row",
                self.label(),
                projection.table.name
            );
        }
        let Some(variant) = self.variant.map_or(Ok(None), |variant| variant(options))? else {
            return Ok(self);
        };
        let Self {
            number,
            name,
            about,
            options,
            ..
        } = *self;
        Ok(Box::leak(Box::new(Self {
            number,
            name,
            about,
            options,
            variant: None,
            ..variant
        })))
    }

    /// The tables that it reads, its side's among them.
    pub(crate) fn catalog(&self) -> Catalog {
        Catalog::of(
            &[
                self.definitions,
                self.side.map_or(&[], |side| side.definitions),
            ]
            .concat(),
        )
    }

    /// The declared steps, then one that orders the answer if several reducers have printed it.
    pub(crate) fn stages(&self) -> Vec<Stage> {
        let stage = |(step, number): (&ErasedStep, usize)| Stage {
            number,
            about: step.about,
            key: step.key.to_vec(),
            partition: step.partition,
            single_reducer: step.single_reducer,
            combines: step.combines,
            code: step.code,
        };
        let mut stages: Vec<Stage> = self.steps.iter().zip(1..).map(stage).collect();
        if let Some(last) = self
            .steps
            .last()
            .filter(|last| !last.single_reducer && self.order != Order::Any)
        {
            stages.push(Stage {
                number: stages.len() + 1,
                about: "put the finished rows in order",
                key: [&last.key[..last.partition], &["place"]].concat(),
                partition: last.partition,
                single_reducer: true,
                combines: false,
                code: &(),
            });
        }
        stages
    }

    /// Whether the mapper prints the answer by itself.
    pub(crate) fn is_map_only(&self, has_side: bool) -> bool {
        has_side && self.side.is_some_and(|side| side.map_only)
    }

    /// Whether the job declares [`LANES`], and not just an option of its own by that name.
    pub(crate) fn has_lanes(&self) -> bool {
        let mut flags = self.options.iter().map(|option| option.flag());
        flags.any(|flag| flag.name == LANES.flag.name && flag.help == LANES.flag.help)
    }

    /// The first pass that `--first-pass` runs, if the job has one.
    pub(crate) fn first_pass(&self) -> Option<&'static Job> {
        self.side?.first_pass
    }

    /// Whether the job fails if it has other tables but not this one.
    pub(crate) fn cannot_do_without(&self, table: &Table) -> bool {
        self.joins
            .iter()
            .any(|join| join.rows == table || join.partner == table && !join.keeps_rows)
    }

    /// The records that `stage` takes.
    pub(crate) fn channel(&self, stage: &Stage, options: &Options) -> Channel {
        let agreed = if stage.number == 1 {
            options.agreed(self.options)
        } else {
            String::new()
        };
        Channel {
            job: self.tag(),
            step: stage.number,
            key_fields: stage.key.len(),
            agreed,
            given: Vec::new(),
        }
    }
}
