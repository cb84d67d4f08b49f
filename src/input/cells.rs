//! One field as a typed cell, in any form that is accepted.

use super::batch::Cell;
use super::date_forms;
use super::dates::Time;
use super::encoding;
use super::numbers::{self, Fault, Notation};
use super::settings::{DateOrder, Delimiter, InputSettings};
use super::table::{ColumnSpec, Kind};
use bstr::ByteSlice;

use std::borrow::Cow;

/// Reads the cells of one dialect.
#[derive(Debug, Clone, Copy)]
pub struct CellReader<'s> {
    pub settings: &'s InputSettings,
    pub delimiter: Delimiter,
}

impl CellReader<'_> {
    pub fn notation(&self, kind: Kind) -> Notation {
        let usually_whole = kind != Kind::Decimal;
        Notation {
            mark: self.settings.decimal_mark,
            delimiter: self.delimiter,
            usually_whole,
        }
    }

    /// As [`Self::read`], with the rules of one particular column.
    pub fn read_column<'a>(
        &self,
        column: &ColumnSpec,
        content: &'a [u8],
        scratch: &'a mut Vec<u8>,
    ) -> Result<Cell<'a>, Fault> {
        if self.takes_digits_as_seconds(column)
            && let Ok(seconds @ 0..10_000_000_000) =
                numbers::integer(trimmed(content), self.notation(column.kind))
        {
            return Ok(Cell::Time(Time(seconds)));
        }
        self.read(column.kind, content, scratch)
    }

    pub fn takes_digits_as_seconds(&self, column: &ColumnSpec) -> bool {
        column.is_stamp && self.settings.date_order != Some(DateOrder::YearFirst)
    }

    /// Reads a field's content, which has lost its quotes. Text that must change goes to `scratch`.
    pub fn read<'a>(
        &self,
        kind: Kind,
        content: &'a [u8],
        scratch: &'a mut Vec<u8>,
    ) -> Result<Cell<'a>, Fault> {
        if kind.is_text() {
            return self.text(kind, content, scratch);
        }
        let cell = trimmed(content);
        let notation = self.notation(kind);
        let order = self.settings.date_order;
        Ok(match kind {
            _ if numbers::is_missing(cell) => Cell::Missing,
            Kind::Decimal | Kind::Money => Cell::Decimal(numbers::decimal(cell, notation)?),
            Kind::Time => Cell::Time(date_forms::time(cell, order, notation)?),
            Kind::Date => Cell::Date(date_forms::day(cell, order, notation)?),
            _ => match numbers::integer(cell, notation)? {
                ..0 if kind == Kind::Count => return Err("is a negative count"),
                value => Cell::Integer(value),
            },
        })
    }

    fn text<'a>(
        &self,
        kind: Kind,
        content: &'a [u8],
        scratch: &'a mut Vec<u8>,
    ) -> Result<Cell<'a>, Fault> {
        let mut text = content;
        if !is_plain(content) {
            let decoded = self.decode(content)?;
            scratch.clear();
            let keeps = self.settings.keep_breaks && matches!(kind, Kind::Name | Kind::Text);
            let is_break = |byte| matches!(byte, b'\t' | b'\r' | b'\n') && !keeps;
            scratch.extend(
                decoded
                    .bytes()
                    .map(|byte| if is_break(byte) { b' ' } else { byte }),
            );
            text = scratch;
            if matches!(kind, Kind::Key | Kind::Label) && text.iter().any(|&byte| byte < b' ') {
                return Err("holds a control character");
            }
        }
        if kind != Kind::Text {
            text = trimmed(text);
        }
        match kind {
            _ if text == b"\\N" || text.is_empty() && kind != Kind::Text => Ok(Cell::Missing),
            Kind::Label if is_number(text) => {
                Err("is a number, not a name: the row may be cut short")
            }
            _ => Ok(Cell::Text(text)),
        }
    }

    pub fn decode<'a>(&self, content: &'a [u8]) -> Result<Cow<'a, str>, Fault> {
        encoding::decode_cell(content, self.settings.encoding)
    }
}

/// Whether a cell, though sound, is more likely another column's: a score read as a time lands in 1970.
#[inline]
pub fn is_suspect(cell: Cell) -> bool {
    matches!(cell, Cell::Time(time) if (0..100_000).contains(&time.0))
}

/// Whether `text` is ASCII without control characters.
#[inline]
pub fn is_plain(text: &[u8]) -> bool {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // The top bit is set in a byte outside ASCII, and by the subtraction in the first below a space.
    let odd = |bytes: &[u8; 8]| {
        u64::from_le_bytes(*bytes) | u64::from_le_bytes(*bytes).wrapping_sub(ONES * 0x20)
    };
    // The last bytes overlap those before, so that none is looked at by itself.
    let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) else {
        return text.iter().all(|&byte| byte as i8 >= b' ' as i8);
    };
    let mut all = odd(first) | odd(last);
    if text.len() > 16 {
        all = text
            .as_chunks()
            .0
            .iter()
            .fold(all, |all, bytes| all | odd(bytes));
    }
    all & (ONES * 0x80) == 0
}

/// Whether `text` has a letter, or any byte outside ASCII.
#[inline]
pub(super) fn may_hold_letters(text: &[u8]) -> bool {
    text.iter()
        .any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
}

/// Whether `text` has digits and otherwise only what numbers are written with.
pub fn is_number(text: &[u8]) -> bool {
    let text = trimmed(text);
    text.iter().any(u8::is_ascii_digit) && text.iter().all(|byte| b"0123456789.,+-".contains(byte))
}

/// Without white space at either end, the no-break space included.
pub fn trimmed(text: &[u8]) -> &[u8] {
    let is_ink = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_ink(text.first()) && is_ink(text.last()) {
        return text;
    }
    match text.to_str() {
        Ok(text) => text.trim().as_bytes(),
        Err(_) => {
            let is_kept = |byte: &u8| !byte.is_ascii_whitespace() && *byte != 0xa0;
            let start = text.iter().position(is_kept).unwrap_or(text.len());
            &text[start
                ..text
                    .iter()
                    .rposition(is_kept)
                    .map_or(start, |last| last + 1)]
        }
    }
}

/// A field's content: without its quotes, and with doubled quotes made single in `scratch`.
#[inline]
pub fn unquoted<'a>(field: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
    let [b'"', content @ .., b'"'] = field else {
        return field;
    };
    if memchr::memchr(b'"', content).is_none() {
        return content;
    }
    scratch.clear();
    let mut rest = content;
    while let Some(quote) = memchr::memchr(b'"', rest) {
        scratch.extend_from_slice(&rest[..=quote]);
        rest = rest.get(quote + 2..).unwrap_or_default();
    }
    scratch.extend_from_slice(rest);
    scratch
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_plain_just_if_each_byte_is() {
        for length in 0..40 {
            assert!(is_plain(&vec![b' '; length]));
            for (at, byte) in (0..length).flat_map(|at| (0..=u8::MAX).map(move |byte| (at, byte))) {
                let mut text = vec![b' '; length];
                text[at] = byte;
                assert_eq!(is_plain(&text), (b' '..0x80).contains(&byte), "{text:?}");
            }
        }
    }
}
