//! The fast path: a run of rows with one layout, parsed a column at a time.

use super::{Context, Parsed, Parser};
use crate::input::batch::{Batch, Cell, Span};
use crate::input::cells::{self, CellReader};
use crate::input::date_forms::MILLISECONDS_FROM;
use crate::input::digits;
use crate::input::layout::Layout;
use crate::input::settings::Delimiter;
use crate::input::table::{ColumnSpec, Kind};
use std::ops::Range;

pub struct Run {
    /// The bytes taken.
    pub length: usize,
    /// Whether a record that must be judged by itself comes next.
    pub interrupted: bool,
}

/// Where one column's fields are.
#[derive(Clone, Copy)]
struct Fields<'a> {
    /// The whole stretch: reading a word at a time looks past a field's end.
    bytes: &'a [u8],
    /// Where the scanned window begins in `bytes`.
    base: usize,
    starts: &'a [u32],
    width: usize,
    field: usize,
}

impl Fields<'_> {
    /// The start and length of the field in `row`.
    #[inline(always)]
    fn at(&self, row: usize) -> (usize, usize) {
        let at = row * self.width + self.field;
        let pair = &self.starts[at..at + 2];
        let (start, mut length) = (self.base + pair[0] as usize, (pair[1] - pair[0] - 1) as usize);
        if self.field + 1 == self.width && length > 0 && self.bytes[start + length - 1] == b'\r' {
            length -= 1;
        }
        (start, length)
    }

    /// Pushes what `read` makes of the fields in `rows`, and returns the first row it refuses.
    #[inline(always)]
    fn fill<T: Copy>(
        self,
        rows: Range<usize>,
        out: &mut Vec<T>,
        blank: T,
        mut read: impl FnMut(usize, usize) -> Option<T>,
    ) -> usize {
        // Growing in steps bounds the waste when every other cell is refused.
        let (mut row, mut step) = (rows.start, 8);
        while row < rows.end {
            let filled = out.len();
            out.resize(filled + step.min(rows.end - row), blank);
            for (done, slot) in out[filled..].iter_mut().enumerate() {
                let (start, length) = self.at(row + done);
                let Some(value) = read(start, length) else {
                    out.truncate(filled + done);
                    return row + done;
                };
                *slot = value;
            }
            row += out.len() - filled;
            step *= 16;
        }
        row
    }

    /// Whether some field of `row` looks like a number, as none of a header's do.
    fn has_number(self, row: usize) -> bool {
        (0..self.width).any(|field| {
            let (start, length) = Fields { field, ..self }.at(row);
            match self.bytes[start..start + length] {
                [first, .., last] | [first @ last] if first.is_ascii_digit() && last.is_ascii_digit() => true,
                [b'"', first, .., b'"'] => {
                    first.is_ascii_digit() && self.bytes[start + length - 2].is_ascii_digit()
                }
                _ => false,
            }
        })
    }
}

