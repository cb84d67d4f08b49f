//! Headers, and the titles above them.

use super::irregular::{BYTE_ORDER_MARK, Contents};
use super::{Context, Parsed, Parser, Problem};
use crate::layers::input::definition::Format;
use crate::layers::input::dialect::Dialect;
use crate::layers::input::record::{Lookahead, NeedMore};
use crate::layers::input::schema::Schema;
use crate::layers::input::settings::Delimiter;
use crate::layers::input::{cells, names};
use std::borrow::Cow;
use std::sync::Arc;

/// How many lines may stand above a header.
const TITLE_LINES: usize = 20;

impl Parser<'_> {
    pub(super) fn is_header(
        &self,
        contents: &Contents,
        delimiter: Delimiter,
        context: &Context,
    ) -> bool {
        let has_no_digit = || {
            !contents
                .iter()
                .any(|content| content.iter().any(u8::is_ascii_digit))
        };
        // With --columns, the file's own names may be anything.
        let is_replaced = self.rules.given.iter().any(|given| {
            let has_numbers = self.projections[given.main().table]
                .expected()
                .any(|column| !column.kind.is_text());
            let is_named = |(name, content): (&String, &Cow<[u8]>)| {
                name.as_bytes().eq_ignore_ascii_case(content)
            };
            let is_names =
                || has_no_digit() && contents.iter().all(|content| !content.starts_with(b"\\"));
            given.width() == contents.len()
                && (has_numbers && !context.under_way && is_names()
                    || given.names.iter().zip(contents).all(is_named))
        });
        is_replaced
            || self.has_published_names(contents, !context.under_way)
            || self.rules.has_own_table && self.is_own_header(contents, delimiter, context)
    }

    /// Whether a record would be a header at the start of a file.
    pub(super) fn has_known_names(&self, contents: &Contents) -> bool {
        self.has_published_names(contents, true)
            || self.rules.has_own_table
                && self.names_own_table(&names::decoded(contents, self.settings.encoding))
    }

    /// Whether the next record has to be the header.
    pub(super) fn awaits_header(&self, context: &Context) -> bool {
        self.rules.format == Format::Chosen { has_header: true } && context.header.is_none()
    }

    pub(super) fn may_be_title(&self, context: &Context) -> bool {
        self.rules.format == Format::Published || !context.under_way
    }

    fn has_published_names(&self, contents: &Contents, at_start: bool) -> bool {
        self.rules.format == Format::Published
            && names::may_be_header(contents, self.projections, &self.rules.hints)
            && self
                .rules
                .naming()
                .is_header(&names::decoded(contents, self.settings.encoding), at_start)
    }

    /// A header that `is_quoted` was saved again by a program that quotes, whatever its publisher does.
    pub(super) fn take_header(
        &mut self,
        contents: &Contents,
        is_quoted: bool,
        delimiter: Delimiter,
        context: &mut Context,
        parsed: &mut Parsed,
    ) -> Result<(), Problem> {
        let named = self
            .rules
            .naming()
            .complete(&names::decoded(contents, self.settings.encoding));
        let given = self
            .rules
            .given
            .iter()
            .find(|given| given.width() == contents.len());
        if let Some(given) = given.filter(|given| {
            !named
                .as_ref()
                .is_ok_and(|named| !named.feeds(given.main().table))
        }) {
            context
                .header
                .take_if(|header| header.width() == given.width());
            context.continue_with(delimiter);
            parsed.counts.headers += 1;
            parsed.meet(given);
            return Ok(());
        }
        let mut named = named.map_err(|cause| Problem::of_header(&cause))?;
        named.is_unquoted &= !is_quoted;
        let current = self
            .rules
            .find(context.header.as_ref(), named.width(), delimiter);
        // A row within a file may read as a part of its header.
        let header = match current.filter(|current| context.under_way && named.agrees_with(current))
        {
            Some(current) => current.clone(),
            None => Arc::new(named),
        };
        self.adopt(header, delimiter, 1, context, parsed);
        Ok(())
    }

    /// Puts in force a header of so many `lines`.
    pub(super) fn adopt(
        &self,
        header: Arc<Schema>,
        delimiter: Delimiter,
        lines: u64,
        context: &mut Context,
        parsed: &mut Parsed,
    ) {
        let is_same = |unheaded: &Arc<Schema>| {
            unheaded.targets.len() == header.targets.len()
                && header
                    .targets
                    .iter()
                    .zip(&unheaded.targets)
                    .all(|(own, other)| {
                        let mut columns = self.projections[own.table].columns();
                        own.table == other.table
                            && columns.all(|(column, _)| own.supply(column) == other.supply(column))
                    })
        };
        parsed.hazards.own_layout |= !self
            .rules
            .find(None, header.width(), delimiter)
            .is_some_and(is_same);
        parsed.counts.headers += lines;
        parsed.meet(&header);
        context.header = Some(header);
        context.continue_with(delimiter);
    }

    /// Whether a line that is no row is a title: a header follows soon, with no row between.
    pub(super) fn is_title(
        &mut self,
        input: Lookahead,
        context: &Context,
    ) -> Result<bool, NeedMore> {
        let mut rest = input;
        let mut widest = 0;
        for lines_above in 0..=TITLE_LINES {
            let (line, length) = rest.line()?;
            let line = Lookahead::whole(line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line));
            let mut filled = 0;
            for delimiter in self.delimiters(line.bytes, context) {
                let dialect = self.dialect(delimiter, context);
                if line.split_as(dialect, &mut self.fields)?.is_err() {
                    filled = filled.max(self.fields.len() + 1);
                    continue;
                }
                let contents = self.contents(line, dialect);
                if lines_above > 0 && self.has_known_names(&contents) {
                    return Ok(!context.under_way && widest <= contents.len().min(3) || widest <= 1);
                }
                if contents
                    .first()
                    .is_some_and(|first| cells::is_number(first))
                {
                    return Ok(false);
                }
                filled = filled.max(
                    contents
                        .iter()
                        .filter(|content| !content.trim_ascii().is_empty())
                        .count(),
                );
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
    pub(super) fn foreign_header(
        &mut self,
        input: Lookahead,
        dialect: Dialect,
        context: &Context,
    ) -> Result<Option<Problem>, NeedMore> {
        let (line, length) = input.line()?;
        let line = Lookahead::whole(line);
        if context.under_way || line.split_as(dialect, &mut self.fields)?.is_err() {
            return Ok(None);
        }
        let contents = self.contents(line, dialect);
        let is_name = |content: &Cow<[u8]>| {
            content.len() < 40
                && !content.first().is_some_and(u8::is_ascii_digit)
                && !content.contains(&0)
        };
        if !contents.iter().all(is_name) {
            return Ok(None);
        }
        let catalog = &self.rules.hints.catalog;
        let is_known = |name: &Cow<[u8]>| {
            let mut tables = self.projections.iter().map(|it| it.table);
            tables.any(|table| catalog.column_named(table, name).is_some())
        };
        let (next, _) = input.skip(length).line()?;
        let next = Lookahead::whole(next);
        // A title that is padded with separators has only one name.
        let names = contents.iter().filter(|content| !content.is_empty());
        let has_rows_below = names.count() > 1
            && next.split_as(dialect, &mut self.fields)?.is_ok()
            && self.fields.len() == contents.len();
        // Otherwise unknown names could as well be a stray line, which `--skip-bad` may pass.
        let is_certain = contents.iter().any(is_known) || has_rows_below;
        if !is_certain
            && self
                .rules
                .find(None, contents.len(), dialect.delimiter)
                .is_none()
        {
            return Ok(None);
        }
        let lacking = self
            .rules
            .naming()
            .complete(&names::decoded(&contents, self.settings.encoding))
            .err();
        Ok(lacking.map(|cause| Problem {
            skippable: !is_certain,
            ..Problem::of_header(&cause)
        }))
    }
}

/// Excel's `sep=;` line.
pub fn declared_delimiter(line: &[u8]) -> Option<Delimiter> {
    let line = line
        .strip_prefix(b"\"")
        .and_then(|line| line.strip_suffix(b"\""))
        .unwrap_or(line);
    match *line {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', byte]
            if byte.is_ascii_punctuation() && byte != b'"' || byte == b'\t' =>
        {
            Some(Delimiter::Byte(byte))
        }
        _ => None,
    }
}
