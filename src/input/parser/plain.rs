//! Cells in their commonest forms, read many at a time. `cells` reads every other form.

use crate::layers::exact::Decimal;
use crate::layers::input::batch::{Cells, Span};
use crate::layers::input::cells::{self, CellReader};
use crate::layers::input::clocks::ClockedDays;
use crate::layers::input::dialect::Dialect;
use crate::layers::input::hints::Hints;
use crate::layers::input::scanner::{ColumnFields, FieldIndex, Shape, is_plain_word};
use crate::layers::input::table::{ColumnSpec, Kind};
use crate::layers::input::values::is_null_word;
use crate::layers::input::{digits, lists};
use std::ops::Range;

/// Scanned rows of one width.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    pub index: &'a FieldIndex,
    /// From the first row to the end of the stretch: reading a word at a time looks past a field.
    pub bytes: &'a [u8],
    /// Where `bytes` begins in the stretch.
    pub base: usize,
    pub width: usize,
}

impl<'a> Window<'a> {
    #[inline]
    fn column(self, field: usize) -> ColumnFields<'a> {
        self.index.column(self.bytes, self.width, field)
    }

    #[inline]
    pub fn field(self, row: usize, field: usize) -> &'a [u8] {
        let pair = &self.index.starts()[row * self.width + field..][..2];
        let text = &self.bytes[pair[0] as usize..pair[1] as usize - 1];
        text.strip_suffix(b"\r").unwrap_or(text)
    }

    /// Whether some field of `row` looks like a number, as none of a header's do.
    #[inline]
    pub fn has_number(self, row: usize) -> bool {
        (0..self.width).any(|field| match self.field(row, field) {
            [b'"', content @ .., b'"'] | content => {
                content.first().is_some_and(u8::is_ascii_digit)
                    && content
                        .iter()
                        .all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'))
            }
        })
    }
}

/// One column of a window.
#[derive(Clone, Copy)]
pub struct PlainCells<'a> {
    pub window: Window<'a>,
    pub field: usize,
    pub column: &'a ColumnSpec,
    pub reader: CellReader<'a>,
    pub dialect: Dialect,
    pub hints: &'a Hints,
    pub is_list: bool,
}

