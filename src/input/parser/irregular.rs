//! The careful path: decides whether one record is a row, a header, a title or malformed.

use super::artifacts::{CTRL_Z, is_filler};
use super::header::declared_delimiter;
use super::{Context, Parsed, Parser, Problem, SHOWN_PROBLEMS, excerpt};
use crate::layers::input::definition::Format;
use crate::layers::input::dialect::{CTRL_A, Dialect};
use crate::layers::input::json;
use crate::layers::input::record::{Lookahead, NeedMore, count_lines};
use crate::layers::input::settings::Delimiter;
use bstr::ByteSlice;
use std::borrow::Cow;

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Whether a record begins with a mark for the start or the end of a file.
#[inline]
pub fn starts_with_mark(record: &[u8]) -> bool {
    record.starts_with(BYTE_ORDER_MARK) || record.starts_with(&[CTRL_Z])
}

/// A record's cells without their quotes.
pub type Contents<'a> = Vec<Cow<'a, [u8]>>;

/// A malformed record, and how much of the input it costs.
pub struct Rejected {
    pub problem: Problem,
    pub length: usize,
    /// How near the dialect came to reading it; the nearest one's problem is reported.
    pub fit: usize,
}

/// The length of a record that was taken, or why it was rejected, once enough has been read to say.
pub type Verdict = Result<Result<usize, Rejected>, NeedMore>;

