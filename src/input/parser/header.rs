//! Headers, and the titles above them.

use super::irregular::{BYTE_ORDER_MARK, Contents};
use super::{Context, Parsed, Parser, Problem};
use crate::input::cells;
use crate::input::layout::{self, Layout};
use crate::input::record::{Ahead, NeedMore};
use crate::input::settings::Delimiter;
use std::borrow::Cow;
use std::sync::Arc;

/// How many lines may stand above a header.
const TITLE_LINES: usize = 20;

impl Parser<'_> {
    pub(super) fn is_header(&self, contents: &Contents, context: &Context) -> bool {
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

    pub(super) fn take_header(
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

    /// Whether a line that is no row is a title: a header follows soon, with no row between.
    pub(super) fn is_title(&mut self, input: Ahead, context: &Context) -> Result<bool, NeedMore> {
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

    /// What a file's first line lacks, if it is no row and could be a header in other words.
    pub(super) fn foreign_header(&self, contents: &Contents, context: &Context) -> Option<Problem> {
        let is_name =
            |content: &Cow<[u8]>| content.len() < 40 && !content.first().is_some_and(u8::is_ascii_digit);
        if context.under_way || !contents.iter().all(is_name) {
            return None;
        }
        let has_known_name = contents
            .iter()
            .any(|name| self.needs.iter().any(|needs| needs.table.column_named(name).is_some()));
        if !has_known_name && self.layouts.find(None, contents.len()).is_none() {
            return None;
        }
        // Unknown names could as well be a stray line, which `--skip-bad` may pass.
        let problem = Problem::of_header(&Layout::named(contents, self.needs).err()?);
        Some(Problem { skippable: !has_known_name, ..problem })
    }
}

/// Excel's `sep=;` line.
pub fn declared_delimiter(line: &[u8]) -> Option<Delimiter> {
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
