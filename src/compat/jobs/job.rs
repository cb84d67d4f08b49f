//! A job as a struct of untyped functions, and how it becomes one of today's.

use super::{Mapper, SideRows};
use crate::layers::api::erased::{ErasedSide, ErasedStep, StartMap, StartSideMap, StepCode};
use crate::layers::api::options::{JobOption, Options};
use crate::layers::api::{self, Order, Printed};
use crate::layers::input::Projection;
use crate::layers::streaming::wire::Channel;
use crate::layers::streaming::{Fields, Group, Out, Reducer};
use anyhow::Result;

pub struct Job {
    pub number: u32,
    pub name: &'static str,
    pub about: &'static str,
    pub reads: &'static [Projection],
    pub prints: &'static [&'static str],
    pub order: Order,
    pub options: &'static [&'static dyn JobOption],
    pub map: Map,
    pub steps: &'static [Step],
    pub side: Option<Side>,
}

type Map = fn(&Options) -> Result<Box<dyn Mapper>>;
type SideMap = fn(&Options, &SideRows) -> Result<Box<dyn Mapper>>;
type Reduce = fn(&Options) -> Result<Reducer>;
pub type Combiner = fn(Fields, &mut Group, &mut Out) -> Result<()>;

#[derive(Clone, Copy)]
pub struct Step {
    pub about: &'static str,
    pub key: &'static [&'static str],
    pub partition: usize,
    pub reduce: Reduce,
    pub combine: Option<Combiner>,
    pub single_reducer: bool,
}

impl Step {
    pub const fn new(about: &'static str, key: &'static [&'static str], reduce: Reduce) -> Self {
        Self {
            about,
            key,
            partition: key.len(),
            reduce,
            combine: None,
            single_reducer: false,
        }
    }

    pub const fn grouped_on(self, fields: usize) -> Self {
        Self {
            partition: fields,
            single_reducer: self.single_reducer || fields == 0,
            ..self
        }
    }

    pub const fn combining(self, combine: Combiner) -> Self {
        Self {
            combine: Some(combine),
            ..self
        }
    }

    pub const fn on_one_reducer(self) -> Self {
        Self {
            single_reducer: true,
            ..self
        }
    }
}

pub struct Side {
    pub about: &'static str,
    pub reads: &'static [Projection],
    pub survey: Option<&'static Job>,
    pub map: SideMap,
    pub map_only: bool,
}

#[derive(Clone)]
pub struct Stage {
    pub number: usize,
    pub about: &'static str,
    pub key: Vec<&'static str>,
    pub partition: usize,
    pub single_reducer: bool,
    pub combine: Option<Combiner>,
    pub reduce: Reduce,
}

impl Job {
    pub fn stages(&self) -> Vec<Stage> {
        let stages = self.current().stages().into_iter().map(|stage| {
            let step = self.steps.get(stage.number - 1);
            Stage {
                number: stage.number,
                about: stage.about,
                key: stage.key,
                partition: stage.partition,
                single_reducer: stage.single_reducer,
                combine: step.and_then(|step| step.combine),
                reduce: step.map_or(|options| ().reducer(options), |step| step.reduce),
            }
        });
        stages.collect()
    }

    pub fn is_map_only(&self, has_side: bool) -> bool {
        has_side && self.side.as_ref().is_some_and(|side| side.map_only)
    }

    pub fn survey(&self) -> Option<&'static Job> {
        self.side.as_ref()?.survey
    }

    pub fn channel(&self, stage: &Stage, options: &Options) -> Channel {
        let agreed = if stage.number == 1 {
            options.agreed(self.options)
        } else {
            String::new()
        };
        Channel {
            job: self.number,
            step: stage.number,
            key_fields: stage.key.len(),
            agreed,
            given: Vec::new(),
        }
    }

    /// The same job for today's runners. A few hundred bytes of it last as long as the process.
    pub(in crate::compat) fn current(&self) -> &'static api::Job {
        if let Some(place) = super::ALL
            .iter()
            .position(|&built_in| std::ptr::eq(built_in, self))
        {
            return crate::builtin::JOBS[place];
        }
        let step = |step: &'static Step| ErasedStep {
            about: step.about,
            key: step.key,
            partition: step.partition,
            single_reducer: step.single_reducer,
            combines: step.combine.is_some(),
            code: step,
        };
        let side = |side: &Side| ErasedSide {
            about: side.about,
            reads: side.reads,
            definitions: &[],
            first_pass: side.survey.map(Job::current),
            guess: None,
            map: Box::leak(Box::new(side.map)),
            map_only: side.map_only,
        };
        Box::leak(Box::new(api::Job {
            number: Some(self.number),
            name: self.name,
            about: self.about,
            reads: self.reads,
            definitions: crate::builtin::tables::all(),
            map: Box::leak(Box::new(self.map)),
            side: self.side.as_ref().map(side),
            steps: Vec::from_iter(self.steps.iter().map(step)).leak(),
            prints: Vec::from_iter(self.prints.iter().map(|name| Printed::key(name))).leak(),
            order: self.order,
            options: self.options,
            ..api::Job::BLANK
        }))
    }
}

impl StartMap for Map {
    fn start(&self, options: &Options) -> Result<Box<dyn Mapper>> {
        self(options)
    }
}

impl StartSideMap for SideMap {
    fn start(&self, options: &Options, held: &SideRows) -> Result<Box<dyn Mapper>> {
        self(options, held)
    }
}

impl StepCode for Step {
    fn reducer(&self, options: &Options) -> Result<Reducer> {
        (self.reduce)(options)
    }

    fn combine(&self, key: Fields, group: &mut Group, out: &mut Out) -> Result<()> {
        match self.combine {
            Some(combine) => combine(key, group, out),
            None => ().combine(key, group, out),
        }
    }
}
