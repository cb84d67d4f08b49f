//! A round's mapper: pieces of files in, packs out.

use super::super::arguments::Task;
use super::super::mapper::open;
use super::task_output::TaskOutput;
use super::{closing_step, conclude, placed_key_fields, routing};
use crate::layers::api::erased::HeldRows;
use crate::layers::input::text_source::refuse_container;
use crate::layers::input::{Delimiter, InputSettings, Reading, Source, TextSource};
use crate::layers::runners::packs::{Inbox, Input, Note, Routing, Shuffling, TaskNote};
use crate::layers::runners::pieces::blocks::Blocks;
use crate::layers::runners::pieces::lines::Lines;
use crate::layers::runners::pieces::{PieceNote, PieceReader};
use crate::layers::runners::{Report, local};
use crate::layers::streaming::environment::Split;
use crate::layers::streaming::{Drain, Out, Record};
use anyhow::{Context, Result};
use std::io::{self, BufRead, Read, Write};

type Stdin = Box<dyn BufRead + Send>;

pub fn map(task: &Task, input: Stdin, output: &mut (dyn Write + Send)) -> Result<()> {
    let routing = routing(task)?;
    if let Input::Placed { boundaries } = &routing.input {
        return cut_into_parts(task, &routing, boundaries, input, output);
    }
    let side = side_rows(task)?;
    let next_step = (!task.job.is_map_only(side.is_some())).then_some(1);
    let task_output = TaskOutput {
        task,
        routing: &routing,
        next_step,
    };
    let mut outbox = task_output.outbox(output)?;
    let mut note = TaskNote::default();
    let mut piece_notes = Vec::new();
    let outcome = task_output.send(&mut outbox, &mut note, |drain| {
        map_pieces(
            task,
            &routing.input,
            input,
            side.as_ref(),
            drain,
            &mut piece_notes,
        )
    });
    let notes = piece_notes
        .into_iter()
        .map(|piece_note| serde_json::to_vec(&Note::Piece(piece_note)));
    conclude(
        task,
        outcome,
        note,
        notes.collect::<Result<_, _>>()?,
        &mut outbox,
    )
}

/// The client wrote the side file, so the options that describe the user's files do not hold for it.
fn side_rows(task: &Task) -> Result<Option<HeldRows>> {
    let Some(side) = task
        .job
        .side
        .as_ref()
        .filter(|_| !task.side_files.is_empty())
    else {
        return Ok(None);
    };
    let max_record = task.settings.input.max_record;
    let input = InputSettings {
        delimiter: Some(Delimiter::TAB),
        max_record,
        ..InputSettings::default()
    };
    Ok(Some(
        local::collect_side(
            &open(&task.side_files)?,
            Reading::plain(side.reads, &input, task.job.catalog())?,
            &task.settings,
        )?
        .0,
    ))
}

fn map_pieces(
    task: &Task,
    kind: &Input,
    input: Stdin,
    side: Option<&HeldRows>,
    drain: &dyn Drain,
    piece_notes: &mut Vec<PieceNote>,
) -> Result<Report> {
    let map = |sources: &[Box<dyn Source>]| {
        local::map_rows(task.job, sources, side, &task.settings, drain)
    };
    let (outcome, read) = match kind {
        Input::Blocks => PieceReader::run(Blocks::new(input), task.formats, map),
        Input::NamedLines(files) => {
            PieceReader::run(Lines::new(input, files, None), task.formats, map)
        }
        Input::Lines(files) => {
            let split = Split::current().context("Hadoop did not name the mapper's file")?;
            PieceReader::run(
                Lines::new(input, files, Some(split.file)),
                task.formats,
                map,
            )
        }
        Input::Table | Input::Placed { .. } => {
            let rows = Drained(input);
            let mut report = map(&[Box::new(TextSource::of_stream(
                "the table",
                Box::new(rows),
                refuse_container,
            ))])?;
            // The query has named every table, which is as good a sign of one as a header.
            let tables = task
                .job
                .reads
                .iter()
                .map(|projection| projection.table.name.into());
            report.counters.findings.input.tables.extend(tables);
            let skipped = report.input.skipped.clone();
            piece_notes.push(PieceNote {
                counts: report.input.counts,
                skipped,
                ..PieceNote::default()
            });
            return Ok(report);
        }
    };
    piece_notes.extend(read.into_iter().map(|(_, piece_note)| piece_note));
    outcome
}

/// A stream that is read to its end whatever happens, as an engine fails a task that stops reading.
struct Drained(Stdin);

impl Read for Drained {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Drop for Drained {
    fn drop(&mut self) {
        let _ = io::copy(&mut self.0, &mut io::sink());
    }
}

/// Sends each placed line to the reducer of its part.
fn cut_into_parts(
    task: &Task,
    routing: &Routing,
    boundaries: &[String],
    mut input: Stdin,
    output: &mut (dyn Write + Send),
) -> Result<()> {
    let mut outbox = TaskOutput {
        task,
        routing,
        next_step: Some(closing_step(task.job)),
    }
    .outbox(output)?;
    let part_of =
        |record: Record| boundaries.partition_point(|first| first.as_bytes() <= record.key());
    let mut inbox = Inbox::default();
    let shuffling = Shuffling::new(&mut outbox, part_of);
    inbox.read_records(
        &mut input,
        placed_key_fields(task.job),
        &mut Out::new(&shuffling),
    )?;
    let note = TaskNote {
        received: inbox.received,
        sent: outbox.finish()?,
        ..TaskNote::default()
    };
    conclude(task, Ok(Report::default()), note, inbox.notes, &mut outbox)
}
