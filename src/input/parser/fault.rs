//! Why a record is malformed, in words.

use crate::input::layout::{Layout, Layouts};
use crate::input::record::QuoteFault;
use crate::input::tables;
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
        Self { line: 0, column: None, cause, skippable: true }
    }

    pub fn of_header(cause: &str) -> Self {
        Self { skippable: false, ..Self::of_row(format!("the header {cause}")) }
    }

    pub fn of_cell(layout: &Layout, field: usize, content: &[u8], fault: &str) -> Self {
        Self::of_row(format!("{} {fault}", excerpt(content))).in_column(field, Some(layout))
    }

    pub fn of_quote(fault: QuoteFault, layout: Option<&Layout>, rest_of_line: &[u8]) -> Self {
        let text = excerpt(rest_of_line);
        let (field, cause) = match fault {
            QuoteFault::NeverClosed(field) | QuoteFault::TextAfterClosing { field, on_later_line: true } => {
                (field, format!("{text} has an open quote that is never closed"))
            }
            QuoteFault::TextAfterClosing { field, .. } => (
                field,
                format!("{text} has text after its closing quote; a quote inside quotes must be doubled"),
            ),
        };
        Self::of_row(cause).in_column(field, layout)
    }

    pub fn of_width(line: &[u8], width: usize, layouts: &Layouts, header: Option<&Arc<Layout>>) -> Self {
        if line.contains(&0) {
            return Self::of_row(format!(
                "{} holds NUL bytes: it is binary, or UTF-16 joined to other text; name each file as an argument",
                excerpt(line)
            ));
        }
        let mut widths: Vec<usize> = layouts.all(header).map(|layout| layout.width()).collect();
        let nearest = layouts.all(header).min_by_key(|layout| layout.width().abs_diff(width));
        widths.sort_unstable();
        widths.dedup();
        let expected: Vec<String> = widths.iter().map(usize::to_string).collect();
        let has_names = header.is_some() || !layouts.given.is_empty();
        let like: Vec<&str> =
            tables::ALL.iter().filter(|table| table.columns.len() == width).map(|table| table.name).collect();
        let guess = if has_names || like.is_empty() {
            String::new()
        } else {
            format!(" (as {} rows do)", like.join(" and "))
        };
        let advice = match nearest {
            _ if !has_names => {
                "check that this is the right table and that text with a separator is quoted, or give the layout with --columns"
            }
            Some(layout) if layout.width() < width => {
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
        Self::of_row(cause)
            .in_column(nearest.map_or(0, |layout| layout.width().min(width)), nearest.map(|it| &**it))
    }

    /// For a row that has the default number of fields by accident, under a header with another.
    pub fn of_width_under(line: &[u8], width: usize, header: Option<&Arc<Layout>>) -> Self {
        let only_header = Layouts { given: Vec::new(), defaults: Vec::new() };
        Self::of_width(line, width, &only_header, header)
    }

    pub fn of_size(line: &[u8], limit: usize) -> Self {
        let text = excerpt(line);
        Self::of_row(format!(
            "{text} starts a record longer than the limit of {limit} bytes; \
             look for an open quote or missing line ends, or raise --max-record"
        ))
    }

    fn in_column(self, field: usize, layout: Option<&Layout>) -> Self {
        let column = match layout.and_then(|layout| layout.names.get(field)) {
            Some(name) if !name.is_empty() => format!("{} ({})", field + 1, name.escape_debug()),
            _ => (field + 1).to_string(),
        };
        Self { column: Some(column), ..self }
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
    shown + if text.chars().nth(LONGEST).is_some() { "...'" } else { "'" }
}
