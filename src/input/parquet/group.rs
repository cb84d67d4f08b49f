//! One row group, handed to a sink in batches that stay in the processor's cache.

use super::column::{Chunk, ColumnReader};
use super::convert::{Converter, Flaws, Target};
use super::file::{OpenFile, damaged};
use super::filter::Filter;
use super::mapping::{TableMapping, Wanted};
use super::panics::blaming;
use crate::layers::input::evidence::Doubts;
use crate::layers::input::rules::Rules;
use crate::layers::input::values::{Value, ValueReader};
use crate::layers::input::{Batch, Cell, Delimiter, Reading, Sink, Summary, excerpt, lists};
use anyhow::{Context, Result, ensure};
use bstr::ByteSlice;
use parquet::errors::ParquetError;
use std::ops::{Range, RangeInclusive};

const BATCH_ROWS: i64 = 2048;
/// A smaller batch is more often without a wanted year.
const FILTERED_BATCH_ROWS: i64 = 768;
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
        Self {
            group,
            number: 0,
            of: 1,
        }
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
    file.bytes
        .check()
        .with_context(|| format!("cannot read {}", file.name))?;
    outcome
}

fn read_unchecked(file: &OpenFile, part: Part, sink: &mut dyn Sink) -> Result<Outcome> {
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

/// The rows of a batch that are left out. Malformed ones come with a message; the others lack a required value.
type Dropped = Vec<(usize, Option<String>)>;

impl<'a> GroupReader<'a> {
    fn read(&mut self, part: Part, group_rows: usize, sink: &mut dyn Sink) -> Result<()> {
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
            self.outcome.doubts.null_word |= converter.has_null_word;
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
        let open = |column: &Wanted| {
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

    fn skip(
        &mut self,
        ColumnReader {
            chunk, converter, ..
        }: &mut ColumnReader,
        rows: usize,
    ) -> Result<()> {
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
        let mut dropped = Dropped::new();
        let mut gapped = Vec::new();
        self.batch.clear();
        if let Some(filter) = filter {
            let column = &columns[filter.place];
            let is_whole = !self.fill(column, &mut readers[filter.place], count, &mut dropped)?;
            let cells = &self.batch.columns[column.spec.index].wholes;
            if is_whole && let Some(years) = filter.unwanted_among(cells) {
                others
                    .into_iter()
                    .try_for_each(|place| self.skip(&mut readers[place], count))?;
                self.pass_over(years, count, sink);
                return Ok(());
            }
            gapped.extend((!is_whole).then_some(column));
        }
        for place in others {
            if self.fill(&columns[place], &mut readers[place], count, &mut dropped)? {
                gapped.push(&columns[place]);
            }
        }
        ensure!(
            self.batch.text.len().max(self.shared_text.len()) < i32::MAX as usize,
            "cannot read {}: a row group has over 2 GB of text in a few pages. Write it with smaller row groups",
            self.file.name
        );
        self.batch.keep_first(count);
        for column in gapped
            .iter()
            .filter(|column| column.is_required && !column.supply.makes_many_rows())
        {
            let rows = self.batch.rows_over(&self.shared_text);
            let lacking = rows
                .iter()
                .enumerate()
                .filter(|(_, row)| row.cell(column.spec) == Cell::Missing);
            dropped.extend(lacking.map(|(row, _)| (row, None)));
        }
        self.deliver(dropped, sink)
    }

    /// Reads one column of the batch, and says whether a cell may be missing.
    fn fill(
        &mut self,
        column: &Wanted,
        ColumnReader {
            chunk, converter, ..
        }: &mut ColumnReader,
        count: usize,
        dropped: &mut Dropped,
    ) -> Result<bool> {
        let file = self.file;
        let mut flaws = Flaws::default();
        let mut to = Target {
            kind: converter.kind(),
            cells: &mut self.batch.columns[column.spec.index],
            text: &mut self.batch.text,
            is_owned: true,
            flaws: &mut flaws,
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
        dropped.extend(
            flaws
                .faults
                .into_iter()
                .map(|(row, cause)| (row, Some(self.message(row, column, &cause)))),
        );
        Ok(flaws.has_missing)
    }

    fn deliver(&mut self, mut dropped: Dropped, sink: &mut dyn Sink) -> Result<()> {
        in_row_order(&mut dropped);
        match self
            .mapping
            .columns
            .iter()
            .find(|column| column.supply.makes_many_rows())
        {
            Some(listed) => self.spread_lists(listed, &mut dropped),
            None => self
                .batch
                .remove(&Vec::from_iter(dropped.iter().map(|(row, _)| *row))),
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
        if kept.is_empty() {
            Ok(())
        } else {
            sink.take(kept)
        }
    }

    /// Replaces each row that is not `dropped` by one for each item of its list.
    fn spread_lists(&mut self, listed: &Wanted, dropped: &mut Dropped) {
        let mut spread = Batch::new(self.mapping.projection.table);
        let rows = self.batch.rows_over(&self.shared_text);
        let mut more = Dropped::new();
        let is_kept = |place: &usize| {
            dropped
                .binary_search_by_key(place, |(row, _)| *row)
                .is_err()
        };
        for (place, row) in rows.iter().enumerate().filter(|(place, _)| is_kept(place)) {
            let list = if let Cell::Text(list) = row.cell(listed.spec) {
                list
            } else {
                b""
            };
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
            match cells.is_empty() && self.mapping.is_main {
                true if listed.is_required => more.push((place, None)),
                true => cells.push(Cell::Missing),
                false => {}
            }
            for item in cells {
                for Wanted { spec, .. } in &self.mapping.columns {
                    spread.push(
                        spec,
                        if spec.index == listed.spec.index {
                            item
                        } else {
                            row.cell(spec)
                        },
                    );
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
                self.values()
                    .read(listed.spec, &Value::unicode(&item), &mut Vec::new())?
            {
                items.push(item.into());
            }
        }
        Ok(items)
    }

    fn message(&self, row: usize, column: &Wanted, cause: &str) -> String {
        let number = self.first_row.wrapping_add(row as u64);
        format!(
            "{}, row {number}, column {}: {cause}",
            self.file.name, column.name
        )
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