impl Parser<'_> {
    /// Takes the record that `input` starts with, and returns its length.
    pub(super) fn irregular_record(
        &mut self,
        input: Lookahead,
        context: &mut Context,
        parsed: &mut Parsed,
    ) -> Result<usize, NeedMore> {
        // Looking no further than the limit makes the verdict the same however much has been read.
        let limit = self.settings.max_record;
        let is_cut = input.bytes.len() > limit + 2;
        let within = match input.bytes {
            _ if is_cut => Lookahead {
                bytes: &input.bytes[..limit + 2],
                ends: false,
            },
            [before @ .., CTRL_Z] if input.ends && !before.is_empty() => Lookahead::whole(before),
            _ => input,
        };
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
        } else if input.bytes.starts_with(&[CTRL_Z]) {
            1
        } else {
            match self.judge(within, context, parsed) {
                Ok(Ok(length)) => length,
                Ok(Err(rejected)) => self
                    .reject(rejected.problem, parsed)
                    .map_or(0, |()| rejected.length),
                Err(NeedMore) if is_cut => {
                    let length;
                    (length, context.discarding) = rest_of_line()?;
                    self.reject(Problem::of_size(within.bytes, limit), parsed)
                        .map_or(0, |()| length)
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
        if !(problem.skippable && self.skips_bad) {
            parsed.failure = Some(problem);
            return None;
        }
        parsed.counts.skipped += 1;
        if parsed.skipped.len() < SHOWN_PROBLEMS {
            parsed.skipped.push(problem);
        }
        Some(())
    }

    fn judge(&mut self, input: Lookahead, context: &mut Context, parsed: &mut Parsed) -> Verdict {
        let (line, line_length) = input.line()?;
        let reject = |problem| Rejected {
            problem,
            length: line_length,
            fit: 0,
        };
        if self.rules.format == Format::Lines {
            return Ok(self
                .take_line(line, context, parsed)
                .map(|()| line_length)
                .map_err(reject));
        }
        self.learn_names(context);
        // In a table that is not a published one any text may be a cell, so nothing amid its rows is an artifact.
        let expects_artifacts = self.rules.format == Format::Published || !context.under_way;
        // Among delimited rows, a first cell may begin as an object does.
        if json::opens_object(line)
            && (context.is_json
                || !context.under_way
                || expects_artifacts && self.objects.is_whole(line))
        {
            context.continue_with_json();
            let line_end = &input.bytes[line.len()..line_length];
            return Ok(self
                .take_object(line, line_end, parsed)
                .map(|()| line_length)
                .map_err(reject));
        }
        if line.trim_ascii().is_empty() || expects_artifacts && is_filler(line) {
            return Ok(Ok(line_length));
        }
        if let Some(delimiter) = declared_delimiter(line).filter(|_| expects_artifacts) {
            context.delimiter = self.settings.delimiter.or(Some(delimiter));
            parsed.counts.headers += 1;
            return Ok(Ok(line_length));
        }
        if let Some(&blocks) = self.blocks.iter().find(|blocks| blocks.begin_with(line)) {
            return self.block(blocks, input, parsed);
        }
        if expects_artifacts && let Some(problem) = self.offset_problem(line, context) {
            return Ok(Err(reject(problem)));
        }
        let is_among_objects = context.is_json;
        let no_object = || {
            reject(Problem::of_row(format!(
                "{} is not a JSON object, as the lines before it are",
                excerpt(line)
            )))
        };
        if is_among_objects && line.ends_with(b"}") {
            return Ok(Err(no_object()));
        }
        let mut rejected = match self.judge_delimited(input, context, parsed)? {
            Err(rejected) if rejected.problem.skippable => rejected,
            verdict => return Ok(verdict),
        };
        if is_among_objects {
            return Ok(Err(no_object()));
        }
        if !self.rules.hints.escapes && line.contains_str(r#"\""#) {
            rejected.problem.cause +=
                r#". If the file writes a quote as \", as Spark does, add --escape backslash"#;
        }
        Ok(Err(rejected))
    }

    fn judge_delimited(
        &mut self,
        input: Lookahead,
        context: &mut Context,
        parsed: &mut Parsed,
    ) -> Verdict {
        let (line, line_length) = input.line()?;
        let is_first_line = !context.under_way;
        let mut nearest: Option<Rejected> = None;
        for delimiter in self.delimiters(line, context) {
            let dialect = self.dialect(delimiter, context);
            let mut verdict = self.judge_as(input, dialect, context, parsed)?;
            // Many files with these separators never quote.
            let may_be_unquoted = matches!(delimiter, Delimiter::TAB | Delimiter::DoubleColon);
            if verdict.is_err() && may_be_unquoted && dialect.quoting && line.contains(&b'"') {
                let unquoted = Dialect {
                    quoting: false,
                    ..dialect
                };
                verdict = self.judge_as(input, unquoted, context, parsed)?.or(verdict);
            }
            match verdict {
                Ok(length) => return Ok(Ok(length)),
                // Where any first line is taken for the header, it may yet be a title.
                Err(rejected) if !rejected.problem.skippable && !self.awaits_header(context) => {
                    return Ok(Err(rejected));
                }
                Err(rejected) if nearest.as_ref().is_none_or(|best| rejected.fit > best.fit) => {
                    nearest = Some(rejected)
                }
                Err(_) => {}
            }
        }
        if self.may_be_title(context) && self.is_title(input, context)? {
            parsed.counts.headers += 1;
            return Ok(Ok(line_length));
        }
        let Some(mut rejected) = nearest else {
            return Ok(Ok(line_length));
        };
        if let Format::Chosen { has_header } = self.rules.format {
            if !has_header && is_first_line && rejected.problem.skippable {
                rejected.problem.cause += ". If this line names the columns, add --header";
            }
            return Ok(Err(rejected));
        }
        let delimiters = self.delimiters(line, context).into_iter();
        if let Some(delimiter) =
            delimiters.max_by_key(|delimiter| line.find_iter(delimiter.as_bytes()).count())
            && let Some(problem) =
                self.foreign_header(input, self.dialect(delimiter, context), context)?
        {
            rejected.problem = problem;
        }
        Ok(Err(rejected))
    }

    /// The delimiters to try, the likeliest first. There is always one.
    pub(super) fn delimiters(&self, line: &[u8], context: &Context) -> Vec<Delimiter> {
        if let Some(given) = self.settings.delimiter {
            return vec![given];
        }
        if matches!(self.rules.format, Format::Chosen { .. }) {
            return vec![self.settled_delimiter(line, context)];
        }
        let is_binary = line.contains(&0);
        let others = (!is_binary)
            .then_some(CTRL_A)
            .into_iter()
            .chain(Delimiter::KNOWN)
            .filter(|&other| {
                let is_last_resort = other == Delimiter::COMMA && context.delimiter.is_none();
                Some(other) != context.delimiter
                    && (is_last_resort || line.contains_str(other.as_bytes()))
            });
        let mut delimiters: Vec<_> = context.delimiter.into_iter().chain(others).collect();
        // Decimal commas can cut a row with another separator into as many fields as some table has.
        let fits = |other: &Delimiter| {
            let width = line.find_iter(other.as_bytes()).count() + 1;
            !line.contains(&b'"')
                && self
                    .rules
                    .find(context.header.as_ref(), width, *other)
                    .is_some()
        };
        let is_settled = self.rules.format == Format::Declared && context.under_way;
        if !is_settled
            && context.delimiter == Some(Delimiter::COMMA)
            && delimiters[1..].iter().any(fits)
        {
            delimiters.rotate_left(1);
        }
        delimiters
    }
}
