//! One row group, handed to a sink in batches that stay in the processor's cache.

use super::column::Chunk;
use super::convert::{Converter, Flaws, Target};
use super::file::{OpenFile, damaged};
use super::panics::blaming;
use super::projection::{Projection, Wanted};
use super::statistics::Proof;
use crate::layers::input::evidence::Doubts;
use crate::layers::input::rules::Rules;
use crate::layers::input::schema::Supply;
use crate::layers::input::values::{Value, ValueReader};
use crate::layers::input::{Batch, Cell, Delimiter, Reading, Sink, Summary, excerpt, lists};
use anyhow::{Context, Result, ensure};
use bstr::ByteSlice;
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use std::ops::Range;

const BATCH_ROWS: i64 = 1024;
const BATCH_BYTES: i64 = 256 << 10;

#[derive(Default)]
pub struct Outcome {
    summary: Summary,
    doubts: Doubts,
}

impl Outcome {
    pub fn add_to(self, reading: &mut Reading) {
        reading.summary.absorb(self.summary);
        reading.evidence.notes.extend(self.doubts.notes());
    }
}

/// One of so many equal parts of a row group's rows.
#[derive(Clone, Copy)]
pub struct Part {
    pub group: usize,
    pub number: usize,
    pub of: usize,
}

impl Part {
    pub fn whole(group: usize) -> Self {
        Self { group, number: 0, of: 1 }
    }

    /// Its share of the group's rows or bytes.
    pub fn share(self, all: usize) -> Range<usize> {
        let until = |number: usize| (all as u128 * number as u128 / self.of as u128) as usize;
        until(self.number)..until(self.number + 1)
    }
}

pub fn read(file: &OpenFile, part: Part, sink: &mut dyn Sink) -> Result<Outcome> {
    let outcome = read_unchecked(file, part, sink);
    // This comes first, since the pages of a file that changed may only seem damaged.
    file.bytes.check().with_context(|| format!("cannot read {}", file.name))?;
    outcome
}

fn read_unchecked(file: &OpenFile, part: Part, sink: &mut dyn Sink) -> Result<Outcome> {
    let groups = file.metadata.row_groups();
    let rows = usize::try_from(groups[part.group].num_rows());
    let rows = rows.map_err(|error| damaged(&file.name, ParquetError::from(error)))?;
    let rows_before = groups[..part.group].iter().map(|group| group.num_rows() as u64);
    let first_row = rows_before.fold(1 + part.share(rows).start as u64, u64::wrapping_add);
    let mut outcome = Outcome::default();
    for projection in file.projections.iter().filter(|projection| !projection.needs.skimmed) {
        let batch = Batch::new(projection.needs.table);
        let mut reader = GroupReader {
            file,
            projection,
            first_row,
            batch,
            shared_text: Vec::new(),
            outcome: &mut outcome,
        };
        reader.read(part, rows, sink)?;
    }
    Ok(outcome)
}

/// Without a chunk, the column's value comes from outside the file.
struct ColumnReader<'a> {
    stored: Option<&'a ColumnChunkMetaData>,
    chunk: Option<Chunk>,
    converter: Converter<'a>,
}

/// Reads a row group as one table.
struct GroupReader<'a> {
    file: &'a OpenFile<'a>,
    projection: &'a Projection,
    /// The number in the file of the batch's first row.
    first_row: u64,
    batch: Batch,
    /// Of the dictionaries, which rows borrow from.
    shared_text: Vec<u8>,
    outcome: &'a mut Outcome,
}

/// The rows of a batch that are left out. Malformed ones come with a message; the others lack a required value.
type Dropped = Vec<(usize, Option<String>)>;

impl<'a> GroupReader<'a> {
    fn read(&mut self, part: Part, group_rows: usize, sink: &mut dyn Sink) -> Result<()> {
        let Self { file, projection, .. } = *self;
        let damaged = |error| damaged(&file.name, error);
        let rows = part.share(group_rows);
        let mut readers = self.open_columns(part.group, group_rows).map_err(damaged)?;
        if self.is_passed_over(&mut readers, rows.len(), sink).map_err(damaged)? {
            self.outcome.summary.counts.delivered += rows.len() as u64;
        } else {
            self.read_rows(&mut readers, rows, group_rows, sink)?;
        }
        for (ColumnReader { converter, .. }, column) in readers.iter().zip(&projection.columns) {
            self.outcome.doubts.null_word |= converter.has_null_word;
            if converter.has_cut_time {
                warn_of_lost_offsets(&column.name);
            }
        }
        Ok(())
    }

