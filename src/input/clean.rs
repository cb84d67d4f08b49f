//! Typed rows written back as text that every reader, at any split, reads the same.

use super::batch::{Cell, Row};
use super::date_forms;
use super::table::{ColumnSpec, Kind};
use bstr::ByteSlice;
use std::io::Write;

/// Appends `columns` of `row` as one line of UTF-8. A column that was not read is left empty.
pub fn write_row(row: Row, columns: &[ColumnSpec], delimiter: u8, out: &mut Vec<u8>) {
    for (position, column) in columns.iter().enumerate() {
        if position > 0 {
            out.push(delimiter);
        }
        write_field(row.cell(column), column.kind, delimiter, out);
    }
    out.push(b'\n');
}

#[inline]
pub fn write_field(cell: Cell, kind: Kind, delimiter: u8, out: &mut Vec<u8>) {
    match cell {
        // An empty text is a value, so a missing one needs a mark.
        Cell::Missing if kind == Kind::Text => out.extend_from_slice(b"\\N"),
        cell => write_cell(cell, delimiter, out),
    }
}

pub fn write_cell(cell: Cell, delimiter: u8, out: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    match cell {
        Cell::Missing => {}
        Cell::Integer(value) => out.extend_from_slice(digits.format(value).as_bytes()),
        Cell::Decimal(value) => value.write(out),
        Cell::Date(day) => write!(out, "{}", day.date()).unwrap_or_default(),
        Cell::Time(time) => date_forms::write_time(time, out),
        Cell::Text(text)
            if text.find_byteset([b'"', delimiter]).is_none()
                && !text.starts_with_str("\u{feff}") =>
        {
            out.extend_from_slice(text);
        }
        Cell::Text(text) => write_quoted(text, out),
    }
}

pub fn write_quoted(text: &[u8], out: &mut Vec<u8>) {
    out.push(b'"');
    text.replace_into(b"\"", b"\"\"", out);
    out.push(b'"');
}
