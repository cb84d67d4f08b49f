//! `mapper_jobN`: rows in, records out.

use super::arguments::Task;
use super::combining::Combining;
use super::{by_hand, packed, reducer, sides, splits};
use crate::input::text_source::{list_files, refuse_container};
use crate::input::{Source, TextSource};
use crate::runners::Report;
use crate::runners::local::{self, Answer};
use crate::runners::pieces::blocks;
use crate::stdio;
use crate::streaming::Drain;
use crate::streaming::environment::Split;
use crate::streaming::wire::{Channel, LineWriter};
use anyhow::{Context, Result};
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;

pub fn run(task: &Task, output: &mut (dyn Write + Send)) -> Result<()> {
    let Task { job, settings, program, .. } = task;
    if task.packs.is_some() {
        return packed::map(task, Box::new(BufReader::new(stdio::stdin())), output);
    }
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
    let mut is_in_blocks = false;
    if task.files.is_empty() {
        let mut stdin = stdio::stdin().lock();
        match stdin.fill_buf().context("cannot read stdin")? {
            [] => return Ok(()),
            first_bytes => is_in_blocks = first_bytes.starts_with(blocks::BY_HAND.as_bytes()),
        }
    }
    let sources = open(&task.files)?;
    let map = |drain: &dyn Drain, records: Option<&LineWriter>| {
        if is_in_blocks {
            return by_hand::map(task, side.as_ref(), drain, records);
        }
        let report =
            local::map_rows(job, &sources, side.as_ref(), settings, drain).map_err(splits::explain)?;
        if task.files.is_empty() {
            splits::check(report.input.hazards)?;
        }
        report.tell(program, settings.show_counters)
    };
    if job.is_map_only(side.is_some()) {
        return map(&Answer::unordered(output), None);
    }
    let channel = Channel { given: sides::one_sided(task), ..job.channel(&stage, &settings.options) };
    let writer = LineWriter::new(&channel, output);
    writer.begin()?;
    map(&Combining::new(&stage, &writer, settings), Some(&writer))?;
    writer.end()
}

pub(super) fn open(paths: &[PathBuf]) -> Result<Vec<Box<dyn Source>>> {
    if let (Some(split), []) = (Split::current(), paths) {
        return Ok(vec![Box::new(TextSource::of_stream(
            &split.name(),
            Box::new(stdio::stdin()),
            refuse_container,
        ))]);
    }
    Ok(list_files(paths)?.iter().map(|path| Box::new(TextSource::at(path, refuse_container)) as _).collect())
}
