//! Aligned columns, for a terminal.

use super::AnswerSource;
use super::harmless::harmless;
use super::value::{Column, Value};
use crate::layers::stdio::write_output;
use anyhow::{Context, Result};
use std::io::{BufRead, BufReader, BufWriter, Seek, Write};
use tempfile::SpooledTempFile;
use unicode_width::UnicodeWidthStr;

/// The most characters in a cell. One long list would push the other columns off the screen.
const LONGEST_CELL: usize = 120;

const GAP: &str = "  ";
const SPILL_FAILED: &str = "cannot keep the table's rows in TMPDIR";

pub fn write(source: &AnswerSource, memory: usize, output: &mut dyn Write) -> Result<()> {
    let names = Vec::from_iter(source.columns.iter().map(|column| cell(&column.name)));
    let mut layout = Layout {
        columns: &source.columns,
        widths: vec![0; names.len()],
    };
    layout.make_room_for(&names);

    // The widths are known only after the last row, so the rows wait, with tabs between their cells.
    let mut waiting = BufWriter::new(SpooledTempFile::new(memory / 2));
    let rows = source.read(|number, row| {
        if number >= source.most_rows {
            return Ok(());
        }
        let cells = Vec::from_iter(row.iter().map(|value| match value {
            Value::Number(_) => value.printed().to_owned(),
            _ => cell(value.printed()),
        }));
        layout.make_room_for(&cells);
        writeln!(waiting, "{}", cells.join("\t")).context(SPILL_FAILED)
    })?;
    waiting.rewind().context(SPILL_FAILED)?;

    let rule = Vec::from_iter(layout.widths.iter().map(|&width| "-".repeat(width)));
    for heading in [names, rule] {
        write_output(
            output,
            layout.line(heading.iter().map(String::as_str)).as_bytes(),
        )?;
    }
    for row in BufReader::new(waiting.get_mut()).lines() {
        write_output(
            output,
            layout
                .line(row.context(SPILL_FAILED)?.split('\t'))
                .as_bytes(),
        )?;
    }
    if rows > source.most_rows {
        let footer = format!(
            "({} of {rows} rows; --rows all shows every one)\n",
            source.most_rows
        );
        write_output(output, footer.as_bytes())?;
    }
    Ok(())
}

fn cell(text: &str) -> String {
    if text.chars().nth(LONGEST_CELL).is_none() {
        return harmless(text).into_owned();
    }
    let start: String = text.chars().take(LONGEST_CELL - 1).collect();
    format!("{}…", harmless(&start))
}

struct Layout<'a> {
    columns: &'a [Column],
    /// In a terminal's columns, of which a Chinese character takes two and an accent none.
    widths: Vec<usize>,
}

impl Layout<'_> {
    fn make_room_for(&mut self, cells: &[String]) {
        for (width, cell) in self.widths.iter_mut().zip(cells) {
            *width = cell.width().max(*width);
        }
    }

    /// Numbers stand on the right of their column, and text on the left.
    fn line<'a>(&self, cells: impl Iterator<Item = &'a str>) -> String {
        let mut line = String::new();
        for (place, cell) in cells.enumerate() {
            let padding = " ".repeat(self.widths[place] - cell.width());
            if self.columns[place].is_numeric() {
                line.extend([&padding, cell, GAP]);
            } else {
                line.extend([cell, &padding, GAP]);
            }
        }
        format!("{}\n", line.trim_end_matches(' '))
    }
}
