//! A JSON object for each row.

use super::harmless::steers;
use super::value::{Column, Value, items};

pub fn push_row(columns: &[Column], row: &[Value], line: &mut String) {
    line.push('{');
    for (place, (column, value)) in columns.iter().zip(row).enumerate() {
        if place > 0 {
            line.push(',');
        }
        push_json(column.name.as_str().into(), line);
        line.push(':');
        match value {
            Value::Missing => line.push_str("null"),
            Value::Number(number) => line.push_str(&number.to_string()),
            Value::Text(text) => push_json(text.as_ref().into(), line),
            Value::List(list) => push_json(items(list).into(), line),
        }
    }
    line.push('}');
}

/// JSON itself asks for escapes only below the space, which leaves some codes that a terminal obeys.
fn push_json(value: serde_json::Value, line: &mut String) {
    for character in value.to_string().chars() {
        if steers(character) {
            line.push_str(&format!("\\u{:04x}", u32::from(character)));
        } else {
            line.push(character);
        }
    }
}
