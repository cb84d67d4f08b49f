//! Splits from `BlockInputFormat` in a streaming job that no runner watches.
//!
//! Each mapper sends a note on its split, and the reducer that gets them checks the guesses.

use super::arguments::Task;
use super::splits::WHOLE_FILES;
use crate::layers::api::Job;
use crate::layers::api::erased::HeldRows;
use crate::layers::input::hints::Hints;
use crate::layers::input::naming::Naming;
use crate::layers::input::schema::Schema;
use crate::layers::runners::local;
use crate::layers::runners::pieces::blocks::Blocks;
use crate::layers::runners::pieces::{Part, Piece, PieceNote, PieceReader};
use crate::layers::stdio;
use crate::layers::streaming::wire::LineWriter;
use crate::layers::streaming::{Drain, Findings};
use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::io::BufReader;

#[derive(Serialize, Deserialize)]
struct Split {
    piece: Piece,
    /// Reducers of other releases know it by this key.
    #[serde(rename = "account")]
    piece_note: PieceNote,
    /// The job's tables that it had no row of.
    absent_tables: Vec<String>,
}

/// Maps the splits on stdin. `records` is `None` when the mapper prints the answer, or plain records.
pub fn map(
    task: &Task,
    side: Option<&HeldRows>,
    drain: &dyn Drain,
    records: Option<&LineWriter>,
) -> Result<Findings> {
    let feed = Blocks::new(BufReader::new(stdio::stdin()));
    let (report, piece_notes) = PieceReader::run(feed, task.formats, |sources| {
        local::map_rows(task.job, sources, side, &task.settings, drain)
    });
    let mut report = report?;
    for (piece, mut piece_note) in piece_notes {
        let is_whole = piece.part == Part::Whole;
        // A message's line counts from the split's first record.
        let place = match piece
            .range()
            .start
            .saturating_sub(piece_note.began.unfinished as u64)
        {
            0 => piece.name.clone(),
            start => format!("{} (from byte {start})", piece.name),
        };
        let placed = |message: String| message.replacen(&piece.name, &place, 1);
        match piece_note.failure.take().map(placed) {
            Some(failure) if is_whole => bail!(failure),
            Some(failure) => bail!("{failure}. If the split is the cause, {}", way_out()),
            None => piece_note
                .skipped
                .drain(..)
                .for_each(|message| report.input.show(placed(message))),
        }
        let Some(records) = records else {
            ensure!(
                is_whole,
                "with {}, no reducer can check the splits of {}: {}",
                if task.is_plain { "--plain" } else { "--side" },
                piece.name,
                way_out()
            );
            continue;
        };
        let absent_tables = report
            .absent_tables
            .iter()
            .map(|table| table.to_string())
            .collect();
        records.split(&serde_json::to_string(&Split {
            piece,
            piece_note,
            absent_tables,
        })?)?;
    }
    report.tell(&task.program, task.settings.show_counters)?;
    Ok(report.counters.findings)
}

fn way_out() -> String {
    format!("use millrace submit, or keep files whole with {WHOLE_FILES}")
}

/// Fails unless the splits tile each file, and each began where the one before it ended.
pub fn check(job: &Job, piece_notes: &[String]) -> Result<()> {
    let mut splits = piece_notes
        .iter()
        .map(|text| serde_json::from_slice(text.as_bytes()))
        .collect::<Result<Vec<Split>, _>>()?;
    splits.sort_unstable_by_key(|split| (split.piece.name.clone(), split.piece.range().start));
    let mut header: Option<(&str, &Schema)> = None;
    for file in splits.chunk_by(|one, other| one.piece.name == other.piece.name) {
        check_file(file)?;
        if let Some(header) = header {
            check_without_header(job, file, header)?;
        }
        let last = &file[file.len() - 1];
        // Where fields are only numbered, the header in force was never in the file.
        let has_own_header = file.iter().any(|split| split.piece_note.counts.headers > 0);
        header = last
            .piece_note
            .ended
            .context
            .header()
            .filter(|_| has_own_header)
            .map(|schema| (&last.piece.name[..], schema))
            .or(header);
    }
    Ok(())
}

fn check_file(splits: &[Split]) -> Result<()> {
    let Piece {
        name, file_length, ..
    } = &splits[0].piece;
    let mut reached = 0;
    for split in splits {
        let range = split.piece.range();
        ensure!(
            range.start == reached,
            "no answer, because {name} was not read exactly once at byte {reached}"
        );
        reached = range.end;
    }
    ensure!(
        reached == *file_length,
        "no answer, because {name} was not read after byte {reached}"
    );
    match splits
        .windows(2)
        .find(|pair| !pair[1].piece_note.follows(&pair[0].piece_note))
    {
        Some(pair) => bail!(
            "no answer, because the split of {name} at byte {} guessed its first record or its header wrong: {}",
            pair[1].piece.range().start,
            way_out()
        ),
        None => Ok(()),
    }
}

/// A mapper sees only its own file, so it read one without a header by the default columns.
fn check_without_header(
    job: &Job,
    file: &[Split],
    (earlier, header): (&str, &Schema),
) -> Result<()> {
    let table = header.main().table;
    let projection = &job.reads[table];
    let hints = Hints {
        catalog: job.catalog(),
        ..Hints::default()
    };
    let naming = Naming {
        projections: job.reads,
        hints: &hints,
        origin: &Default::default(),
    };
    let has_header = file.iter().any(|split| split.piece_note.counts.headers > 0);
    let has_rows = file.iter().any(|split| {
        !split
            .absent_tables
            .iter()
            .any(|table| table == projection.table.name)
    });
    ensure!(
        has_header || !has_rows || header.agrees_with(&naming.default_schema(table, false)),
        "no answer, because {} has no header, and that of {earlier} differs from the default columns. \
         Give the mapper --columns, or use millrace submit",
        file[0].piece.name
    );
    Ok(())
}
