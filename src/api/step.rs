//! A step: a sort by key, and a reduce of each group.

use super::erased::{ErasedStep, StepCode};
use super::records::{Combinable, Records, Unlaned, Written, read_all};
use super::{Encoded, Field, Group, Lane, Laned, Merge, Options, Out, Totals, Writes};
use crate::layers::streaming::{self, Fields};
use anyhow::Result;
use std::marker::PhantomData;

/// What a step's reduce is set up with: it takes `In`, and emits `Next` or prints.
pub struct ReduceTask<'a, In, Next> {
    /// Those that the user gave.
    pub options: &'a Options,
    types: PhantomData<fn(In, Next)>,
}

/// A reduce that is ready to run. Only a [`ReduceTask`] makes one.
pub struct Reducer(streaming::Reducer);

type Key<'a, In> = <<In as Records>::Key as Field>::Value<'a>;

impl<In: Unlaned, Next> ReduceTask<'_, In, Next> {
    /// `reduce` gets each group's key and its records, and need not take them all.
    ///
    /// Each thread has its own, so it may keep buffers from group to group. It cannot know which groups it gets.
    pub fn each_group(
        self,
        mut reduce: impl FnMut(Key<'_, In>, &mut Group<In::Taken>, &mut Out<Next>) -> Result<()>
        + Send
        + 'static,
    ) -> Result<Reducer> {
        Ok(Reducer(Box::new(move |key, group, out| {
            reduce(
                read_all::<In::Key>(key)?,
                &mut Group::new(group, Lane::ONLY),
                &mut Out::new(out),
            )
        })))
    }
}

impl<In: Unlaned, Next: Records> ReduceTask<'_, In, Next> {
    /// As [`Self::each_group`], for groups that add up to a few `totals`, which begin empty.
    ///
    /// `emit` gets the totals from time to time, and after the last group.
    pub fn totalling<T: Totals>(
        self,
        mut totals: T,
        mut add: impl FnMut(Key<'_, In>, &mut Group<In::Taken>, &mut T) -> Result<()> + Send + 'static,
        emit: impl Fn(&mut T, &mut Out<Next>) -> Result<()> + Send + 'static,
    ) -> Result<Reducer> {
        const MOST_MEMORY: usize = 1 << 20;
        Ok(Reducer(Box::new(move |key, group, out| {
            add(
                read_all::<In::Key>(key)?,
                &mut Group::new(group, Lane::ONLY),
                &mut totals,
            )?;
            if group.is_last()? || totals.memory() > MOST_MEMORY {
                emit(&mut totals, &mut Out::new(out))?;
                totals = totals.empty();
            }
            Ok(())
        })))
    }
}

impl<In: Unlaned, Next> ReduceTask<'_, Laned<In>, Next> {
    /// As `each_group`, for one lane of each group.
    pub fn each_lane(
        self,
        mut reduce: impl FnMut(Key<'_, In>, Lane, &mut Group<In::Taken>, &mut Out<Next>) -> Result<()>
        + Send
        + 'static,
    ) -> Result<Reducer> {
        let lanes = self.options.lanes()?;
        let mut scratch = Vec::new();
        Ok(Reducer(Box::new(move |key, group, out| {
            let (key, lane) = lanes.read_key(key, &mut scratch)?;
            reduce(
                read_all::<In::Key>(key)?,
                lane,
                &mut Group::new(group, lane),
                &mut Out::new(out),
            )
        })))
    }
}

/// A step that takes `In` and emits `Next`, for [`super::Draft::step`].
pub struct Step<In: Records, Next> {
    about: &'static str,
    key: &'static [&'static str],
    start: fn(ReduceTask<In, Next>) -> Result<Reducer>,
    combiner: Option<Combiner<In>>,
    single_reducer: bool,
}

enum Combiner<In: Records> {
    Merging(fn(Fields, &mut streaming::Group, &mut streaming::Out) -> Result<()>),
    Own(Combine<In::Value>),
    Passing,
}

type Combine<V> = fn(&mut Group<V>) -> Result<Encoded<V>>;

impl<In: Records, Next: 'static> Step<In, Next> {
    /// `key` names each field that the records are sorted on. `start` reads the options, once in each thread.
    pub const fn new(
        about: &'static str,
        key: &'static [&'static str],
        start: fn(ReduceTask<In, Next>) -> Result<Reducer>,
    ) -> Self {
        let is_named = match In::Key::WIDTH {
            Some(width) => key.len() == width + In::ORDER_WIDTH,
            None => key.len() > In::ORDER_WIDTH,
        };
        assert!(
            is_named && !key.is_empty(),
            "a step has a key, and one name for each field of it and of its order"
        );
        Self {
            about,
            key,
            start,
            combiner: None,
            single_reducer: key.len() == In::ORDER_WIDTH,
        }
    }

    /// For a last step whose records are few. A cluster then needs no further step to order the answer.
    pub const fn on_one_reducer(self) -> Self {
        Self {
            single_reducer: true,
            ..self
        }
    }

    pub(super) const fn erased(&'static self) -> ErasedStep {
        ErasedStep {
            about: self.about,
            key: self.key,
            partition: self.key.len() - In::ORDER_WIDTH,
            single_reducer: self.single_reducer,
            combines: self.combiner.is_some(),
            code: self,
        }
    }
}

impl<In: Combinable, Next> Step<In, Next> {
    /// Lets the values of one key and order be merged on their way, so that less is shuffled.
    pub const fn merging(self) -> Self
    where
        In::Value: for<'a> Field<Value<'a> = In::Value> + Writes<In::Value> + Merge,
    {
        Self {
            combiner: Some(Combiner::Merging(merge::<In::Value>)),
            ..self
        }
    }

    /// As [`Self::merging`], with a function that makes one value of several. It may run any number of times.
    pub const fn combining(self, combine: Combine<In::Value>) -> Self {
        Self {
            combiner: Some(Combiner::Own(combine)),
            ..self
        }
    }

    /// Accepts `--combine` and passes every record on, so that scripts for a step that once combined still run.
    pub const fn accepting_a_combiner(self) -> Self {
        Self {
            combiner: Some(Combiner::Passing),
            ..self
        }
    }
}

fn merge<V>(key: Fields, group: &mut streaming::Group, out: &mut streaming::Out) -> Result<()>
where
    V: for<'a> Field<Value<'a> = V> + Writes<V> + Merge,
{
    out.emit(
        key,
        Written::<_, V>::new(Group::<V>::new(group, Lane::ONLY).merged()?),
    )
}

impl<In: Records, Next> StepCode for Step<In, Next> {
    fn reducer(&self, options: &Options) -> Result<streaming::Reducer> {
        let task = ReduceTask {
            options,
            types: PhantomData,
        };
        let Reducer(reducer) = (self.start)(task)?;
        Ok(reducer)
    }

    fn combine(
        &self,
        key: Fields,
        group: &mut streaming::Group,
        out: &mut streaming::Out,
    ) -> Result<()> {
        match self.combiner {
            Some(Combiner::Merging(merge)) => merge(key, group, out),
            Some(Combiner::Own(combine)) => out.emit(
                key,
                Written::<_, In::Value>::new(combine(&mut Group::new(group, Lane::ONLY))?),
            ),
            Some(Combiner::Passing) | None => ().combine(key, group, out),
        }
    }
}
