//! A field of any format as a typed cell, under the user's hints and the table's quirks.

use super::cells::{CellReader, trimmed};
use super::date_forms::{self, TWO_DIGIT_YEAR};
use super::numbers::Fault;
use super::published::Quirk;
use super::rules::Rules;
use super::{Cell, ColumnSpec, Delimiter, InputSettings, Kind, Table, Time};
use crate::layers::exact::Decimal;
use std::borrow::Cow;

/// A field without its quotes and escapes.
#[derive(Debug, Clone)]
pub enum Value<'a> {
    /// In the file's encoding.
    Written(Cow<'a, [u8]>),
    Unicode(Cow<'a, [u8]>),
    /// As programs write them.
    Number(&'a [u8]),
    /// A JSON list or object.
    Nested(&'a [u8]),
    /// JSON's `null`, or a key that is left out. As a text it is empty.
    Null,
    Missing,
    Faulty(&'a [u8], Fault),
}

impl<'a> Value<'a> {
    pub fn unicode(text: &'a str) -> Self {
        Self::Unicode(text.as_bytes().into())
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Written(bytes) | Self::Unicode(bytes) => bytes,
            Self::Number(bytes) | Self::Nested(bytes) | Self::Faulty(bytes, _) => bytes,
            Self::Null | Self::Missing => b"",
        }
    }
}

#[derive(Clone, Copy)]
pub struct ValueReader<'r> {
    pub rules: &'r Rules<'r>,
    pub table: &'static Table,
    pub delimiter: Delimiter,
}

impl<'r> ValueReader<'r> {
    /// Text that must change goes to `scratch`.
    #[inline]
    pub fn read<'a>(
        &self,
        column: &ColumnSpec,
        value: &'a Value,
        scratch: &'a mut Vec<u8>,
    ) -> Result<Cell<'a>, Fault> {
        let (content, settings) = match value {
            Value::Written(content) => (&content[..], self.rules.settings),
            Value::Unicode(content) => (&content[..], &self.rules.for_unicode),
            Value::Number(content) => (*content, &self.rules.for_numbers),
            Value::Nested(_) => return Err("is a list or an object, not one value"),
            Value::Null if column.kind == Kind::Text => return Ok(Cell::Text(b"")),
            Value::Null | Value::Missing => return Ok(Cell::Missing),
            Value::Faulty(_, fault) => return Err(fault),
        };
        self.read_content(column, content, settings, scratch)
    }

    pub fn read_content<'a>(
        &self,
        column: &ColumnSpec,
        content: &'a [u8],
        settings: &InputSettings,
        scratch: &'a mut Vec<u8>,
    ) -> Result<Cell<'a>, Fault> {
        if self.is_null(content) {
            return Ok(Cell::Missing);
        }
        let cells = CellReader {
            settings,
            delimiter: self.delimiter,
        };
        if column.kind.is_text() {
            return cells.read(column.kind, content, scratch);
        }
        if let Some(cell) = usual(column.kind, content, cells) {
            return Ok(cell);
        }
        let read = |content: &[u8]| {
            Ok(owned(cells.read_column(
                column,
                content,
                &mut Vec::new(),
            )?))
        };
        read(content).or_else(|fault| read(&self.mended(column, trimmed(content), fault)?))
    }

    pub fn is_null(&self, content: &[u8]) -> bool {
        !self.rules.hints.nulls.is_empty() && self.rules.hints.is_null(trimmed(content))
    }

    /// A cell that has `fault` as it stands, in a form that may not.
    fn mended(&self, column: &ColumnSpec, cell: &[u8], fault: Fault) -> Result<Vec<u8>, Fault> {
        if let Some(century) = self.rules.hints.century.filter(|_| fault == TWO_DIGIT_YEAR) {
            return date_forms::with_century(cell, self.rules.settings.date_order, century);
        }
        let (minus, unsigned) = cell.split_at(usize::from(cell.starts_with(b"-")));
        let amount = self
            .rules
            .hints
            .catalog
            .quirks(self.table)
            .find_map(|quirk| match quirk {
                Quirk::Currency(sign) if column.kind == Kind::Decimal => {
                    unsigned.strip_prefix(sign.as_bytes())
                }
                _ => None,
            });
        amount
            .filter(|amount| !amount.is_empty())
            .map(|amount| [minus, trimmed(amount)].concat())
            .ok_or(fault)
    }
}

/// A cell that is not text borrows nothing.
fn owned(cell: Cell) -> Cell<'static> {
    match cell {
        Cell::Integer(value) => Cell::Integer(value),
        Cell::Decimal(value) => Cell::Decimal(value),
        Cell::Time(time) => Cell::Time(time),
        Cell::Date(day) => Cell::Date(day),
        Cell::Missing | Cell::Text(_) => Cell::Missing,
    }
}

/// The forms that most numbers have, and that only one reading fits.
#[inline]
fn usual(kind: Kind, content: &[u8], cells: CellReader) -> Option<Cell<'static>> {
    let whole = || {
        let add = |sum: i64, byte: &u8| {
            byte.is_ascii_digit()
                .then(|| sum * 10 + i64::from(byte - b'0'))
        };
        content.iter().try_fold(0, add)
    };
    match (kind, content.len()) {
        (Kind::Integer | Kind::Count, 1..=18) => whole().map(Cell::Integer),
        (Kind::Time, 9 | 10) => whole().map(|seconds| Cell::Time(Time(seconds))),
        (Kind::Time, 13) if content[0] != b'0' => {
            whole().map(|thousandths| Cell::Time(Time(thousandths / 1000)))
        }
        (Kind::Decimal | Kind::Money, 1..=18) if cells.notation(kind).point_is_decimal() => {
            Decimal::read(content).map(Cell::Decimal)
        }
        _ => None,
    }
}

/// Whether a text is how Sqoop and SQL shells write a missing value.
#[inline]
pub fn is_null_word(text: &[u8]) -> bool {
    text == b"null" || text == b"NULL"
}
