//! `mapper_jobN`: rows in, records out.

use super::arguments::Task;
use super::combining::Combining;
use super::{reducer, sides, splits};
use crate::input::text_source::{list_files, refuse_container};
use crate::input::{Source, TextSource};
use crate::runners::Report;
use crate::runners::local::{self, Answer};
use crate::stdio;
use crate::streaming::Drain;
use crate::streaming::environment::Split;
use crate::streaming::wire::{Channel, LineWriter};
use anyhow::{Context, Result};
use std::io::{BufRead, Write};
use std::path::PathBuf;

pub fn run(task: &Task, output: &mut (dyn Write + Send)) -> Result<()> {
    let Task { job, settings, program, .. } = task;
    let stage = task.stage();
    if stage.number > 1 {
        return reducer::pass_on(task, output);
    }
    let mut side = None;
    if !task.side_files.is_empty() {
        let (rows, input) = local::read_side_files(job, &open(&task.side_files)?, settings)?;
        // Every task reads the side files, so their rows stay out of a cluster's counters.
        if !crate::streaming::environment::is_hadoop_task() {
            Report { input, ..Report::default() }.tell(&format!("{program}: side files"), false)?;
        }
        side = Some(rows);
    }
    let sources = open(&task.files)?;
    let map = |drain: &dyn Drain| {
        let report =
            local::map_rows(job, &sources, side.as_ref(), settings, drain).map_err(splits::explain)?;
        if task.files.is_empty() {
            splits::check(report.input.hazards)?;
        }
        report.tell(program, settings.show_counters)
    };
    let is_empty =
        task.files.is_empty() && stdio::stdin().lock().fill_buf().context("cannot read stdin")?.is_empty();
    if is_empty {
        return Ok(());
    }
    if job.is_map_only(side.is_some()) {
        return map(&Answer::unordered(output));
    }
    let channel = Channel { given: sides::one_sided(task), ..job.channel(&stage, &settings.options) };
    let writer = LineWriter::new(&channel, output);
    writer.begin()?;
    map(&Combining::new(&stage, &writer, settings))?;
    writer.end()
}

fn open(paths: &[PathBuf]) -> Result<Vec<Box<dyn Source>>> {
    if let (Some(split), []) = (Split::current(), paths) {
        return Ok(vec![Box::new(TextSource::of_stream(
            &split.name(),
            Box::new(stdio::stdin()),
            refuse_container,
        ))]);
    }
    Ok(list_files(paths)?.iter().map(|path| Box::new(TextSource::at(path, refuse_container)) as _).collect())
}
