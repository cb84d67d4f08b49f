//! One row group, handed to a sink in batches that stay in the processor's cache.

mod list_rows;

use super::column::{Chunk, ColumnReader};
use super::convert::{BadCells, CellWriter, Converter};
use super::file::{OpenFile, damaged};
use super::filter::Filter;
use super::mapping::{ColumnMapping, TableMapping};
use super::panics::blaming;
use super::part::GroupPart;
use crate::layers::input::evidence::Ambiguities;
use crate::layers::input::rules::Rules;
use crate::layers::input::values::ValueReader;
use crate::layers::input::{Batch, Cell, Delimiter, Reading, Sink, Summary};
use anyhow::{Context, Result, ensure};
use parquet::errors::ParquetError;
use std::ops::{Range, RangeInclusive};

const BATCH_ROWS: i64 = 2048;
/// A smaller batch is more often without a wanted year.
const FILTERED_BATCH_ROWS: i64 = 768;
const BATCH_BYTES: i64 = 256 << 10;

#[derive(Default)]
pub struct Outcome {
    summary: Summary,
    ambiguities: Ambiguities,
}

impl Outcome {
    pub fn add_to(self, reading: &mut Reading) {
        reading.summary.absorb(self.summary);
        reading.evidence.notes.extend(self.ambiguities.notes());
    }
}

pub fn read(file: &OpenFile, part: GroupPart, sink: &mut dyn Sink) -> Result<Outcome> {
    let outcome = read_unchecked(file, part, sink);
    // This comes first, since the pages of a file that changed may only seem damaged.
    file.bytes
        .check()
        .with_context(|| format!("cannot read {}", file.name))?;
    outcome
}

fn read_unchecked(file: &OpenFile, part: GroupPart, sink: &mut dyn Sink) -> Result<Outcome> {
    let groups = file.metadata.row_groups();
    let rows = usize::try_from(groups[part.group].num_rows());
    let rows = rows.map_err(|error| damaged(&file.name, ParquetError::from(error)))?;
    let rows_before = groups[..part.group]
        .iter()
        .map(|group| group.num_rows() as u64);
    let first_row = rows_before.fold(1 + part.share(rows).start as u64, u64::wrapping_add);
    let mut outcome = Outcome::default();
    for mapping in file
        .mappings
        .iter()
        .filter(|mapping| !mapping.projection.skimmed)
    {
        let batch = Batch::new(mapping.projection.table);
        let mut reader = GroupReader {
            file,
            mapping,
            first_row,
            batch,
            shared_text: Vec::new(),
            outcome: &mut outcome,
        };
        reader.read(part, rows, sink)?;
    }
    Ok(outcome)
}

/// Reads a row group as one table.
struct GroupReader<'a> {
    file: &'a OpenFile<'a>,
    mapping: &'a TableMapping,
    /// The number in the file of the batch's first row.
    first_row: u64,
    batch: Batch,
    /// Of the dictionaries, which rows borrow from.
    shared_text: Vec<u8>,
    outcome: &'a mut Outcome,
}

/// A row of a batch that is left out.
struct DroppedRow {
    row: usize,
    /// Why it is malformed. `None` if it only lacks a required value.
    message: Option<String>,
}

impl DroppedRow {
    fn lacking_value(row: usize) -> Self {
        Self { row, message: None }
    }
}

impl<'a> GroupReader<'a> {
    fn read(&mut self, part: GroupPart, group_rows: usize, sink: &mut dyn Sink) -> Result<()> {
        let Self { file, mapping, .. } = *self;
        let damaged = |error| damaged(&file.name, error);
        let rows = part.share(group_rows);
        let mut readers = self.open_columns(part.group, group_rows).map_err(damaged)?;
        let filter = match sink.wanted_years(mapping.projection.table) {
            Some(wanted) => blaming(&file.name, || {
                Filter::of(wanted, file, mapping, &mut readers, &mut self.shared_text)
            }),
            None => Ok(None),
        };
        let filter = filter.map_err(damaged)?;
        match filter.as_ref().and_then(Filter::unwanted_in_group) {
            Some(years) if !rows.is_empty() => self.pass_over(years, rows.len(), sink),
            _ => self.read_rows(&mut readers, rows, group_rows, filter.as_ref(), sink)?,
        }
        for (ColumnReader { converter, .. }, column) in readers.iter().zip(&mapping.columns) {
            self.outcome.ambiguities.null_word |= converter.has_null_word;
            if converter.has_cut_time {
                warn_of_lost_offsets(&column.name);
            }
        }
        Ok(())
    }

