//! A table whose rows are the lines of any text.

use super::regular::Run;
use super::{Context, Parsed, Parser, Problem, excerpt};
use crate::layers::input::batch::{Cell, Span};
use crate::layers::input::encoding;
use crate::layers::input::record::Lookahead;
use std::ops::Range;

impl Parser<'_> {
    /// Takes one line, in any encoding. An empty one is no row.
    pub(super) fn take_line(
        &mut self,
        line: &[u8],
        context: &mut Context,
        parsed: &mut Parsed,
    ) -> Result<(), Problem> {
        context.under_way = true;
        let refuse = |fault| Problem::of_row(format!("{} {fault}", excerpt(line)));
        if line.contains(&0) {
            return Err(refuse(
                "holds NUL bytes: it is binary, or UTF-16 joined to other text",
            ));
        }
        let is_null = !self.settings.quoting && line == b"\\N" || self.rules.hints.is_null(line);
        if is_null {
            parsed.counts.missing += 1;
        } else if !line.is_empty() {
            let text = encoding::decode_cell(line, self.settings.encoding).map_err(refuse)?;
            let batch = &mut parsed.batches[0];
            batch.push(
                &self.projections[0].table.columns[0],
                Cell::Text(text.as_bytes()),
            );
            batch.length += 1;
            parsed.meet(&self.rules.defaults[0]);
        }
        Ok(())
    }

    /// The fast path: takes the leading lines of `bytes[range]` that are rows as they stand.
    pub(super) fn like_lines(
        &mut self,
        bytes: &[u8],
        range: Range<usize>,
        parsed: &mut Parsed,
    ) -> Run {
        let mut rest = Lookahead {
            bytes: &bytes[range.clone()],
            ends: false,
        };
        let mut at = range.start;
        let mut interrupted = false;
        while let Ok((line, length)) = rest.line() {
            interrupted = !self.is_as_it_stands(line);
            if interrupted {
                break;
            }
            if !line.is_empty() {
                let batch = &mut parsed.batches[0];
                batch.columns[0].spans.push(Span {
                    start: at as u32,
                    length: line.len() as u32,
                });
                batch.length += 1;
                parsed.meet(&self.rules.defaults[0]);
            }
            parsed.lines += 1;
            at += length;
            rest = rest.skip(length);
        }
        Run {
            length: at - range.start,
            interrupted,
        }
    }

    #[inline]
    fn is_as_it_stands(&self, line: &[u8]) -> bool {
        let is_ascii_text = line.iter().fold(true, |is, &byte| is & (byte as i8 > 0));
        let is_utf8_text = || {
            self.settings.encoding.is_none() && !line.contains(&0) && str::from_utf8(line).is_ok()
        };
        (is_ascii_text || is_utf8_text())
            && !super::irregular::starts_with_mark(line)
            && line != b"\\N"
            && !self.rules.hints.is_null(line)
    }
}
