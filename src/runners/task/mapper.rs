//! `mapper_jobN`: rows in, records out.

use super::arguments::Task;
use super::combining::Combining;
use super::{by_hand, packed, reducer, sides, splits};
use crate::layers::input::text_source::{list_files, refuse_container};
use crate::layers::input::{Source, TextSource, folders};
use crate::layers::runners::Report;
use crate::layers::runners::local::{self, Answer};
use crate::layers::runners::pieces::blocks;
use crate::layers::stdio;
use crate::layers::streaming::environment::{self, Split};
use crate::layers::streaming::wire::{Channel, LineWriter, Parcels};
use crate::layers::streaming::{Drain, Findings};
use crate::layers::threads;
use anyhow::{Context, Result};
use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;

/// About what a mapper makes while `sort` writes a temporary file.
const LARGEST_BACKLOG: usize = 32 << 20;

pub fn run(task: &Task, output: &mut (dyn Write + Send)) -> Result<()> {
    let Task {
        job,
        settings,
        program,
        ..
    } = task;
    if task.packs.is_some() {
        return packed::map(task, Box::new(BufReader::new(stdio::stdin())), output);
    }
    if task.stage().number > 1 {
        return reducer::pass_on(task, output);
    }
    let mut side = None;
    if !task.side_files.is_empty() {
        let (rows, input) = local::read_side_files(job, &open(&task.side_files)?, settings)?;
        // Every task reads the side files, so their rows stay out of a cluster's counters.
        if !environment::is_hadoop_task() {
            Report {
                input,
                ..Report::default()
            }
            .tell(&format!("{program}: side files"), false)?;
        }
        side = Some(rows);
    }
    let mut is_in_blocks = false;
    if task.files.is_empty() {
        let path = Split::current().map(|split| split.file).unwrap_or_default();
        let mut stdin = stdio::stdin().lock();
        // Hadoop takes such a file from a folder like any other.
        if folders::is_half_written(&path) {
            folders::tell_passed_over(&[path]);
            return io::copy(&mut stdin, &mut io::sink())
                .map(drop)
                .context("cannot read stdin");
        }
        settings.reading(job.reads, job.catalog())?.locate(&path)?;
        match stdin.fill_buf().context("cannot read stdin")? {
            [] => return Ok(()),
            first_bytes => is_in_blocks = first_bytes.starts_with(blocks::BY_HAND.as_bytes()),
        }
    }
    let sources = open(&task.files)?;
    let map = |drain: &dyn Drain, records: Option<&LineWriter>| -> Result<Findings> {
        if is_in_blocks {
            return by_hand::map(task, side.as_ref(), drain, records);
        }
        let report = local::map_rows(job, &sources, side.as_ref(), settings, drain)
            .map_err(splits::explain)?;
        if task.files.is_empty() {
            splits::check(report.input.hazards)?;
        }
        report.tell(program, settings.show_counters)?;
        Ok(report.counters.findings)
    };
    if task.is_plain {
        return map(&Answer::unordered(output), None)?.input.check();
    }
    if job.is_map_only(side.is_some()) {
        let findings = map(&Answer::unordered(output), None)?;
        // With named files and no reducer, nobody else will see the whole input.
        return if task.files.is_empty() {
            Ok(())
        } else {
            reducer::give_reasons(task, &findings)
        };
    }
    write_records(task, output, &map)
}

/// Maps the input into a drain. The writer gets any notes on its splits.
type MapInput<'a> = &'a dyn Fn(&dyn Drain, Option<&LineWriter>) -> Result<Findings>;

/// Writes the first step's records in the form that suits their reader.
fn write_records(task: &Task, output: &mut (dyn Write + Send), map: MapInput) -> Result<()> {
    let Task { job, settings, .. } = task;
    let stage = task.stage();
    let channel = Channel {
        given: sides::one_sided(task),
        ..job.channel(&stage, &settings.options)
    };
    let map_and_end = |drain: Combining, writer: &LineWriter| {
        let mut findings = map(&drain, Some(writer))?;
        findings.input.notes.clear();
        writer.end_with(&findings)
    };
    let writer = LineWriter::new(&channel, output);
    writer.begin()?;
    // With --step, the reducer streams and needs each record under its own key.
    if task.step.is_some() {
        return map_and_end(Combining::new(&stage, &writer, settings), &writer);
    }
    if environment::is_cluster_task() {
        let parcels = Parcels::in_buckets(&writer, stage.partition, settings.thread_memory());
        return map_and_end(Combining::while_it_pays(&stage, &parcels), &writer);
    }
    let map_into_pipe = |output: &mut (dyn Write + Send)| {
        let writer = LineWriter::new(&channel, output);
        let parcels = Parcels::serial(&writer, settings.thread_memory())?;
        map_and_end(Combining::while_it_pays(&stage, &parcels), &writer)
    };
    if settings.threads == 1 {
        return map_into_pipe(output);
    }
    let backlog = (settings.memory / 4).min(LARGEST_BACKLOG);
    threads::write_behind(output, backlog, map_into_pipe).context(stdio::OutputFailed)?
}

pub(super) fn open(paths: &[PathBuf]) -> Result<Vec<Box<dyn Source>>> {
    if let (Some(split), []) = (Split::current(), paths) {
        let source =
            TextSource::of_stream(&split.name(), Box::new(stdio::stdin()), refuse_container);
        return Ok(vec![Box::new(source.coming_from(&split.file))]);
    }
    Ok(list_files(paths)?
        .iter()
        .map(|path| Box::new(TextSource::at(path, refuse_container)) as _)
        .collect())
}