    fn open_columns(
        &self,
        group: usize,
        rows: usize,
    ) -> Result<Vec<ColumnReader<'a>>, ParquetError> {
        let file = self.file;
        let open = |column: &ColumnMapping| {
            let stored = column
                .leaf
                .map(|leaf| file.metadata.row_group(group).column(leaf.number));
            let chunk = stored
                .map(|stored| Chunk::new(file, stored, rows))
                .transpose()?;
            Ok(ColumnReader {
                stored,
                chunk,
                converter: Converter::new(column, file.is_ours, self.values()),
            })
        };
        self.mapping.columns.iter().map(open).collect()
    }

    fn pass_over(&mut self, years: RangeInclusive<i64>, rows: usize, sink: &mut dyn Sink) {
        self.outcome.summary.counts.delivered += rows as u64;
        sink.pass_over(self.mapping.projection.table, years, rows as u64);
    }

    fn read_rows(
        &mut self,
        readers: &mut [ColumnReader],
        rows: Range<usize>,
        group_rows: usize,
        filter: Option<&Filter>,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let file = self.file;
        let damaged = |error| damaged(&file.name, error);
        for reader in &mut *readers {
            self.skip(reader, rows.start)?;
        }
        let sizes = readers
            .iter()
            .filter_map(|reader| Some(reader.stored?.uncompressed_size().max(0)));
        let bytes = sizes.fold(1, i64::saturating_add);
        let most_rows = if filter.is_some() {
            FILTERED_BATCH_ROWS
        } else {
            BATCH_ROWS
        };
        let step =
            (BATCH_BYTES.saturating_mul(group_rows as i64) / bytes).clamp(1, most_rows) as usize;
        for start in rows.clone().step_by(step) {
            let count = step.min(rows.end - start);
            self.read_batch(readers, count, filter, sink)?;
            self.first_row = self.first_row.wrapping_add(count as u64);
        }
        if rows.end == group_rows {
            let mut chunks = readers
                .iter_mut()
                .filter_map(|reader| reader.chunk.as_mut());
            chunks.try_for_each(Chunk::finish).map_err(damaged)?;
        }
        Ok(())
    }

    fn skip(&mut self, reader: &mut ColumnReader, rows: usize) -> Result<()> {
        let ColumnReader {
            chunk, converter, ..
        } = reader;
        let Some(chunk) = chunk else { return Ok(()) };
        let name = &self.file.name;
        blaming(name, || chunk.skip(rows, converter, &mut self.shared_text))
            .map_err(|error| damaged(name, error))
    }

    /// With a filter, its column is read first, and the others only if some row is wanted.
    fn read_batch(
        &mut self,
        readers: &mut [ColumnReader],
        count: usize,
        filter: Option<&Filter>,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let columns = &self.mapping.columns;
        let first = filter.map(|filter| filter.place);
        let others = (0..readers.len()).filter(|&place| Some(place) != first);
        let mut dropped = Vec::new();
        let mut with_missing = Vec::new();
        self.batch.clear();
        if let Some(filter) = filter {
            let column = &columns[filter.place];
            let is_whole = !self.fill(column, &mut readers[filter.place], count, &mut dropped)?;
            let cells = &self.batch.columns[column.spec.index].wholes;
            if is_whole && let Some(years) = filter.unwanted_among(cells) {
                for place in others {
                    self.skip(&mut readers[place], count)?;
                }
                self.pass_over(years, count, sink);
                return Ok(());
            }
            if !is_whole {
                with_missing.push(column);
            }
        }
        for place in others {
            if self.fill(&columns[place], &mut readers[place], count, &mut dropped)? {
                with_missing.push(&columns[place]);
            }
        }
        ensure!(
            self.batch.text.len().max(self.shared_text.len()) < i32::MAX as usize,
            "cannot read {}: a row group has over 2 GB of text in a few pages. Write it with smaller row groups",
            self.file.name
        );
        self.batch.keep_first(count);
        for column in with_missing
            .iter()
            .filter(|column| column.is_required && !column.supply.makes_many_rows())
        {
            let rows = self.batch.rows_over(&self.shared_text);
            let lacking = rows
                .iter()
                .enumerate()
                .filter(|(_, row)| row.cell(column.spec) == Cell::Missing);
            dropped.extend(lacking.map(|(row, _)| DroppedRow::lacking_value(row)));
        }
        self.deliver(dropped, sink)
    }

    /// Reads one column of the batch, and says whether a cell may be missing.
    fn fill(
        &mut self,
        column: &ColumnMapping,
        reader: &mut ColumnReader,
        count: usize,
        dropped: &mut Vec<DroppedRow>,
    ) -> Result<bool> {
        let file = self.file;
        let ColumnReader {
            chunk, converter, ..
        } = reader;
        let mut bad_cells = BadCells::default();
        let mut to = CellWriter {
            kind: converter.kind(),
            cells: &mut self.batch.columns[column.spec.index],
            text: &mut self.batch.text,
            is_owned: true,
            bad_cells: &mut bad_cells,
        };
        match chunk {
            Some(chunk) => blaming(&file.name, || {
                chunk.read(count, converter, &mut to, &mut self.shared_text)
            })
            .map_err(|error| damaged(&file.name, error))?,
            None => {
                let value = file.rules.outside(&column.supply);
                (0..count).for_each(|_| converter.value(&value, &mut to));
            }
        }
        for (row, cause) in bad_cells.faults {
            dropped.push(self.malformed(row, column, &cause));
        }
        Ok(bad_cells.has_missing)
    }

    fn deliver(&mut self, mut dropped: Vec<DroppedRow>, sink: &mut dyn Sink) -> Result<()> {
        in_row_order(&mut dropped);
        let columns = &self.mapping.columns;
        match columns
            .iter()
            .find(|column| column.supply.makes_many_rows())
        {
            Some(listed) => self.spread_lists(listed, &mut dropped),
            None => {
                let rows: Vec<usize> = dropped.iter().map(|it| it.row).collect();
                self.batch.remove(&rows);
            }
        }
        let summary = &mut self.outcome.summary;
        for DroppedRow { message, .. } in dropped {
            match message {
                Some(message) => summary.reject(message, self.file.rules.settings)?,
                None => summary.counts.missing += 1,
            }
        }
        let kept = self.batch.rows_over(&self.shared_text);
        summary.counts.delivered += kept.len() as u64;
        if kept.is_empty() {
            Ok(())
        } else {
            sink.take(kept)
        }
    }

    fn malformed(&self, row: usize, column: &ColumnMapping, cause: &str) -> DroppedRow {
        let number = self.first_row.wrapping_add(row as u64);
        let file = &self.file.name;
        let message = format!("{file}, row {number}, column {}: {cause}", column.name);
        DroppedRow {
            row,
            message: Some(message),
        }
    }

    fn values(&self) -> ValueReader<'a> {
        let rules: &'a Rules = &self.file.rules;
        ValueReader {
            rules,
            table: self.mapping.projection.table,
            delimiter: Delimiter::COMMA,
        }
    }
}

/// Keeps each row once, by its first entry.
fn in_row_order(dropped: &mut Vec<DroppedRow>) {
    dropped.sort_by_key(|it| it.row);
    dropped.dedup_by_key(|it| it.row);
}

/// A tool that stores `2000-01-01T00:00+02:00` as a timestamp moves it to 1999, and keeps no offset.
fn warn_of_lost_offsets(column: &str) {
    crate::layers::stdio::warn(&format!(
        "{column} holds timestamps, which are read as their day in UTC. \
         If they once had another offset, store them as DATE or text to keep the day as written"
    ));
}
