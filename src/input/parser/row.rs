//! One record under one delimiter: which layout it has, and whether its cells are sound.

use super::irregular::{Contents, Rejected, Verdict};
use super::{Context, Parsed, Parser, Problem};
use crate::input::batch::Cell;
use crate::input::cells::{self, CellReader};
use crate::input::layout::Layout;
use crate::input::record::{Ahead, NeedMore, QuoteFault};
use crate::input::settings::Delimiter;
use crate::input::table::Kind;
use bstr::ByteSlice;
use std::borrow::Cow;
use std::sync::Arc;

impl Parser<'_> {
    pub(super) fn contents<'a>(&self, input: Ahead<'a>, quoting: bool) -> Contents<'a> {
        let content = |field: &'a [u8]| match field {
            [b'"', inner @ .., b'"'] if quoting && inner.contains(&b'"') => {
                Cow::Owned(inner.replace(b"\"\"", b"\""))
            }
            [b'"', inner @ .., b'"'] if quoting => Cow::Borrowed(inner),
            _ => Cow::Borrowed(field),
        };
        self.fields.iter().map(|field| content(&input.bytes[field.clone()])).collect()
    }

    pub(super) fn judge_as(
        &mut self,
        input: Ahead,
        delimiter: Delimiter,
        quoting: bool,
        context: &mut Context,
        parsed: &mut Parsed,
    ) -> Verdict {
        let (line, line_length) = input.line()?;
        let length = match input.split(delimiter, quoting, &mut self.fields)? {
            Ok(length) => length,
            Err(fault) => {
                parsed.hazards.cut_record |= matches!(fault, QuoteFault::NeverClosed(_));
                let field = self.fields.last().map_or(0, |field| field.end + delimiter.as_bytes().len());
                let layout = self.layouts.all(context.header.as_ref()).next();
                let (rest_of_line, _) = input.skip(field).line()?;
                let problem = Problem::of_quote(fault, layout.map(|layout| &**layout), rest_of_line);
                return Ok(Err(Rejected { problem, length: line_length, fit: self.fields.len() + 1 }));
            }
        };
        let contents = self.contents(input, quoting);
        if contents.iter().all(|content| content.trim_ascii().is_empty()) {
            return Ok(Ok(length));
        }
        if self.is_header(&contents, context) {
            let taken = self.take_header(&contents, delimiter, context, parsed);
            return Ok(taken.map(|()| length).map_err(|problem| Rejected {
                problem,
                length,
                fit: usize::MAX,
            }));
        }
        let (width, header) = (contents.len(), context.header.as_ref());
        let layout = self.layouts.find(header, width).cloned();
        let layout = layout.or_else(|| self.layout_before_separator(&contents, context));
        let hides_a_row =
            length > line_length && self.is_whole_row(input.skip(line_length), delimiter, context)?;
        let Some(layout) = layout else {
            let problem = Problem::of_width(line, width, self.layouts, header);
            return Ok(Err(Rejected {
                problem,
                length: if hides_a_row { line_length } else { length },
                fit: width,
            }));
        };
        if hides_a_row && delimiter == Delimiter::TAB {
            let cause = "a quote that could be plain text joins this line to the next row; add --format hive if the file has no quoting";
            return Ok(Err(Rejected {
                problem: Problem::of_row(cause.into()),
                length: line_length,
                fit: usize::MAX,
            }));
        }
        // A row that breaks with its file's dialect or header is more likely damaged than new.
        let is_stray = header
            .is_some_and(|header| header.table == layout.table && header.width() != layout.width())
            && !self.layouts.given.contains(&layout);
        let is_odd = is_stray || layout.width() != width;
        let is_doubtful = is_odd
            || self.has_suspect_time(&contents, &layout, delimiter)
            || context.delimiter.is_some_and(|current| current != delimiter)
            || !contents.iter().any(|content| content.iter().any(u8::is_ascii_digit));
        if let Err(problem) = self.take_row(&contents, &layout, delimiter, is_doubtful, parsed) {
            let problem = if is_stray { Problem::of_width_under(line, width, header) } else { problem };
            return Ok(Err(Rejected { problem, length, fit: width + (1 << 20) }));
        }
        (context.delimiter, context.under_way) = (Some(delimiter), true);
        // The scanner would take any line of the right width for a row of a table that is all text.
        let has_numbers = self.needs[layout.table].table.columns.iter().any(|column| !column.kind.is_text());
        self.run = (!is_odd && has_numbers).then(|| (layout, context.clone()));
        Ok(Ok(length))
    }

    /// Whether the first line, read without quoting, has the fields of a row.
    fn is_whole_row(&self, input: Ahead, delimiter: Delimiter, context: &Context) -> Result<bool, NeedMore> {
        let mut fields = Vec::new();
        let line = Ahead { bytes: input.line()?.0, ends: true };
        Ok([self.settings.quoting, false].into_iter().any(|quoting| {
            matches!(line.split(delimiter, quoting, &mut fields), Ok(Ok(_)))
                && self.layouts.find(context.header.as_ref(), fields.len()).is_some()
        }))
    }

    /// The layout of a row that has a separator after its last cell.
    ///
    /// A row that ends in free text gets none: the extra separator could be one inside that text.
    fn layout_before_separator(&self, contents: &Contents, context: &Context) -> Option<Arc<Layout>> {
        let (last, cells) = contents.split_last()?;
        let layout = self.layouts.find(context.header.as_ref(), cells.len()).filter(|_| last.is_empty())?;
        let mut columns = self.needs[layout.table].table.columns.iter();
        let column = columns.find(|column| layout.fields[column.index] == Some(cells.len() - 1))?;
        (!column.kind.is_text() || column.kind == Kind::Label).then(|| layout.clone())
    }

    /// Whether a time in the row suggests that its cells have shifted.
    fn has_suspect_time(&self, contents: &Contents, layout: &Layout, delimiter: Delimiter) -> bool {
        let reader = CellReader { settings: self.settings, delimiter };
        let times = self.needs[layout.table]
            .columns()
            .filter(|(column, _)| column.kind == Kind::Time && !column.is_stamp);
        let mut fields = times.filter_map(|(column, _)| layout.fields[column.index]);
        fields.any(|field| {
            reader.read(Kind::Time, &contents[field], &mut Vec::new()).is_ok_and(cells::is_suspect)
        })
    }

    /// Adds a row to its batch. A doubtful row must be well formed in unneeded columns too.
    pub(super) fn take_row(
        &mut self,
        contents: &Contents,
        layout: &Layout,
        delimiter: Delimiter,
        is_doubtful: bool,
        parsed: &mut Parsed,
    ) -> Result<(), Problem> {
        let (needs, reader) = (self.needs[layout.table], CellReader { settings: self.settings, delimiter });
        let batch = &mut parsed.batches[layout.table];
        let mut is_complete = true;
        let outcome = needs.table.columns.iter().try_for_each(|column| {
            let need = needs.columns().find(|(needed, _)| needed.index == column.index);
            let cell = match layout.fields[column.index] {
                Some(field) if need.is_some() || is_doubtful && !column.kind.is_text() => {
                    let content = &contents[field];
                    let is_printed = column.kind.is_text() && column.kind != Kind::Text;
                    parsed.hazards.printed_break |= is_printed && content.contains(&b'\n');
                    let cell = reader.read_column(column, content, &mut self.decoded);
                    cell.map_err(|fault| Problem::of_cell(layout, field, content, fault))?
                }
                _ => Cell::Missing,
            };
            if let Some((_, required)) = need {
                is_complete &= !(required && cell == Cell::Missing);
                batch.push(column, cell);
            }
            Ok(())
        });
        let is_read = outcome.is_ok() && !needs.skimmed;
        batch.keep_first(batch.length + usize::from(is_read && is_complete));
        parsed.counts.missing += u64::from(is_read && !is_complete);
        outcome
    }
}
