//! Why a record is malformed, in words.

use super::artifacts::{OFFSET_ADVICE, after_number};
use crate::layers::input::record::QuoteFault;
use crate::layers::input::rules::Rules;
use crate::layers::input::schema::Schema;

use bstr::ByteSlice;
use std::sync::Arc;

/// A record that cannot be read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    /// Lines before it in its stretch.
    pub line: u64,
    /// Such as `7 (Score)`.
    pub column: Option<String>,
    pub cause: String,
    /// Whether `--skip-bad` gets past it.
    pub skippable: bool,
}

impl Problem {
    pub fn of_row(cause: String) -> Self {
        Self {
            line: 0,
            column: None,
            cause,
            skippable: true,
        }
    }

    /// A fault that other rows will have too.
    pub fn of_file(cause: String) -> Self {
        Self {
            skippable: false,
            ..Self::of_row(cause)
        }
    }

    pub fn of_header(cause: &str) -> Self {
        Self::of_file(format!("the header {cause}"))
    }

    pub fn of_cell(schema: &Schema, field: usize, content: &[u8], fault: &str) -> Self {
        Self::of_row(format!("{} {fault}", excerpt(content))).in_column(field, Some(schema))
    }

    pub fn of_quote(fault: QuoteFault, schema: Option<&Schema>, rest_of_line: &[u8]) -> Self {
        let text = excerpt(rest_of_line);
        let (field, cause) = match fault {
            QuoteFault::NeverClosed(field)
            | QuoteFault::TextAfterClosing {
                field,
                on_later_line: true,
            } => (
                field,
                format!("{text} has an open quote that is never closed"),
            ),
            QuoteFault::TextAfterClosing { field, .. } => (
                field,
                format!(
                    "{text} has text after its closing quote; a quote inside quotes must be doubled"
                ),
            ),
        };
        Self::of_row(cause).in_column(field, schema)
    }

    pub fn of_width(
        line: &[u8],
        width: usize,
        rules: &Rules,
        header: Option<&Arc<Schema>>,
    ) -> Self {
        let expected: Vec<&Schema> = rules.expected(header).map(|schema| &**schema).collect();
        let has_names = header.is_some() || !rules.given.is_empty();
        let alike = rules
            .hints
            .catalog
            .tables()
            .filter(|table| table.columns.len() == width);
        let alike: Vec<&str> = alike.map(|table| table.name).collect();
        let mut problem =
            Self::of_width_among(line, width, &expected, (!has_names).then_some(&alike));
        if after_number(line).is_some() && expected.iter().any(|schema| schema.width() + 1 == width)
        {
            problem.cause += &format!(". Its first field may be a byte offset: {OFFSET_ADVICE}");
        }
        problem
    }

    /// `alike` are the tables of this width, where no names say which table it is.
    fn of_width_among(
        line: &[u8],
        width: usize,
        schemas: &[&Schema],
        alike: Option<&[&str]>,
    ) -> Self {
        if line.contains(&0) {
            return Self::of_row(format!(
                "{} holds NUL bytes: it is binary, or UTF-16 joined to other text; name each file as an argument",
                excerpt(line)
            ));
        }
        if width == 1
            && ["//", "#", "```"]
                .iter()
                .any(|mark| line.starts_with_str(mark))
        {
            return Self::of_row(format!(
                "{} looks like a comment or a code fence, not a row",
                excerpt(line)
            ));
        }
        let mut widths: Vec<usize> = schemas.iter().map(|schema| schema.width()).collect();
        let nearest = schemas
            .iter()
            .min_by_key(|schema| schema.width().abs_diff(width));
        widths.sort_unstable();
        widths.dedup();
        let expected: Vec<String> = widths.iter().map(usize::to_string).collect();
        let guess = match alike {
            Some(tables @ [_, ..]) => format!(" (as {} rows do)", tables.join(" and ")),
            _ => String::new(),
        };
        let advice = match nearest {
            _ if alike.is_some() => {
                "check that this is the right table and that text with a separator is quoted, or give the layout with --columns"
            }
            Some(schema) if schema.width() < width => {
                "a separator in the text may lack quotes, or a joined file its final newline"
            }
            _ => "the row may be cut short, or a line break in the text may lack quotes",
        };
        let plural = if width == 1 { "" } else { "s" };
        let cause = format!(
            "{} has {width} field{plural}{guess}, not {}; {advice}",
            excerpt(line),
            expected.join(" or ")
        );
        Self::of_row(cause).in_column(
            nearest.map_or(0, |schema| schema.width().min(width)),
            nearest.map(|it| &**it),
        )
    }

    /// For a row that has the default number of fields by accident, under a header with another.
    pub fn of_width_under(line: &[u8], width: usize, header: &Schema) -> Self {
        Self::of_width_among(line, width, &[header], None)
    }

    pub fn of_size(line: &[u8], limit: usize) -> Self {
        let text = excerpt(line);
        Self::of_row(format!(
            "{text} starts a record longer than the limit of {limit} bytes; \
             look for an open quote or missing line ends, or raise --max-record"
        ))
    }

    fn in_column(self, field: usize, schema: Option<&Schema>) -> Self {
        let number = (field + 1).to_string();
        let column = match schema.and_then(|schema| schema.names.get(field)) {
            Some(name) if !name.is_empty() && *name != number => {
                format!("{number} ({})", name.escape_debug())
            }
            _ => number,
        };
        Self {
            column: Some(column),
            ..self
        }
    }
}

/// The start of `text` in quotes, safe to print on one line.
pub fn excerpt(text: &[u8]) -> String {
    const LONGEST: usize = 60;
    let mut shown = String::from('\'');
    for character in text.chars().take(LONGEST) {
        match character.is_control() {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    shown
        + if text.chars().nth(LONGEST).is_some() {
            "...'"
        } else {
            "'"
        }
}
