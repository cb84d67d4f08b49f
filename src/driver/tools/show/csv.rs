//! CSV that a spreadsheet can open, as `convert --spreadsheet` writes it.

use super::harmless::harmless;
use super::value::{Column, Value};
use crate::layers::driver::tools::spreadsheet::{BYTE_ORDER_MARK, formula_guard, is_plain_name};

pub fn header(columns: &[Column]) -> String {
    let mut line = String::from(BYTE_ORDER_MARK);
    for (place, column) in columns.iter().enumerate() {
        if place > 0 {
            line.push(',');
        }
        if is_plain_name(&column.name) {
            line.push_str(&column.name);
        } else {
            push_text(&column.name, &mut line);
        }
    }
    line + "\n"
}

pub fn push_row(_: &[Column], row: &[Value], line: &mut String) {
    for (place, value) in row.iter().enumerate() {
        if place > 0 {
            line.push(',');
        }
        match value {
            Value::Missing => {}
            Value::Number(_) => line.push_str(value.printed()),
            Value::Text(text) | Value::List(text) => push_text(text, line),
        }
    }
}

/// Quoted always: a spreadsheet may split at semicolons, and find a formula after one.
fn push_text(text: &str, line: &mut String) {
    let text = harmless(text);
    line.push('"');
    line.push_str(formula_guard(text.as_bytes()));
    line.push_str(&text.replace('"', "\"\""));
    line.push('"');
}
