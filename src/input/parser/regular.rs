//! The fast path: a run of rows with one schema, parsed a column at a time.

use super::artifacts::after_number;
use super::irregular::BYTE_ORDER_MARK;
use super::plain::{PlainCells, Window};
use super::{Context, Parsed, Parser};
use crate::layers::input::batch::{Batch, Cell};
use crate::layers::input::cells::{self, CellReader};
use crate::layers::input::definition::Format;
use crate::layers::input::dialect::{self, Dialect};
use crate::layers::input::lists;
use crate::layers::input::scanner::FieldIndex;
use crate::layers::input::schema::{Schema, Supply};
use crate::layers::input::settings::Delimiter;
use crate::layers::input::table::{ColumnSpec, Kind};
use crate::layers::input::values::{ValueReader, is_null_word};
use std::ops::Range;
use std::sync::Arc;

pub struct Run {
    /// The bytes taken.
    pub length: usize,
    /// Whether a record that must be judged by itself comes next.
    pub interrupted: bool,
}

impl Parser<'_> {
    /// Parses the leading rows of `bytes[range]` that have `schema` and are well formed.
    pub(super) fn regular_rows(
        &mut self,
        bytes: &[u8],
        range: Range<usize>,
        schema: &Arc<Schema>,
        context: &Context,
        parsed: &mut Parsed,
    ) -> Run {
        let Some(delimiter @ Delimiter::Byte(_)) = context.delimiter else {
            return Run {
                length: 0,
                interrupted: true,
            };
        };
        let dialect = self.dialect(delimiter, context);
        let mut scanned = &bytes[range.clone()];
        if dialect.escapes {
            scanned = &scanned[..dialect::before_structural_escape(scanned)];
        }
        let mut index = std::mem::take(&mut self.index);
        let width = schema.width();
        let mut rows = self.scan(&mut index, scanned, dialect, width);
        let window = Window {
            index: &index,
            bytes: &bytes[range.start..],
            base: range.start,
            width,
        };
        let target = schema.main();
        let projection = self.projections[target.table];
        let is_typed = |(column, _): (&ColumnSpec, bool)| {
            !column.kind.is_text() && matches!(target.supply(column), Supply::Field(_))
        };
        if self.rules.has_own_table {
            self.learn_names(context);
            rows = self.rows_before_own_header(window, rows, dialect);
        }
        if self.rules.format == Format::Published
            && (projection.skimmed || !projection.columns().any(is_typed))
        {
            // No cell will fail to parse, so a header has to be looked for.
            rows = (0..rows)
                .find(|&row| !window.has_number(row))
                .unwrap_or(rows);
        }
        for &field in &schema.rivals {
            rows = (0..rows)
                .find(|&row| cells::may_hold_letters(window.field(row, field)))
                .unwrap_or(rows);
        }
        if !projection.skimmed {
            rows = self.columns(window, rows, schema, dialect, parsed);
        }
        if rows > 0 {
            parsed.meet(schema);
        }
        let length = index.starts()[rows * width];
        let breaks = index.quoted_breaks().partition_point(|&at| at < length);
        parsed.lines += (rows + breaks) as u64;
        parsed.hazards.spanning_record |= breaks > 0;
        let interrupted = rows < index.line_ends() || scanned.len() < range.len();
        self.index = index;
        Run {
            length: length as usize,
            interrupted,
        }
    }

    /// Indexes `bytes`, and returns how many leading rows have `width` fields.
    fn scan(
        &mut self,
        index: &mut FieldIndex,
        bytes: &[u8],
        dialect: Dialect,
        width: usize,
    ) -> usize {
        /// A simple scan that fails is wasted, so after one this many windows go without.
        const PAUSE: u32 = 64;
        let delimiter = dialect.delimiter.as_bytes()[0];
        if self.simple_pause == 0 {
            match index.scan_simple(bytes, delimiter, width) {
                Some(rows) => return rows,
                // Most likely no line is whole, which says nothing about the lines to come.
                None if bytes.len() < 2 * super::WINDOW.start => {}
                None => self.simple_pause = PAUSE,
            }
        }
        self.simple_pause = self.simple_pause.saturating_sub(1);
        index.scan(bytes, delimiter, dialect.quoting);
        let rows = index.rows_of_width(bytes, width);
        match (delimiter, index.quoted_breaks().first()) {
            // Between tabs a quote may be plain text, and then this break ends a row.
            (b'\t', Some(&at)) => {
                rows.min((index.starts().partition_point(|&start| start <= at) - 1) / width)
            }
            _ => rows,
        }
    }

    /// Adds the first `rows` rows to their batch while they are regular, and returns how many were.
    fn columns(
        &mut self,
        window: Window,
        mut rows: usize,
        schema: &Schema,
        dialect: Dialect,
        parsed: &mut Parsed,
    ) -> usize {
        let target = schema.main();
        let projection = self.projections[target.table];
        let reader = ValueReader {
            rules: self.rules,
            table: projection.table,
            delimiter: dialect.delimiter,
        };
        let batch = &mut parsed.batches[target.table];
        let before = batch.length;
        self.incomplete_rows.clear();
        for (column, required) in projection.columns() {
            let supply = target.supply(column);
            if let Supply::Field(field) | Supply::List(field) = *supply {
                let plain = PlainCells {
                    window,
                    field,
                    column,
                    reader: CellReader {
                        settings: self.settings,
                        delimiter: dialect.delimiter,
                    },
                    dialect,
                    hints: &self.rules.hints,
                    is_list: supply.makes_many_rows(),
                };
                rows = self.column(plain, reader, rows, required, batch);
                continue;
            }
            match reader.read(column, &self.rules.outside(supply), &mut self.decoded) {
                Ok(Cell::Missing) if required => rows = 0,
                Ok(cell) => batch.push_repeated(column, cell, rows),
                Err(_) => rows = 0,
            }
        }
        batch.keep_first(before + rows);
        parsed.counts.missing += self.drop_incomplete(rows, before, batch);
        rows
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
    fn column(
        &mut self,
        plain: PlainCells,
        reader: ValueReader,
        rows: usize,
        required: bool,
        batch: &mut Batch,
    ) -> usize {
        let PlainCells {
            window,
            column,
            dialect,
            ..
        } = plain;
        let mut row = 0;
        loop {
            row = plain.push(row..rows, &mut self.days, &mut batch.columns[column.index]);
            if row == rows {
                return rows;
            }
            let field = window.field(row, plain.field);
            let is_marked = plain.field == 0
                && (field.starts_with(BYTE_ORDER_MARK) || after_number(field).is_some());
            if is_marked
                || column.kind != Kind::Text && memchr::memchr2(b'\n', b'\r', field).is_some()
            {
                return row;
            }
            let content = dialect.content_in(field, &mut self.unquoted);
            if plain.is_list && lists::needs_care(content) {
                return row;
            }
            match reader.read_content(column, content, self.settings, &mut self.decoded) {
                Err(_) => return row,
                Ok(cell) if !column.is_stamp && cells::is_suspect(cell) => return row,
                Ok(Cell::Missing) if !window.has_number(row) => return row,
                Ok(Cell::Text(text)) if is_null_word(text) => return row,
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
