//! The fast path: a run of rows with one layout, parsed a column at a time.

use super::plain::{PlainCells, Window};
use super::{Context, Parsed, Parser};
use crate::input::batch::{Batch, Cell};
use crate::input::cells::{self, CellReader};
use crate::input::layout::Layout;
use crate::input::scanner::FieldIndex;
use crate::input::settings::Delimiter;
use crate::input::table::{ColumnSpec, Kind};
use std::ops::Range;

pub struct Run {
    /// The bytes taken.
    pub length: usize,
    /// Whether a record that must be judged by itself comes next.
    pub interrupted: bool,
}

impl Parser<'_> {
    /// Parses the leading rows of `bytes[range]` that have `layout` and are well formed.
    pub(super) fn regular_rows(
        &mut self,
        bytes: &[u8],
        range: Range<usize>,
        layout: &Layout,
        context: &Context,
        parsed: &mut Parsed,
    ) -> Run {
        let Some(delimiter @ Delimiter::Byte(byte)) = context.delimiter else {
            return Run { length: 0, interrupted: true };
        };
        let (mut index, width) = (std::mem::take(&mut self.index), layout.width());
        let mut rows = self.scan(&mut index, &bytes[range.clone()], byte, width);
        let window = Window { index: &index, bytes: &bytes[range.start..], base: range.start, width };
        let needs = self.needs[layout.table];
        let is_typed = |(column, _): (&ColumnSpec, bool)| {
            !column.kind.is_text() && layout.fields[column.index].is_some()
        };
        if needs.skimmed || !needs.columns().any(is_typed) {
            // No cell will fail to parse, so a header has to be looked for.
            rows = (0..rows).find(|&row| !window.has_number(row)).unwrap_or(rows);
        }
        if !needs.skimmed {
            let reader = CellReader { settings: self.settings, delimiter };
            let batch = &mut parsed.batches[layout.table];
            let before = batch.length;
            self.incomplete_rows.clear();
            for (column, required) in needs.columns() {
                match layout.fields[column.index] {
                    None => (0..rows).for_each(|_| batch.push(column, Cell::Missing)),
                    Some(field) => {
                        rows =
                            self.column(PlainCells { window, field, column, reader }, rows, required, batch)
                    }
                }
            }
            batch.keep_first(before + rows);
            parsed.counts.missing += self.drop_incomplete(rows, before, batch);
        }
        let length = index.starts()[rows * width];
        let breaks = index.quoted_breaks().partition_point(|&at| at < length);
        parsed.lines += (rows + breaks) as u64;
        parsed.hazards.spanning_record |= breaks > 0;
        let interrupted = rows < index.line_ends();
        self.index = index;
        Run { length: length as usize, interrupted }
    }

    /// Indexes `bytes`, and returns how many leading rows have `width` fields.
    fn scan(&mut self, index: &mut FieldIndex, bytes: &[u8], delimiter: u8, width: usize) -> usize {
        /// A simple scan that fails is wasted, so after one this many windows go without.
        const PAUSE: u32 = 64;
        if self.simple_pause == 0 {
            match index.scan_simple(bytes, delimiter, width) {
                Some(rows) => return rows,
                // Most likely no line is whole, which says nothing about the lines to come.
                None if bytes.len() < 2 * super::WINDOW.start => {}
                None => self.simple_pause = PAUSE,
            }
        }
        self.simple_pause = self.simple_pause.saturating_sub(1);
        index.scan(bytes, delimiter, self.settings.quoting);
        let rows = index.rows_of_width(bytes, width);
        match (delimiter, index.quoted_breaks().first()) {
            // Between tabs a quote may be plain text, and then this break ends a row.
            (b'\t', Some(&at)) => {
                rows.min((index.starts().partition_point(|&start| start <= at) - 1) / width)
            }
            _ => rows,
        }
    }

    fn drop_incomplete(&mut self, rows: usize, before: usize, batch: &mut Batch) -> u64 {
        let dropped = &mut self.incomplete_rows;
        dropped.retain(|&row| row < rows);
        dropped.sort_unstable();
        dropped.dedup();
        dropped.iter_mut().for_each(|row| *row += before);
        batch.remove(dropped);
        dropped.len() as u64
    }

    /// Parses a column's first `rows` cells, and returns how many rows can still be regular.
    fn column(&mut self, plain: PlainCells, rows: usize, required: bool, batch: &mut Batch) -> usize {
        let PlainCells { window, column, reader, .. } = plain;
        let mut row = 0;
        loop {
            row = plain.push(row..rows, &mut self.days, &mut batch.columns[column.index]);
            if row == rows {
                return rows;
            }
            let field = window.field(row, plain.field);
            let is_marked = plain.field == 0 && field.starts_with(super::irregular::BYTE_ORDER_MARK);
            if is_marked || column.kind != Kind::Text && memchr::memchr2(b'\n', b'\r', field).is_some() {
                return row;
            }
            let content =
                if self.settings.quoting { cells::unquoted(field, &mut self.unquoted) } else { field };
            match reader.read_column(column, content, &mut self.decoded) {
                Err(_) => return row,
                Ok(cell) if !column.is_stamp && cells::is_suspect(cell) => return row,
                Ok(Cell::Missing) if !window.has_number(row) => return row,
                Ok(cell) => {
                    if required && cell == Cell::Missing {
                        self.incomplete_rows.push(row);
                    }
                    batch.push(column, cell);
                }
            }
            row += 1;
        }
    }
}
