//! Runs a whole job in one process, on every core, with no `sort`.

mod answer;
mod broadcast;
mod map;
mod plain;
mod reduce;
mod side;

pub use answer::Answer;
pub(crate) use map::IncompleteSide;
pub use map::map_rows;
pub(crate) use plain::reduce_plain;
pub use reduce::reduce_steps;
pub(crate) use side::collect as collect_side;
pub use side::read_side_files;

use super::{Report, Settings, reasons};
use crate::layers::api::Job;
use crate::layers::input::Source;
use crate::layers::streaming::Sorter;
use anyhow::Result;
use std::io::Write;

/// How a job that can broadcast a small table joins it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Join {
    /// Broadcast if the input can be read twice and the table fits in memory.
    #[default]
    Broadcast,
    /// Shuffle every table, in one pass over the input.
    Repartition,
}

/// Writes `job`'s answer for `sources` to `output`.
pub fn run(
    job: &Job,
    sources: &[Box<dyn Source>],
    join: Join,
    settings: &Settings,
    output: &mut (dyn Write + Send),
) -> Result<Report> {
    settings.ensure_one_lane(job)?;
    let can_broadcast =
        join == Join::Broadcast && sources.iter().all(|source| source.is_repeatable());
    if can_broadcast && let Some(report) = broadcast::run(job, sources, settings, output)? {
        return Ok(report);
    }
    run_with_side(job, sources, None, settings, output)
}

/// As [`run`], with the rows to broadcast already at hand.
pub fn run_with_side(
    job: &Job,
    sources: &[Box<dyn Source>],
    side: Option<&crate::layers::api::erased::HeldRows>,
    settings: &Settings,
    output: &mut (dyn Write + Send),
) -> Result<Report> {
    settings.ensure_one_lane(job)?;
    if job.is_map_only(side.is_some()) {
        return map_rows(job, sources, side, settings, &Answer::unordered(output));
    }
    let sorter = Sorter::new(settings.thread_memory());
    let report = map_rows(job, sources, side, settings, &sorter)?;
    finish(job, report, sorter, settings, output)
}

/// Reduces what a map has sorted, unless its report shows that the answer would mislead.
fn finish(
    job: &Job,
    mut report: Report,
    sorter: Sorter,
    settings: &Settings,
    output: &mut (dyn Write + Send),
) -> Result<Report> {
    if reasons::check(job, &report.counters.findings).is_err() {
        report.conclude(job, settings)?;
    }
    report
        .counters
        .absorb(&reduce_steps(job, sorter.finish(), settings, output)?);
    Ok(report)
}
