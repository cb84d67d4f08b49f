//! The tasks of `millrace submit`, `hive` and `spark`, which read and write packs.
//!
//! Such a task succeeds even if it meets a malformed row. It tells the client in a note, as only the
//! client can tell a true fault from a wrong guess, and knows which fault comes first.

mod mapper;
mod reducer;
mod task_output;

pub use mapper::map;
pub use reducer::reduce;

use super::arguments::Task;
use crate::layers::api::Job;
use crate::layers::runners::Report;
use crate::layers::runners::local::IncompleteSide;
use crate::layers::runners::packs::{Note, Outbox, Routing, TaskNote};
use crate::layers::stdio;
use crate::layers::streaming::environment;
use anyhow::{Context, Result};
use std::fs;

fn routing(task: &Task) -> Result<Routing> {
    let path = task.packs.as_deref().context("--packs is missing")?;
    let text = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    serde_json::from_slice(&text)
        .with_context(|| format!("{} is not from this millrace", path.display()))
}

/// The step after the declared ones, which orders the printed lines or deals them out.
fn closing_step(job: &Job) -> usize {
    job.steps.len() + 1
}

/// A placed line's key is its group's, and its place in the group.
fn placed_key_fields(job: &Job) -> usize {
    job.steps.last().map_or(0, |last| last.partition) + 1
}

/// Ends a task: sends the `earlier` notes, and its own `note` with the `outcome` of its work.
fn conclude(
    task: &Task,
    outcome: Result<Report>,
    mut note: TaskNote,
    mut earlier: Vec<Vec<u8>>,
    outbox: &mut Outbox,
) -> Result<()> {
    match outcome {
        Err(error) if stdio::is_system_error(&error) => return Err(error),
        Err(error) if error.is::<IncompleteSide>() => note.has_incomplete_side = true,
        Err(error) => note.failure = Some(format!("{error:#}")),
        Ok(report) => {
            if environment::is_hadoop_task() {
                report.tell(&task.program, false)?;
            }
            note.filtered = report.unused.filtered;
            note.missing = report.unused.missing;
            note.findings = report.counters.findings.clone();
            let counters = report.counters.iter();
            note.counters = counters
                .map(|(it, count)| (it.name.into(), it.is_loss, count))
                .collect();
        }
    }
    note.warnings = stdio::warnings();
    earlier.push(serde_json::to_vec(&Note::Task(note))?);
    outbox.send_notes(&earlier)
}