impl PlainCells<'_> {
    /// Pushes the cells of `rows` while they are plain, and returns the first row that is not.
    pub fn push(self, rows: Range<usize>, days: &mut ClockedDays, out: &mut Cells) -> usize {
        let fields = self.window.column(self.field);
        let bytes = self.window.bytes;
        let kind = self.column.kind;
        let whole = |start, length| digits::whole(bytes, start, length);
        let integers = |shape| move |rows, out: &mut _| fields.push_integers(rows, shape, out);
        let may_be_number = |null: &String| null.bytes().any(|byte| byte.is_ascii_digit());
        let has_hints = self.dialect.escapes || !self.hints.nulls.is_empty();
        match kind {
            _ if !kind.is_text() && self.hints.nulls.iter().any(may_be_number) => rows.start,
            Kind::Integer | Kind::Count => alternate(
                fields,
                rows,
                &mut out.wholes,
                integers(Shape::UpToEightDigits),
                whole,
            ),
            // Seconds from 1973 to 2286. Fewer or more digits could be a date, or another unit.
            Kind::Time => {
                let shortest = if self.reader.takes_digits_as_seconds(self.column) {
                    1
                } else {
                    9
                };
                alternate(
                    fields,
                    rows,
                    &mut out.wholes,
                    integers(Shape::NineOrTenDigits),
                    |start, length| match whole(start, length)? {
                        milliseconds @ 1_000_000_000_000.. if length == 13 => {
                            Some(milliseconds / 1000)
                        }
                        seconds => Some(seconds).filter(|_| (shortest..=10).contains(&length)),
                    },
                )
            }
            Kind::Date => {
                let rest = fields.push_days(rows.clone(), &mut out.wholes)..rows.end;
                one_by_one(fields, rest, &mut out.wholes, move |start, length| {
                    Some(days.read(bytes.get(start..start + length)?)?.code())
                })
            }
            Kind::Decimal | Kind::Money if !self.reader.notation(kind).point_is_decimal() => {
                rows.start
            }
            // Usually whole, and the kernel for integers is several times as fast.
            Kind::Money => {
                let wholes = &mut out.wholes;
                let as_decimals = |rows, out: &mut Vec<Decimal>| {
                    let end = fields.push_integers(rows, Shape::UpToEightDigits, wholes);
                    out.extend(wholes.drain(..).map(Decimal::whole));
                    end
                };
                alternate(
                    fields,
                    rows,
                    &mut out.decimals,
                    as_decimals,
                    |start, length| digits::decimal(bytes, start, length),
                )
            }
            Kind::Decimal => {
                let decimals = |rows, out: &mut _| fields.push_decimals(rows, out);
                alternate(
                    fields,
                    rows,
                    &mut out.decimals,
                    decimals,
                    |start, length| digits::decimal(bytes, start, length),
                )
            }
            _ if has_hints || self.is_list => {
                one_by_one(fields, rows, &mut out.spans, move |start, length| {
                    let span = self.text(start, length)?;
                    let rest = &bytes[span.start as usize - self.window.base..];
                    let length = span.length as usize;
                    let means_more = has_hints && self.is_hinted(&rest[..length])
                        || self.is_list && lists::leading_needs_care(rest, length);
                    (!means_more).then_some(span)
                })
            }
            _ if self.window.index.is_simple() && kind != Kind::Label => {
                let rest =
                    fields.push_words(rows.clone(), self.window.base, &mut out.spans)..rows.end;
                one_by_one(fields, rest, &mut out.spans, move |start, length| {
                    let head = u32::from_le_bytes(*bytes.get(start..)?.first_chunk()?);
                    (length > 0 && is_plain_word(head)).then(|| self.span(start, length))
                })
            }
            _ => one_by_one(fields, rows, &mut out.spans, move |start, length| {
                self.text(start, length)
            }),
        }
    }

    #[inline(always)]
    fn span(&self, start: usize, length: usize) -> Span {
        Span {
            start: (self.window.base + start) as u32,
            length: length as u32,
        }
    }

    /// Whether a hint gives a text another meaning.
    fn is_hinted(&self, text: &[u8]) -> bool {
        self.dialect.escapes && text.contains(&b'\\') || self.hints.is_null(text.trim_ascii())
    }

    /// The field's text, if it can be borrowed as it stands.
    #[inline(always)]
    fn text(&self, mut start: usize, length: usize) -> Option<Span> {
        let mut text = &self.window.bytes[start..start + length];
        if let ([b'"', content @ .., b'"'], true) = (text, self.dialect.quoting) {
            if memchr::memchr(b'"', content).is_some() {
                return None;
            }
            text = content;
            start += 1;
        }
        let &first = text.first()?;
        let &last = text.last()?;
        let needs_care = match self.column.kind {
            Kind::Text => false,
            Kind::Label => !first.is_ascii_alphabetic() || last == b' ',
            _ => first == b' ' || last == b' ',
        };
        let is_plain = || {
            self.window.index.is_plain_within(start..start + text.len()) || cells::is_plain(text)
        };
        (first != b'\\' && !needs_care && !is_null_word(text) && is_plain())
            .then(|| self.span(start, text.len()))
    }
}

/// Pushes what `read` makes of each field, and returns the first row that it declines.
#[inline(never)]
fn one_by_one<T: Copy + Default>(
    fields: ColumnFields,
    rows: Range<usize>,
    out: &mut Vec<T>,
    mut read: impl FnMut(usize, usize) -> Option<T>,
) -> usize {
    // Growing in steps bounds the waste when every other cell is declined.
    let mut row = rows.start;
    let mut step = 16;
    while row < rows.end {
        let before = out.len();
        let wanted = step.min(rows.end - row);
        out.resize(before + wanted, T::default());
        let done = fields.fill(row, &mut out[before..], &mut read);
        out.truncate(before + done);
        if done < wanted {
            return row + done;
        }
        row += done;
        step *= 16;
    }
    row
}

/// As `one_by_one`, leaving to `kernel` all the rows that it takes.
fn alternate<T: Copy + Default>(
    fields: ColumnFields,
    mut rows: Range<usize>,
    out: &mut Vec<T>,
    mut kernel: impl FnMut(Range<usize>, &mut Vec<T>) -> usize,
    read: impl Fn(usize, usize) -> Option<T> + Copy,
) -> usize {
    let mut step = 2;
    loop {
        let start = kernel(rows.clone(), out);
        // Where the kernel gets nowhere, it is asked less and less often.
        step = if start == rows.start { step * 2 } else { 2 };
        let end = rows.end.min(start + step);
        rows.start = one_by_one(fields, start..end, out, read);
        if rows.start < end || rows.is_empty() {
            return rows.start;
        }
    }
}
