//! The careful path: decides whether one record is a row, a header, a title or malformed.

use super::{Context, Parsed, Parser, Problem, SHOWN_PROBLEMS, snap};
use crate::input::batch::Cell;
use crate::input::cells::{self, CellReader};
use crate::input::layout::{self, Layout};
use crate::input::record::{Ahead, NeedMore, QuoteFault, count_lines};
use crate::input::settings::Delimiter;
use crate::input::table::Kind;
use bstr::ByteSlice;
use std::borrow::Cow;
use std::sync::Arc;

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// How many lines may stand above a header.
const TITLE_LINES: usize = 20;

/// A record's cells without their quotes.
pub type Contents<'a> = Vec<Cow<'a, [u8]>>;

/// A malformed record, and how much of the input it costs.
pub struct Rejected {
    pub problem: Problem,
    pub length: usize,
    /// How near the dialect came to reading it; the nearest one's problem is reported.
    pub fit: usize,
}

pub type Verdict = Result<Result<usize, Rejected>, NeedMore>;

impl Parser<'_> {
    /// Takes the record that `input` starts with, and returns its length.
    pub(super) fn irregular_record(
        &mut self,
        input: Ahead,
        context: &mut Context,
        parsed: &mut Parsed,
    ) -> Result<usize, NeedMore> {
        // Looking no further than the limit makes the verdict the same however much has been read.
        let limit = self.settings.max_record;
        let is_cut = input.bytes.len() > limit + 2;
        let within = if is_cut { Ahead { bytes: &input.bytes[..limit + 2], ends: false } } else { input };
        let rest_of_line = || match within.line() {
            Ok((_, length)) => Ok((length, false)),
            Err(NeedMore) if is_cut => Ok((limit + 1, true)),
            Err(NeedMore) => Err(NeedMore),
        };
        let length = if context.discarding {
            let length;
            (length, context.discarding) = rest_of_line()?;
            length
        } else if input.bytes.starts_with(BYTE_ORDER_MARK) {
            context.under_way = false;
            BYTE_ORDER_MARK.len()
        } else {
            match self.judge(within, context, parsed) {
                Ok(Ok(length)) => length,
                Ok(Err(rejected)) => self.reject(rejected.problem, parsed).map_or(0, |()| rejected.length),
                Err(NeedMore) if is_cut => {
                    let length;
                    (length, context.discarding) = rest_of_line()?;
                    self.reject(Problem::of_size(within.bytes, limit), parsed).map_or(0, |()| length)
                }
                Err(NeedMore) => return Err(NeedMore),
            }
        };
        parsed.lines += count_lines(&input.bytes[..length]);
        Ok(length)
    }

    /// `None` if the problem ends the reading.
    fn reject(&self, mut problem: Problem, parsed: &mut Parsed) -> Option<()> {
        problem.line = parsed.lines;
        if !(problem.skippable && self.settings.skip_bad) {
            parsed.failure = Some(problem);
            return None;
        }
        parsed.counts.skipped += 1;
        if parsed.skipped.len() < SHOWN_PROBLEMS {
            parsed.skipped.push(problem);
        }
        Some(())
    }

    fn judge(&mut self, input: Ahead, context: &mut Context, parsed: &mut Parsed) -> Verdict {
        let (line, line_length) = input.line()?;
        // Ctrl-Z ends files from DOS.
        if line.iter().all(|byte| b" \t,;|\x1a".contains(byte)) {
            return Ok(Ok(line_length));
        }
        if let Some(delimiter) = declared_delimiter(line) {
            context.delimiter = self.settings.delimiter.or(Some(delimiter));
            parsed.counts.headers += 1;
            return Ok(Ok(line_length));
        }
        if line.starts_with(snap::FIRST_KEY) {
            return self.snap_block(input, parsed);
        }
        let mut nearest: Option<Rejected> = None;
        for delimiter in self.delimiters(line, context) {
            let mut verdict = self.judge_as(input, delimiter, self.settings.quoting, context, parsed)?;
            if verdict.is_err()
                && delimiter == Delimiter::TAB
                && self.settings.quoting
                && line.contains(&b'"')
            {
                // Hive writes tabs and never quotes.
                verdict = self.judge_as(input, delimiter, false, context, parsed)?.or(verdict);
            }
            match verdict {
                Ok(length) => return Ok(Ok(length)),
                Err(rejected) if !rejected.problem.skippable => return Ok(Err(rejected)),
                Err(rejected) if nearest.as_ref().is_none_or(|best| rejected.fit > best.fit) => {
                    nearest = Some(rejected)
                }
                Err(_) => {}
            }
        }
        if self.is_title(input, context)? {
            parsed.counts.headers += 1;
            return Ok(Ok(line_length));
        }
        Ok(nearest.map_or(Ok(line_length), Err))
    }

    /// The delimiters to try, the one in use first. There is always one.
    fn delimiters(&self, line: &[u8], context: &Context) -> Vec<Delimiter> {
        if let Some(given) = self.settings.delimiter {
            return vec![given];
        }
        let others = Delimiter::KNOWN.into_iter().filter(|&other| {
            let is_last_resort = other == Delimiter::COMMA && context.delimiter.is_none();
            Some(other) != context.delimiter && (is_last_resort || line.contains_str(other.as_bytes()))
        });
        context.delimiter.into_iter().chain(others).collect()
    }

    fn contents<'a>(&self, input: Ahead<'a>, quoting: bool) -> Contents<'a> {
        let content = |field: &'a [u8]| match field {
            [b'"', inner @ .., b'"'] if quoting && inner.contains(&b'"') => {
                Cow::Owned(inner.replace(b"\"\"", b"\""))
            }
            [b'"', inner @ .., b'"'] if quoting => Cow::Borrowed(inner),
            _ => Cow::Borrowed(field),
        };
        self.fields.iter().map(|field| content(&input.bytes[field.clone()])).collect()
    }

    fn judge_as(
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
                let problem = Problem::of_quote(fault, layout.map(|layout| &**layout), &input.bytes[field..]);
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
        let is_stray = header.is_some_and(|header| header.table == layout.table && header.width() != width)
            && !self.layouts.given.contains(&layout);
        let is_doubtful = is_stray
            || context.delimiter.is_some_and(|current| current != delimiter)
            || !contents.iter().any(|content| content.iter().any(u8::is_ascii_digit));
        if let Err(problem) = self.take_row(&contents, &layout, delimiter, is_doubtful, parsed) {
            let problem = if is_stray { Problem::of_width_under(line, width, header) } else { problem };
            return Ok(Err(Rejected { problem, length, fit: width + (1 << 20) }));
        }
        (context.delimiter, context.under_way) = (Some(delimiter), true);
        self.run = (!is_stray).then(|| (layout, context.clone()));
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

    fn is_header(&self, contents: &Contents, context: &Context) -> bool {
        let has_no_digit = || !contents.iter().any(|content| content.iter().any(u8::is_ascii_digit));
        // With --columns, the file's own names may be anything.
        let is_replaced = self.layouts.given.iter().any(|given| {
            let has_numbers = self.needs[given.table].expected().any(|column| !column.kind.is_text());
            let is_named =
                |(name, content): (&String, &Cow<[u8]>)| name.as_bytes().eq_ignore_ascii_case(content);
            let is_names = || has_no_digit() && contents.iter().all(|content| !content.starts_with(b"\\"));
            given.width() == contents.len()
                && (has_numbers && !context.under_way && is_names()
                    || given.names.iter().zip(contents).all(is_named))
        });
        is_replaced || layout::is_header(contents, self.needs, !context.under_way)
    }

    fn take_header(
        &mut self,
        names: &Contents,
        delimiter: Delimiter,
        context: &mut Context,
        parsed: &mut Parsed,
    ) -> Result<(), Problem> {
        if self.layouts.given.iter().all(|given| given.width() != names.len()) {
            let named = Layout::named(names, self.needs).map_err(|cause| Problem::of_header(&cause))?;
            let current = self.layouts.find(context.header.as_ref(), named.width());
            // The public companies file has a row that reads as a partial header.
            let header = match current.filter(|current| context.under_way && named.agrees_with(current)) {
                Some(current) => current.clone(),
                None => Arc::new(named),
            };
            let unheaded = self.layouts.find(None, header.width());
            let moves = |unheaded: &Arc<Layout>| {
                let mut columns = self.needs[header.table].columns();
                unheaded.table != header.table
                    || columns.any(|(column, _)| unheaded.fields[column.index] != header.fields[column.index])
            };
            parsed.hazards.own_layout |= unheaded.is_none_or(moves);
            context.header = Some(header);
        }
        (context.delimiter, context.under_way) = (Some(delimiter), true);
        parsed.counts.headers += 1;
        Ok(())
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
                    let cell = reader.read(column.kind, content, &mut self.decoded);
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

    /// Whether a line that is no row is a title: a header follows soon, with no row between.
    fn is_title(&mut self, input: Ahead, context: &Context) -> Result<bool, NeedMore> {
        let mut rest = input;
        let mut widest = 0;
        for _ in 0..=TITLE_LINES {
            let (line, length) = rest.line()?;
            let line = Ahead { bytes: line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line), ends: true };
            let mut filled = 0;
            for delimiter in self.delimiters(line.bytes, context) {
                if line.split(delimiter, self.settings.quoting, &mut self.fields)?.is_err() {
                    filled = filled.max(self.fields.len() + 1);
                    continue;
                }
                let contents = self.contents(line, self.settings.quoting);
                if layout::is_header(&contents, self.needs, true) {
                    return Ok(!context.under_way && widest <= contents.len().min(3) || widest <= 1);
                }
                if contents.first().is_some_and(|first| cells::is_number(first)) {
                    return Ok(false);
                }
                filled =
                    filled.max(contents.iter().filter(|content| !content.trim_ascii().is_empty()).count());
            }
            widest = widest.max(filled);
            if length == 0 || widest > 3 {
                break;
            }
            rest = rest.skip(length);
        }
        Ok(false)
    }
}

/// Excel's `sep=;` line.
fn declared_delimiter(line: &[u8]) -> Option<Delimiter> {
    let line = line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\"")).unwrap_or(line);
    match *line {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', byte]
            if byte.is_ascii_punctuation() && byte != b'"' || byte == b'\t' =>
        {
            Some(Delimiter::Byte(byte))
        }
        _ => None,
    }
}
