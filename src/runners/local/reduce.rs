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
        counters.absorb(&reduce_step(step, &records, settings, &sorter, None)?);
        records = sorter.finish();
    }
    if job.order == Order::Any {
        counters.absorb(&reduce_step(
            last,
            &records,
            settings,
            &Answer::unordered(output),
            None,
        )?);
        return Ok(counters);
    }
    let answer = Answer::ordered(output, settings.thread_memory().min(16 << 20));
    counters.absorb(&reduce_step(
        last,
        &records,
        settings,
        &answer,
        Some(&answer),
    )?);
    Ok(counters)
}

fn reduce_step(
    step: &ErasedStep,
    records: &SortedRuns,
    settings: &Settings,
    drain: &dyn Drain,
    answer: Option<&Answer>,
) -> Result<Counters> {
    let affordable = (settings.memory / 4).max(8 << 20) / records.stream_memory().max(1);
    let threads = settings.threads.min(affordable).max(1);
    let boundaries = records.boundaries(step.partition, threads);
    let worker = |_| {
        Ok(Worker {
            reduce: step.code.reducer(&settings.options)?,
            out: Out::new(drain),
        })
    };
    let mut workers = (0..threads.min(boundaries.len() + 1))
        .map(worker)
        .collect::<Result<Vec<_>>>()?;
    let next = AtomicUsize::new(0);
    let reduce_ranges = |Worker { reduce, out }: &mut Worker| loop {
        let range = next.fetch_add(1, Relaxed);
        if range > boundaries.len() {
            return if answer.is_some() {
                Ok(())
            } else {
                out.finish()
            };
        }
        let from = range.checked_sub(1).map(|before| boundaries[before]);
        if answer.is_some() {
            out.set_turn(range);
        }
        reduce_groups(
            &mut records.stream(from, boundaries.get(range).copied()),
            step.partition,
            reduce,
            out,
        )?;
        if answer.is_some() {
            out.finish()?;
        }
    };
    threads::for_each(&mut workers, |worker| {
        let outcome = match answer {
            Some(answer) => answer.turns.guard(|| reduce_ranges(worker)),
            None => reduce_ranges(worker),
        };
        outcome.inspect_err(|_| next.store(boundaries.len() + 1, Relaxed))
    })?;
    let mut counters = Counters::default();
    workers
        .iter()
        .for_each(|worker| counters.absorb(worker.out.counters()));
    Ok(counters)
}
