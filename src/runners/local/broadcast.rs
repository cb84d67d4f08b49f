//! Runs a job with its small table broadcast, taking that table from the input or a first pass.
//!
//! The largest file is not searched for the small table at first, as that would cost a pass over
//! it. If the table's rows turn up there after all, the pass that met them is made good.

use super::map::{map_around_side, map_rows};
use super::side::{TooLarge, collect};
use super::{Answer, finish, run_with_side};
use crate::layers::api::Job;
use crate::layers::api::erased::{ErasedSide, HeldRows};
use crate::layers::input::text_source::refuse_container;
use crate::layers::input::{InputSettings, Projection, Reading, Rows, Source, TextSource};
use crate::layers::runners::{Report, Settings};
use crate::layers::streaming::Sorter;
use crate::layers::threads::lock;
use anyhow::Result;
use std::io::{self, Cursor, Write};
use std::sync::Mutex;

/// `None`, with nothing written, if the job broadcasts nothing or its table does not fit in memory.
pub fn run(
    job: &Job,
    sources: &[Box<dyn Source>],
    settings: &Settings,
    output: &mut (dyn Write + Send),
) -> Result<Option<Report>> {
    let Some(side) = &job.side else {
        return Ok(None);
    };
    let outcome = match side.first_pass {
        Some(first_pass) => after_first_pass(job, first_pass, side, sources, settings, output),
        None => with_table_from_input(job, side, sources, settings, output),
    };
    match outcome {
        Err(error) if error.is::<TooLarge>() => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn after_first_pass(
    job: &Job,
    first_pass: &Job,
    side: &ErasedSide,
    sources: &[Box<dyn Source>],
    settings: &Settings,
    output: &mut (dyn Write + Send),
) -> Result<Report> {
    // A guess that fails may have missed an earlier fault, so the message is left to the first pass.
    if let Some(guess) = side.guess
        && let Ok((shortlist, guessed)) = shortlist(job, guess, side, sources, settings)
    {
        let sorter = Sorter::new(settings.thread_memory());
        let report = map_rows(job, sources, Some(&shortlist), settings, &sorter)?;
        if report.input.counts == guessed.input.counts {
            return finish(job, report, sorter, settings, output);
        }
    }
    let (shortlist, _) = shortlist(job, first_pass, side, sources, settings)?;
    run_with_side(job, sources, Some(&shortlist), settings, output)
}

/// Runs a first pass, and reads its answer as the rows of `job`'s side.
fn shortlist(
    job: &Job,
    first_pass: &Job,
    side: &ErasedSide,
    sources: &[Box<dyn Source>],
    settings: &Settings,
) -> Result<(HeldRows, Report)> {
    let mut answer = Vec::new();
    let report = match &first_pass.side {
        Some(own_side) => {
            with_table_from_input(first_pass, own_side, sources, settings, &mut answer)?
        }
        None => run_with_side(first_pass, sources, None, settings, &mut answer)?,
    };
    let answer = TextSource::of_stream(
        first_pass.name,
        Box::new(Cursor::new(answer)),
        refuse_container,
    );
    let (shortlist, _) = collect(
        &[Box::new(answer)],
        Reading::plain(side.reads, &InputSettings::default(), job.catalog())?,
        settings,
    )?;
    Ok((shortlist, report))
}

fn with_table_from_input(
    job: &Job,
    side: &ErasedSide,
    sources: &[Box<dyn Source>],
    settings: &Settings,
    output: &mut (dyn Write + Send),
) -> Result<Report> {
    let table = search(job, side, sources, settings)?;
    if side.map_only {
        return join_in_map(job, sources, &table, settings, output);
    }
    // The table and its index come out of the map's memory.
    let memory = settings.memory - (2 * table.memory()).min(settings.memory / 2);
    let beside = Settings {
        memory,
        ..settings.clone()
    };
    let sorter = Sorter::new(beside.thread_memory());
    let met = Mutex::new(0);
    let report = map_around_side(job, sources, Some(&table), &beside, &sorter, &|rows| {
        *lock(&met) += rows.len()
    })?;
    let is_partial = *lock(&met) > table.row_count();
    drop(table);
    if is_partial {
        drop(sorter);
        let table = side_rows(job, side, sources, settings)?;
        return run_with_side(job, sources, Some(&table), settings, output);
    }
    finish(job, report, sorter, settings, output)
}

/// For a job whose map prints the answer. `table` may be only a part of the small table.
fn join_in_map(
    job: &Job,
    sources: &[Box<dyn Source>],
    table: &HeldRows,
    settings: &Settings,
    output: &mut (dyn Write + Send),
) -> Result<Report> {
    let answer = Answer::unordered(output);
    let whole_table = Mutex::new(HeldRows::default());
    let keep = |rows: &Rows| lock(&whole_table).add(rows);
    let report = map_around_side(job, sources, Some(table), settings, &answer, &keep)?;
    let whole_table = lock(&whole_table);
    if whole_table.row_count() <= table.row_count() {
        return Ok(report);
    }
    let join_with = |table: &HeldRows, answer: &Answer| {
        map_around_side(job, sources, Some(table), settings, answer, &|_| ())
    };
    // An inner join with the whole table is the union of those with its parts.
    join_with(&whole_table.without(table), &answer)?;
    // Which rows have a partner shows only against the whole table.
    join_with(&whole_table, &Answer::unordered(&mut io::sink()))
}

/// The rows of the side's tables in `sources`.
fn side_rows(
    job: &Job,
    side: &ErasedSide,
    sources: &[Box<dyn Source>],
    settings: &Settings,
) -> Result<HeldRows> {
    let projections = Projection::skimming_others(job.reads, side.reads);
    let reading = settings.reading(&projections, job.catalog())?;
    let (rows, _) = collect(sources, reading, settings)?;
    Ok(rows)
}

/// Some or all of those rows.
fn search(
    job: &Job,
    side: &ErasedSide,
    sources: &[Box<dyn Source>],
    settings: &Settings,
) -> Result<HeldRows> {
    let search = |sources| side_rows(job, side, sources, settings);
    let largest = (0..sources.len())
        .max_by_key(|&at| sources[at].size())
        .unwrap_or(0);
    let before = &sources[..largest];
    let after = sources.get(largest + 1..).unwrap_or_default();
    // Later files may lean on the largest one's header, so a failure here proves nothing.
    match (search(before), search(after)) {
        (Ok(before), Ok(after)) if before.row_count() + after.row_count() > 0 => {
            Ok(HeldRows(before.0.into_iter().chain(after.0).collect()))
        }
        _ => search(sources),
    }
}
