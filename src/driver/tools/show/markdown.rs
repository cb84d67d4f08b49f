//! A table in GitHub's Markdown.

use super::harmless::harmless;
use super::value::{Column, Value};

pub fn header(columns: &[Column]) -> String {
    let mut names = String::from("|");
    let mut rule = String::from("|");
    for column in columns {
        names.push(' ');
        push_text(&column.name, &mut names);
        names.push_str(" |");
        rule.push_str(if column.is_numeric() {
            " ---: |"
        } else {
            " --- |"
        });
    }
    format!("{names}\n{rule}\n")
}

pub fn push_row(_: &[Column], row: &[Value], line: &mut String) {
    line.push('|');
    for value in row {
        line.push(' ');
        match value {
            Value::Missing => {}
            Value::Number(_) => line.push_str(value.printed()),
            Value::Text(text) | Value::List(text) => push_text(text, line),
        }
        line.push_str(" |");
    }
}

/// Escapes what could end the cell, or begin HTML, emphasis, code, a link, an emoji or mathematics.
fn push_text(text: &str, line: &mut String) {
    let text = harmless(text);
    for (at, character) in text.char_indices() {
        let before = &text[..at];
        let after = &text[at + character.len_utf8()..];
        match character {
            // Not every renderer takes a backslash before these.
            '&' => line.push_str("&amp;"),
            '<' => line.push_str("&lt;"),
            '>' => line.push_str("&gt;"),
            '_' if before.ends_with(char::is_alphanumeric)
                && after.starts_with(char::is_alphanumeric) =>
            {
                line.push('_');
            }
            '.' if before.ends_with("www") => line.push_str("\\."),
            '\\' | '|' | '`' | '*' | '_' | '~' | '^' | '[' | ']' | '{' | '}' | '$' | ':' | '@' => {
                line.extend(['\\', character]);
            }
            _ => line.push(character),
        }
    }
}
