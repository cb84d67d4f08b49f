//! A line for each heading, with the rows under it as a list.
//!
//! An engine's parts, or a job that promises no order, scatter a heading's rows. So they are sorted twice: by
//! heading to gather them, and then by the heading's first row, to keep the answer's own order.

mod wording;

use super::AnswerSource;
use crate::layers::stdio::write_output;
use crate::layers::streaming::{Each, Fields, Out, Sorted, SortedRuns, Sorter, Stream};
use anyhow::Result;
use std::io::Write;
use wording::Wording;

/// A row's place in the answer.
type Place = Sorted<u64>;

pub fn write(source: &AnswerSource, memory: usize, output: &mut dyn Write) -> Result<()> {
    let wording = Wording::new(&source.columns);
    if !wording.has_heading() {
        return source.stream(
            "",
            |columns, row, line| *line += &Wording::new(columns).item(row),
            output,
        );
    }
    let gathered = by_heading(source, &wording, memory / 4)?;
    let ordered = by_first_row(gathered, memory / 4)?;

    let mut records = ordered.stream(None, None);
    let mut open_group = None;
    let mut groups = 0;
    while let Some(record) = records.advance()? {
        let (first_row, _, heading, item): (Place, Place, &[u8], &[u8]) =
            Fields(record.fields).read()?;
        let mut separator = wording.between_items();
        if open_group != Some(first_row) {
            if groups == source.most_rows {
                break;
            }
            if open_group.is_some() {
                write_output(output, b"\n")?;
            }
            write_output(output, heading)?;
            separator = ": ";
            open_group = Some(first_row);
            groups += 1;
        }
        if !item.is_empty() {
            write_output(output, separator.as_bytes())?;
            write_output(output, item)?;
        }
    }
    if open_group.is_some() {
        write_output(output, b"\n")?;
    }
    Ok(())
}

/// Records of: the heading's cells, the row's place, the heading in words, and the item in words.
fn by_heading(source: &AnswerSource, wording: &Wording, memory: usize) -> Result<SortedRuns> {
    let sorter = Sorter::new(memory);
    let mut out = Out::new(&sorter);
    source.read(|number, row| {
        let words = [wording.heading(row), wording.item(row)];
        out.emit(
            (wording.identity(row).as_bytes(), Sorted(number)),
            Each(words.iter().map(String::as_bytes)),
        )
    })?;
    out.finish()?;
    Ok(sorter.finish())
}

/// The same records, with the place of the heading's first row in the place of its cells.
fn by_first_row(gathered: SortedRuns, memory: usize) -> Result<SortedRuns> {
    let sorter = Sorter::new(memory);
    let mut out = Out::new(&sorter);
    let mut records = gathered.stream(None, None);
    let mut open_identity = None;
    let mut first_row = Sorted(0);
    while let Some(record) = records.advance()? {
        let (identity, place, words): (&[u8], Place, Fields) = Fields(record.fields).read()?;
        if open_identity.as_deref() != Some(identity) {
            open_identity = Some(identity.to_vec());
            first_row = place;
        }
        out.emit((first_row, place), words)?;
    }
    out.finish()?;
    Ok(sorter.finish())
}
