//! The declaration of a job, which drives every runner and all help.

use super::erased::mapper::Mapper;
use super::erased::side_rows::SideRows;
use super::options::{JobOption, Options};
use crate::layers::input::Needs;
use crate::layers::streaming::{Fields, Group, Out, Reducer};
use anyhow::Result;

pub struct Job {
    pub number: u32,
    pub name: &'static str,
    /// One sentence on what it computes.
    pub about: &'static str,
    pub reads: &'static [Needs],
    /// The answer's columns.
    pub prints: &'static [&'static str],
    pub order: Order,
    pub options: &'static [&'static dyn JobOption],
    /// The first step's map. Later steps take the records of the step before as they are.
    pub map: fn(&Options) -> Result<Box<dyn Mapper>>,
    pub steps: &'static [Step],
    pub side: Option<Side>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// The order of the last step's keys, in words.
    By(&'static str),
    Any,
}

pub type Combiner = fn(Fields, &mut Group, &mut Out) -> Result<()>;

/// A sort by key and a reduce.
#[derive(Clone, Copy)]
pub struct Step {
    pub about: &'static str,
    pub key: &'static [&'static str],
    /// How many key fields the records are partitioned and grouped on.
    pub partition: usize,
    pub reduce: fn(&Options) -> Result<Reducer>,
    /// Gets the records of one whole key, and emits records with that key.
    pub combine: Option<Combiner>,
    pub single_reducer: bool,
}

impl Step {
    /// A step that groups on its whole key.
    pub const fn new(
        about: &'static str,
        key: &'static [&'static str],
        reduce: fn(&Options) -> Result<Reducer>,
    ) -> Self {
        Self { about, key, partition: key.len(), reduce, combine: None, single_reducer: false }
    }

    /// Groups on the first `fields` key fields. With none, one reducer gets one group.
    pub const fn grouped_on(self, fields: usize) -> Self {
        Self { partition: fields, single_reducer: self.single_reducer || fields == 0, ..self }
    }

    pub const fn combining(self, combine: Combiner) -> Self {
        Self { combine: Some(combine), ..self }
    }

    /// For a last step whose records are few enough to be put in order in one place.
    pub const fn on_one_reducer(self) -> Self {
        Self { single_reducer: true, ..self }
    }
}

/// How a job gains from small tables that every mapper holds.
pub struct Side {
    pub about: &'static str,
    /// The tables that side files may hold.
    pub reads: &'static [Needs],
    /// A first pass whose answer is the side file. Without one, runners take `reads` from the input.
    pub survey: Option<&'static Job>,
    /// Takes the place of the job's map. Without a survey, it never gets rows of the side's tables.
    pub map: fn(&Options, &SideRows) -> Result<Box<dyn Mapper>>,
    /// Whether that map prints the answer, so that no step is left. It must be an inner join.
    pub map_only: bool,
}