impl Parser<'_> {
    /// Parses the leading rows of `bytes[window]` that have `layout` and are well formed.
    pub(super) fn regular_rows(
        &mut self,
        bytes: &[u8],
        window: Range<usize>,
        layout: &Layout,
        context: &Context,
        parsed: &mut Parsed,
    ) -> Run {
        let Some(delimiter @ Delimiter::Byte(byte)) = context.delimiter else {
            return Run { length: 0, interrupted: true };
        };
        let mut index = std::mem::take(&mut self.index);
        index.scan(&bytes[window.clone()], byte, self.settings.quoting);
        let (starts, width) = (index.starts(), layout.width());
        let mut rows = rows_of_width(&bytes[window.clone()], starts, width, index.line_ends());
        if let (Delimiter::TAB, Some(&at)) = (delimiter, index.quoted_breaks().first()) {
            // Between tabs a quote may be plain text, and then this break ends a row.
            rows = rows.min((starts.partition_point(|&start| start <= at) - 1) / width);
        }
        let fields = Fields { bytes, base: window.start, starts, width, field: 0 };
        let needs = self.needs[layout.table];
        let is_typed = |(column, _): (&ColumnSpec, bool)| {
            !column.kind.is_text() && layout.fields[column.index].is_some()
        };
        if needs.skimmed || !needs.columns().any(is_typed) {
            // No cell will fail to parse, so a header has to be looked for.
            rows = (0..rows).find(|&row| !fields.has_number(row)).unwrap_or(rows);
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
                        let fields = Fields { field, ..fields };
                        rows = self.column(fields, rows, (column, required), reader, index.is_plain(), batch);
                    }
                }
            }
            batch.keep_first(before + rows);
            parsed.counts.missing += self.drop_incomplete(rows, before, batch);
        }
        let length = starts[rows * width];
        parsed.lines += (rows + index.quoted_breaks().partition_point(|&at| at < length)) as u64;
        let interrupted = rows < index.line_ends();
        self.index = index;
        Run { length: length as usize, interrupted }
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
        fields: Fields,
        rows: usize,
        (column, required): (&ColumnSpec, bool),
        reader: CellReader,
        plain: bool,
        batch: &mut Batch,
    ) -> usize {
        let mut row = 0;
        loop {
            row = self.plain_cells(fields, row..rows, column, reader, plain, batch);
            if row == rows {
                return rows;
            }
            let (start, length) = fields.at(row);
            let field = &fields.bytes[start..start + length];
            let is_marked = fields.field == 0 && field.starts_with(super::irregular::BYTE_ORDER_MARK);
            if is_marked || column.kind != Kind::Text && memchr::memchr2(b'\n', b'\r', field).is_some() {
                return row;
            }
            let content =
                if self.settings.quoting { cells::unquoted(field, &mut self.unquoted) } else { field };
            match reader.read(column.kind, content, &mut self.decoded) {
                Err(_) => return row,
                Ok(Cell::Missing) if !fields.has_number(row) => return row,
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

    /// Parses cells while they are in the commonest form, and returns the first row that is not.
    fn plain_cells(
        &mut self,
        fields: Fields,
        rows: Range<usize>,
        column: &ColumnSpec,
        reader: CellReader,
        plain: bool,
        batch: &mut Batch,
    ) -> usize {
        let (bytes, cells) = (fields.bytes, &mut batch.columns[column.index]);
        let whole = |start, length| digits::whole(bytes, start, length);
        let zero = crate::exact::Decimal::ZERO;
        match column.kind {
            Kind::Integer | Kind::Count => fields.fill(rows, &mut cells.wholes, 0, whole),
            Kind::Time => fields.fill(rows, &mut cells.wholes, 0, |start, length| {
                // Eight digits could also be a date.
                whole(start, length).filter(|&seconds| length != 8 && seconds < MILLISECONDS_FROM)
            }),
            Kind::Date => fields.fill(rows, &mut cells.wholes, 0, |start, length| {
                Some(self.days.read(&bytes[start..start + length])?.code())
            }),
            Kind::Decimal | Kind::Money if !reader.notation(column.kind).point_is_decimal() => rows.start,
            Kind::Decimal | Kind::Money => {
                let rating = |start, length| digits::rating(bytes, start, length);
                let row = fields.fill(rows.clone(), &mut cells.decimals, zero, rating);
                let decimal = |start, length| digits::decimal(bytes, start, length);
                fields.fill(row..rows.end, &mut cells.decimals, zero, decimal)
            }
            kind => fields.fill(rows, &mut cells.spans, Span::MISSING, |start, length| {
                plain_text(bytes, start, length, kind, self.settings.quoting, plain)
            }),
        }
    }
}

/// The field's text, if it can be borrowed as it stands.
#[inline(always)]
fn plain_text(
    bytes: &[u8],
    mut start: usize,
    length: usize,
    kind: Kind,
    quoting: bool,
    plain: bool,
) -> Option<Span> {
    let mut text = &bytes[start..start + length];
    if let ([b'"', content @ .., b'"'], true) = (text, quoting) {
        if memchr::memchr(b'"', content).is_some() {
            return None;
        }
        (text, start) = (content, start + 1);
    }
    let (&first, &last) = (text.first()?, text.last()?);
    let needs_care = match kind {
        Kind::Key => first == b' ' || last == b' ',
        Kind::Label => !first.is_ascii_alphabetic() || last == b' ',
        _ => false,
    };
    let is_usable = first != b'\\' && !needs_care && (plain || cells::is_plain(text));
    is_usable.then_some(Span { start: start as u32, length: text.len() as u32 })
}

/// How many leading rows have exactly `width` fields.
fn rows_of_width(bytes: &[u8], starts: &[u32], width: usize, line_ends: usize) -> usize {
    let ends_line = |start: &u32| matches!(bytes[*start as usize - 1], b'\n' | b'\r');
    let mut rows = starts[1..].chunks_exact(width);
    // If every line end is accounted for at the end of a row, none can be inside one.
    if rows.len() == line_ends && rows.clone().all(|row| ends_line(&row[width - 1])) {
        return line_ends;
    }
    let count = rows.len();
    rows.position(|row| row.iter().position(ends_line) != Some(width - 1)).unwrap_or(count)
}
