//! A job's steps as a cluster runs them.

use crate::layers::api::job::{Job, Order, Step};
use crate::layers::api::options::{LANES, Options};
use crate::layers::streaming::wire::Channel;
use crate::layers::streaming::{Fields, Reducer, reducer};
use anyhow::Result;

/// One streaming job: `mapper_jobN --step K`, a shuffle, and `reducer_jobN --step K`.
#[derive(Clone)]
pub struct Stage {
    /// K, from 1.
    pub number: usize,
    pub about: &'static str,
    pub key: Vec<&'static str>,
    /// How many key fields to partition on. It is 0 only with a single reducer.
    pub partition: usize,
    pub single_reducer: bool,
    pub combine: Option<crate::layers::api::job::Combiner>,
    pub reduce: fn(&Options) -> Result<Reducer>,
}

impl Job {
    /// The declared steps, then one that orders the answer if several reducers have printed it.
    pub fn stages(&self) -> Vec<Stage> {
        let stage = |(step, number): (&Step, usize)| Stage {
            number,
            about: step.about,
            key: step.key.to_vec(),
            partition: step.partition,
            single_reducer: step.single_reducer,
            combine: step.combine,
            reduce: step.reduce,
        };
        let mut stages: Vec<Stage> = self.steps.iter().zip(1..).map(stage).collect();
        if let Some(last) = self.steps.last().filter(|last| !last.single_reducer && self.order != Order::Any)
        {
            stages.push(Stage {
                number: stages.len() + 1,
                about: "put the finished rows in order",
                key: [&last.key[..last.partition], &["place"]].concat(),
                partition: last.partition,
                single_reducer: true,
                combine: None,
                reduce: print_placed_lines,
            });
        }
        stages
    }

    /// Whether the mapper prints the answer by itself.
    pub fn is_map_only(&self, has_side: bool) -> bool {
        has_side && self.side.as_ref().is_some_and(|side| side.map_only)
    }

    /// Whether the job declares [`LANES`], and not just an option of its own by that name.
    pub fn has_lanes(&self) -> bool {
        let mut flags = self.options.iter().map(|option| option.flag());
        flags.any(|flag| flag.name == LANES.flag.name && flag.help == LANES.flag.help)
    }

    /// The first pass that `--survey` runs, if the job has one.
    pub fn survey(&self) -> Option<&'static Job> {
        self.side.as_ref()?.survey
    }

    /// The records that `stage` takes.
    pub fn channel(&self, stage: &Stage, options: &Options) -> Channel {
        let agreed = if stage.number == 1 { options.agreed(self.options) } else { String::new() };
        Channel {
            job: self.number,
            step: stage.number,
            key_fields: stage.key.len(),
            agreed,
            given: Vec::new(),
        }
    }
}

fn print_placed_lines(_: &Options) -> Result<Reducer> {
    reducer(|_, lines, out| {
        while let Some((_place, line)) = lines.take::<(&[u8], Fields)>()? {
            out.print(line)?;
        }
        Ok(())
    })
}
