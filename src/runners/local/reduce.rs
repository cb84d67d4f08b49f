//! A job's reduces, one after another, each on several threads.
//!
//! Threads take small key ranges in order. So the last step's lines come out in key order,
//! without the extra sort that a cluster needs.

use super::answer::Answer;
use crate::layers::api::erased::ErasedStep;
use crate::layers::api::{Job, Order};
use crate::layers::runners::Settings;
use crate::layers::streaming::{Counters, Drain, Out, Reducer, SortedRuns, Sorter, reduce_groups};
use crate::layers::threads;
use anyhow::Result;
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[repr(align(128))]
struct Worker<'a> {
    reduce: Reducer,
    out: Out<'a>,
}

/// Where the threads of a step write.
#[derive(Clone, Copy)]
enum StepOutput<'a, 'w> {
    AnyOrder(&'a dyn Drain),
    /// The lines of each key range wait for those of the range before.
    KeyOrder(&'a Answer<'w>),
}

impl<'a> StepOutput<'a, '_> {
    fn drain(self) -> &'a dyn Drain {
        match self {
            Self::AnyOrder(drain) => drain,
            Self::KeyOrder(answer) => answer,
        }
    }
}

/// Takes the first step's records through to the answer.
pub fn reduce_steps(
    job: &Job,
    mut records: SortedRuns,
    settings: &Settings,
    output: &mut (dyn Write + Send),
) -> Result<Counters> {
    let mut counters = Counters::default();
    let Some((last, earlier)) = job.steps.split_last() else {
        return Ok(counters);
    };
    for step in earlier {
        let sorter = Sorter::new(settings.thread_memory());
        let output = StepOutput::AnyOrder(&sorter);
        counters.absorb(&reduce_step(step, &records, settings, output)?);
        records = sorter.finish();
    }
    let answer;
    let output = if job.order == Order::Any {
        answer = Answer::unordered(output);
        StepOutput::AnyOrder(&answer)
    } else {
        answer = Answer::ordered(output, settings.thread_memory().min(16 << 20));
        StepOutput::KeyOrder(&answer)
    };
    counters.absorb(&reduce_step(last, &records, settings, output)?);
    Ok(counters)
}

fn reduce_step(
    step: &ErasedStep,
    records: &SortedRuns,
    settings: &Settings,
    output: StepOutput,
) -> Result<Counters> {
    let affordable = (settings.memory / 4).max(8 << 20) / records.stream_memory().max(1);
    let threads = settings.threads.min(affordable).max(1);
    let boundaries = records.boundaries(step.partition, threads);
    let range_count = boundaries.len() + 1;
    let worker = |_| {
        Ok(Worker {
            reduce: step.code.reducer(&settings.options)?,
            out: Out::new(output.drain()),
        })
    };
    let mut workers = (0..threads.min(range_count))
        .map(worker)
        .collect::<Result<Vec<_>>>()?;
    let next = AtomicUsize::new(0);
    let take_range = || Some(next.fetch_add(1, Relaxed)).filter(|&range| range < range_count);
    let reduce_range = |worker: &mut Worker, range: usize| {
        let from = range.checked_sub(1).map(|before| boundaries[before]);
        let to = boundaries.get(range).copied();
        let Worker { reduce, out } = worker;
        reduce_groups(&mut records.stream(from, to), step.partition, reduce, out)
    };
    let in_any_order = |worker: &mut Worker| {
        while let Some(range) = take_range() {
            reduce_range(worker, range)?;
        }
        worker.out.finish()
    };
    let in_key_order = |worker: &mut Worker| {
        while let Some(range) = take_range() {
            worker.out.set_turn(range);
            reduce_range(worker, range)?;
            worker.out.finish()?;
        }
        Ok(())
    };
    threads::for_each(&mut workers, |worker| {
        let outcome = match output {
            StepOutput::AnyOrder(_) => in_any_order(worker),
            StepOutput::KeyOrder(answer) => answer.turns.guard(|| in_key_order(worker)),
        };
        // After a failure, no thread takes another range.
        outcome.inspect_err(|_| next.store(range_count, Relaxed))
    })?;
    let mut counters = Counters::default();
    for worker in &workers {
        counters.absorb(worker.out.counters());
    }
    Ok(counters)
}