    fn open_columns(&self, group: usize, rows: usize) -> Result<Vec<ColumnReader<'a>>, ParquetError> {
        let file = self.file;
        let open = |column: &Wanted| {
            let stored = column.leaf.map(|leaf| file.metadata.row_group(group).column(leaf.number));
            let chunk = stored.map(|stored| Chunk::new(file, stored, rows)).transpose()?;
            Ok(ColumnReader { stored, chunk, converter: Converter::new(column, file.is_ours, self.values()) })
        };
        self.projection.columns.iter().map(open).collect()
    }

    /// Leaves the rows to `sink` unread, if it wants none of their years and all are known to be whole and sound.
    fn is_passed_over(
        &mut self,
        readers: &mut [ColumnReader],
        rows: usize,
        sink: &mut dyn Sink,
    ) -> Result<bool, ParquetError> {
        let Self { file, projection, .. } = *self;
        let table = projection.needs.table;
        let Some(filter) = sink.wanted_years(table) else { return Ok(false) };
        if rows == 0 || !file.rules.hints.nulls.is_empty() {
            return Ok(false);
        }
        let proof = |column: &Wanted, stored, converter: &Converter| {
            Proof::of(stored, column, converter.usual_integers(column.spec.kind), file.is_ours)
        };
        let mut columns = projection.columns.iter().zip(&*readers);
        let years = columns
            .find(|(column, _)| column.spec.index == filter.column)
            .and_then(|(column, reader)| proof(column, reader.stored?, &reader.converter)?.years());
        let Some(years) = years.filter(|years| filter.excludes_all(years)) else { return Ok(false) };
        for (column, ColumnReader { stored, chunk, converter }) in projection.columns.iter().zip(readers) {
            let is_sound =
                match (&column.supply, stored.and_then(|stored| proof(column, stored, converter)), chunk) {
                    (Supply::Field(_), Some(proof), Some(chunk)) => {
                        proof.is_sound() || {
                            blaming(&file.name, || chunk.begin(converter, &mut self.shared_text))?;
                            chunk.is_sound_by_dictionary()
                        }
                    }
                    (supply, _, None) => {
                        let value = file.rules.outside(supply);
                        self.values()
                            .read(column.spec, &value, &mut Vec::new())
                            .is_ok_and(|cell| cell != Cell::Missing)
                    }
                    _ => false,
                };
            if !is_sound {
                return Ok(false);
            }
        }
        sink.pass_over(table, years, rows as u64);
        Ok(true)
    }

    fn read_rows(
        &mut self,
        readers: &mut [ColumnReader],
        rows: Range<usize>,
        group_rows: usize,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let file = self.file;
        let damaged = |error| damaged(&file.name, error);
        for ColumnReader { chunk, converter, .. } in &mut *readers {
            if let Some(chunk) = chunk {
                blaming(&file.name, || chunk.skip(rows.start, converter, &mut self.shared_text))
                    .map_err(damaged)?;
            }
        }
        let sizes = readers.iter().filter_map(|reader| Some(reader.stored?.uncompressed_size().max(0)));
        let bytes = sizes.fold(1, i64::saturating_add);
        let step = (BATCH_BYTES.saturating_mul(group_rows as i64) / bytes).clamp(1, BATCH_ROWS) as usize;
        for start in rows.clone().step_by(step) {
            let count = step.min(rows.end - start);
            let dropped = self.fill(readers, count)?;
            self.deliver(dropped, sink)?;
            self.first_row = self.first_row.wrapping_add(count as u64);
        }
        if rows.end == group_rows {
            let mut chunks = readers.iter_mut().filter_map(|reader| reader.chunk.as_mut());
            chunks.try_for_each(Chunk::finish).map_err(damaged)?;
        }
        Ok(())
    }

    fn fill(&mut self, readers: &mut [ColumnReader], count: usize) -> Result<Dropped> {
        let Self { file, projection, .. } = *self;
        let mut dropped = Dropped::new();
        let mut gapped = Vec::new();
        self.batch.clear();
        for (column, ColumnReader { chunk, converter, .. }) in projection.columns.iter().zip(readers) {
            let mut flaws = Flaws::default();
            let is_list = column.supply.makes_many_rows();
            let mut to = Target {
                kind: converter.kind(),
                cells: &mut self.batch.columns[column.spec.index],
                text: &mut self.batch.text,
                is_owned: true,
                flaws: &mut flaws,
            };
            match chunk {
                Some(chunk) => {
                    blaming(&file.name, || chunk.read(count, converter, &mut to, &mut self.shared_text))
                        .map_err(|error| damaged(&file.name, error))?
                }
                None => {
                    let value = file.rules.outside(&column.supply);
                    (0..count).for_each(|_| converter.value(&value, &mut to));
                }
            }
            gapped.extend((flaws.has_missing && column.is_required && !is_list).then_some(column.spec));
            dropped.extend(
                flaws.faults.into_iter().map(|(row, cause)| (row, Some(self.message(row, column, &cause)))),
            );
        }
        ensure!(
            self.batch.text.len().max(self.shared_text.len()) < i32::MAX as usize,
            "cannot read {}: a row group has over 2 GB of text in a few pages. Write it with smaller row groups",
            file.name
        );
        self.batch.keep_first(count);
        for column in gapped {
            let rows = self.batch.rows_over(&self.shared_text);
            let all = rows.iter().enumerate();
            dropped
                .extend(all.filter(|(_, row)| row.cell(column) == Cell::Missing).map(|(row, _)| (row, None)));
        }
        Ok(dropped)
    }

    fn deliver(&mut self, mut dropped: Dropped, sink: &mut dyn Sink) -> Result<()> {
        in_row_order(&mut dropped);
        match self.projection.columns.iter().find(|column| column.supply.makes_many_rows()) {
            Some(listed) => self.spread_lists(listed, &mut dropped),
            None => self.batch.remove(&Vec::from_iter(dropped.iter().map(|(row, _)| *row))),
        }
        let summary = &mut self.outcome.summary;
        for (_, message) in dropped {
            match message {
                Some(message) => summary.reject(message, self.file.rules.settings)?,
                None => summary.counts.missing += 1,
            }
        }
        let kept = self.batch.rows_over(&self.shared_text);
        summary.counts.delivered += kept.len() as u64;
        if kept.is_empty() { Ok(()) } else { sink.take(kept) }
    }

    /// Replaces each row that is not `dropped` by one for each item of its list.
    fn spread_lists(&mut self, listed: &Wanted, dropped: &mut Dropped) {
        let mut spread = Batch::new(self.projection.needs.table);
        let rows = self.batch.rows_over(&self.shared_text);
        let mut more = Dropped::new();
        let is_kept = |place: &usize| dropped.binary_search_by_key(place, |(row, _)| *row).is_err();
        for (place, row) in rows.iter().enumerate().filter(|(place, _)| is_kept(place)) {
            let list = if let Cell::Text(list) = row.cell(listed.spec) { list } else { b"" };
            let items = match self.items(listed, list) {
                Ok(items) => items,
                Err(fault) => {
                    more.push((
                        place,
                        Some(self.message(place, listed, &format!("{} {fault}", excerpt(list)))),
                    ));
                    continue;
                }
            };
            let mut cells: Vec<Cell> = items.iter().map(|item| Cell::Text(item)).collect();
            match cells.is_empty() && self.projection.is_main {
                true if listed.is_required => more.push((place, None)),
                true => cells.push(Cell::Missing),
                false => {}
            }
            for item in cells {
                for Wanted { spec, .. } in &self.projection.columns {
                    spread.push(spec, if spec.index == listed.spec.index { item } else { row.cell(spec) });
                }
                spread.keep_first(spread.length + 1);
            }
        }
        self.batch = spread;
        dropped.append(&mut more);
        in_row_order(dropped);
    }

    fn items(&self, listed: &Wanted, list: &[u8]) -> Result<Vec<Vec<u8>>, &'static str> {
        let mut items = Vec::new();
        for item in lists::items(&list.to_str_lossy())? {
            if let Cell::Text(item) =
                self.values().read(listed.spec, &Value::unicode(&item), &mut Vec::new())?
            {
                items.push(item.into());
            }
        }
        Ok(items)
    }

    fn message(&self, row: usize, column: &Wanted, cause: &str) -> String {
        let number = self.first_row.wrapping_add(row as u64);
        format!("{}, row {number}, column {}: {cause}", self.file.name, column.name)
    }

    fn values(&self) -> ValueReader<'a> {
        let rules: &'a Rules = &self.file.rules;
        ValueReader { rules, table: self.projection.needs.table, delimiter: Delimiter::COMMA }
    }
}

/// Keeps each row once, by its first entry.
fn in_row_order(dropped: &mut Dropped) {
    dropped.sort_by_key(|(row, _)| *row);
    dropped.dedup_by_key(|(row, _)| *row);
}

/// A tool that stores `2000-01-01T00:00+02:00` as a timestamp moves it to 1999, and keeps no offset.
fn warn_of_lost_offsets(column: &str) {
    crate::layers::stdio::warn(&format!(
        "{column} holds timestamps, which are read as their day in UTC. \
         If they once had another offset, store them as DATE or text to keep the day as written"
    ));
}
