//! One row group, handed to a sink in batches that stay in the processor's cache.

use super::column::Chunk;
use super::convert::{Converter, Flaws, Target};
use super::file::{OpenFile, Place, damaged};
use super::panics::blaming;
use super::stored::Meaning;
use crate::input::{Batch, Cell, InputSettings, Sink, Summary};
use anyhow::{Result, ensure};
use parquet::errors::ParquetError;

const BATCH_ROWS: i64 = 2048;
const BATCH_BYTES: i64 = 256 << 10;

pub fn read(
    file: &OpenFile,
    number: usize,
    settings: &InputSettings,
    sink: &mut dyn Sink,
) -> Result<Summary> {
    let (groups, damaged) = (file.metadata.row_groups(), |error| damaged(&file.name, error));
    let rows =
        usize::try_from(groups[number].num_rows()).map_err(|error| damaged(ParquetError::from(error)))?;
    let rows_before =
        groups[..number].iter().fold(0u64, |sum, group| sum.wrapping_add(group.num_rows() as u64));
    let (mut readers, mut bytes) = (Vec::new(), 1i64);
    for column in &file.columns {
        let (chunk, meaning) = match column.place {
            Place::Stored { leaf, meaning } => {
                let chunk = groups[number].column(leaf);
                bytes = bytes.saturating_add(chunk.uncompressed_size().max(0));
                (Some(Chunk::new(file, chunk, rows).map_err(damaged)?), meaning)
            }
            _ => (None, Meaning::Plain),
        };
        readers.push((chunk, Converter::new(meaning, file.is_ours, settings)));
    }
    let step = (BATCH_BYTES.saturating_mul(rows as i64) / bytes).clamp(1, BATCH_ROWS) as usize;

    let (mut batch, mut shared_text, mut summary) =
        (Batch::new(file.needs.table), Vec::new(), Summary::default());
    for start in (0..rows).step_by(step) {
        let count = step.min(rows - start);
        // Malformed rows come with a message; the others lack a required value.
        let mut dropped: Vec<(usize, Option<String>)> = Vec::new();
        let mut gapped = Vec::new();
        batch.clear();
        for (column, (chunk, converter)) in file.columns.iter().zip(&mut readers) {
            let (mut flaws, cells) = (Flaws::default(), &mut batch.columns[column.spec.index]);
            let mut to = Target {
                kind: column.spec.kind,
                cells,
                text: &mut batch.text,
                is_owned: true,
                flaws: &mut flaws,
            };
            match (chunk, &column.place) {
                (Some(chunk), _) => {
                    blaming(&file.name, || chunk.read(count, converter, &mut to, &mut shared_text))
                        .map_err(damaged)?
                }
                (_, Place::Folder(Some(value))) => (0..count).for_each(|_| converter.string(value, &mut to)),
                _ => (0..count).for_each(|_| to.push(Cell::Missing)),
            }
            gapped.extend((flaws.has_missing && column.is_required).then_some(column.spec));
            dropped.extend(flaws.faults.into_iter().map(|(row, cause)| {
                let number = rows_before.wrapping_add((start + row + 1) as u64);
                (row, Some(format!("{}, row {number}, column {}: {cause}", file.name, column.name)))
            }));
        }
        ensure!(
            batch.text.len().max(shared_text.len()) < i32::MAX as usize,
            "cannot read {}: a row group has over 2 GB of text in a few pages. Write it with smaller row groups",
            file.name
        );
        batch.keep_first(count);
        for column in gapped {
            let rows = batch.rows_over(&shared_text);
            let all = rows.iter().enumerate();
            dropped
                .extend(all.filter(|(_, row)| row.cell(column) == Cell::Missing).map(|(row, _)| (row, None)));
        }
        drop_rows(dropped, &mut batch, &mut summary, settings)?;
        let kept = batch.rows_over(&shared_text);
        summary.counts.delivered += kept.len() as u64;
        if !kept.is_empty() {
            sink.take(kept)?;
        }
    }
    readers
        .iter_mut()
        .filter_map(|(chunk, _)| chunk.as_mut())
        .try_for_each(Chunk::finish)
        .map_err(damaged)?;
    if let Some(column) = readers.iter().position(|(_, converter)| converter.has_cut_time) {
        warn_of_lost_offsets(&file.columns[column].name);
    }
    Ok(summary)
}

/// A tool that stores `2000-01-01T00:00+02:00` as a timestamp moves it to 1999, and keeps no offset.
fn warn_of_lost_offsets(column: &str) {
    crate::stdio::warn(&format!(
        "{column} holds timestamps, which are read as their day in UTC. \
         If they once had another offset, store them as DATE or text to keep the day as written"
    ));
}

/// Counts each row once, by its first entry.
fn drop_rows(
    mut dropped: Vec<(usize, Option<String>)>,
    batch: &mut Batch,
    summary: &mut Summary,
    settings: &InputSettings,
) -> Result<()> {
    dropped.sort_by_key(|(row, _)| *row);
    dropped.dedup_by_key(|(row, _)| *row);
    batch.remove(&dropped.iter().map(|(row, _)| *row).collect::<Vec<_>>());
    for (_, message) in dropped {
        match message {
            Some(message) => summary.reject(message, settings)?,
            None => summary.counts.missing += 1,
        }
    }
    Ok(())
}
