//! One record under one delimiter: which schema it has, and whether its cells are sound.

use super::irregular::{Contents, Rejected, Verdict};
use super::{Context, Parsed, Parser, Problem, stacked};
use crate::layers::input::cells;
use crate::layers::input::definition::Format;
use crate::layers::input::dialect::{CTRL_A, Dialect};
use crate::layers::input::record::{Lookahead, NeedMore, QuoteFault};
use crate::layers::input::schema::{Schema, Supply};
use crate::layers::input::settings::Delimiter;
use crate::layers::input::table::Kind;
use crate::layers::input::values::{Value, ValueReader};
use std::sync::Arc;

impl Parser<'_> {
    pub(super) fn dialect(&self, delimiter: Delimiter, context: &Context) -> Dialect {
        let is_unquoted = match delimiter {
            CTRL_A => self.settings.delimiter.is_none(),
            Delimiter::TAB => context.header().is_some_and(|header| header.is_unquoted),
            _ => false,
        };
        let quoting = self.settings.quoting && !is_unquoted;
        Dialect {
            delimiter,
            quoting,
            escapes: self.rules.hints.escapes,
            least_width: 0,
        }
    }

    /// The fields that were found last.
    pub(super) fn contents<'a>(&self, input: Lookahead<'a>, dialect: Dialect) -> Contents<'a> {
        self.fields
            .iter()
            .map(|field| dialect.content(&input.bytes[field.clone()]))
            .collect()
    }

    pub(super) fn judge_as(
        &mut self,
        input: Lookahead,
        dialect: Dialect,
        context: &mut Context,
        parsed: &mut Parsed,
    ) -> Verdict {
        let delimiter = dialect.delimiter;
        let (line, line_length) = input.line()?;
        let length = match self.split(input, dialect, context)? {
            Ok(length) => length,
            Err(fault) => {
                parsed.hazards.cut_record |= matches!(fault, QuoteFault::NeverClosed(_));
                return self.bad_quotes(input, fault, delimiter, context).map(Err);
            }
        };
        let contents = self.contents(input, dialect);
        if contents
            .iter()
            .all(|content| content.trim_ascii().is_empty())
        {
            return Ok(Ok(length));
        }
        let of_header = |problem| Rejected {
            problem,
            length,
            fit: usize::MAX,
        };
        if let Some((schema, length)) =
            self.stacked_header(input, &contents, length, dialect, context)?
        {
            let schema = match schema {
                Ok(schema) => Arc::new(schema),
                Err(cause) => return Ok(Err(of_header(Problem::of_header(&cause)))),
            };
            self.adopt(schema, delimiter, stacked::LINES, context, parsed);
            return Ok(Ok(length));
        }

        if self.is_header(&contents, delimiter, context) {
            let is_quoted = line.starts_with(b"\"");
            return Ok(self
                .take_header(&contents, is_quoted, delimiter, context, parsed)
                .map(|()| length)
                .map_err(of_header));
        }
        let is_unnamed = context.header.is_none() && self.rules.given.is_empty();
        if is_unnamed
            && self.rules.format == (Format::Chosen { has_header: false })
            && let Err(problem) =
                self.number_the_fields(line, &contents, delimiter, context, parsed)
        {
            return Ok(Err(of_header(problem)));
        }
        let width = contents.len();
        let header = context.header.clone();
        let schema = self
            .schema_of(&contents, delimiter, context)
            .filter(|it| self.admits(it, delimiter, context));
        let hides_a_row =
            length > line_length && self.is_whole_row(input.skip(line_length), dialect, context)?;
        let Some(schema) = schema else {
            let problem = Problem::of_width(line, width, self.rules, header.as_ref());
            let length = if hides_a_row { line_length } else { length };
            return Ok(Err(Rejected {
                problem,
                length,
                fit: width,
            }));
        };
        if hides_a_row && delimiter == Delimiter::TAB && dialect.quoting && line.contains(&b'"') {
            let cause = "a quote that could be plain text joins this line to the next row; add --format hive if the file has no quoting";
            return Ok(Err(Rejected {
                problem: Problem::of_row(cause.into()),
                length: line_length,
                fit: usize::MAX,
            }));
        }
        // A row that breaks with its file's dialect or header is more likely damaged than new.
        let is_stray = header.as_ref().is_some_and(|header| {
            header.main().table == schema.main().table && header.width() != schema.width()
        }) && !self.rules.given.contains(&schema);
        let is_odd = is_stray || schema.width() != width;
        let is_doubtful = is_odd
            || self.has_suspect_time(&contents, &schema, delimiter)
            || context
                .delimiter
                .is_some_and(|current| current != delimiter)
            || self.may_be_no_row(&contents, delimiter, context);
        let value = |field: usize| Value::Written((&contents[field][..]).into());
        if let Err(problem) = self
            .row_builder
            .take(&schema, &value, delimiter, is_doubtful, parsed)
        {
            let problem = match &header {
                Some(header) if is_stray => Problem::of_width_under(line, width, header),
                _ => problem,
            };
            return Ok(Err(Rejected {
                problem,
                length,
                fit: width + (1 << 20),
            }));
        }
        // The rows of a `--columns` list have taken over from another table's header.
        context
            .header
            .take_if(|header| header.width() == schema.width() && *header != schema);
        context.continue_with(delimiter);
        self.run = (!is_odd && self.suits_scanner(&schema)).then(|| (schema, context.clone()));
        Ok(Ok(length))
    }

    /// The rejection of a line whose split has stopped at `fault`, after the fields found so far.
    fn bad_quotes(
        &self,
        input: Lookahead,
        fault: QuoteFault,
        delimiter: Delimiter,
        context: &Context,
    ) -> Result<Rejected, NeedMore> {
        let (_, line_length) = input.line()?;
        let field_start = match self.fields.last() {
            Some(before) => before.end + delimiter.as_bytes().len(),
            None => 0,
        };
        let schema = self.rules.expected(context.header.as_ref()).next();
        let (rest_of_line, _) = input.skip(field_start).line()?;
        Ok(Rejected {
            problem: Problem::of_quote(fault, schema.map(|schema| &**schema), rest_of_line),
            length: line_length,
            fit: self.fields.len() + 1,
        })
    }

    /// A table that is not a published one keeps to its file's separator, and to its header's width.
    fn admits(&self, schema: &Arc<Schema>, delimiter: Delimiter, context: &Context) -> bool {
        let is_stray = |header: &Schema| {
            header.main().table == schema.main().table && header.width() != schema.width()
        };
        self.rules.format == Format::Published
            || !context.under_way
            || context.delimiter.is_none_or(|own| own == delimiter)
                && (!context.header().is_some_and(is_stray) || self.rules.given.contains(schema))
    }

    /// Whether a record could be a header in other words, or be cut at a separator that is text.
    fn may_be_no_row(&self, contents: &Contents, delimiter: Delimiter, context: &Context) -> bool {
        let has_no_digit = || {
            !contents
                .iter()
                .any(|content| content.iter().any(u8::is_ascii_digit))
        };
        match self.rules.format {
            Format::Published => has_no_digit(),
            _ => {
                !context.under_way
                    && (has_no_digit()
                        || delimiter != Delimiter::COMMA
                            && contents.iter().any(|it| it.contains(&b',')))
            }
        }
    }

    /// Finds the fields. A record that a carriage return cuts short goes on, where its layout has those in text.
    fn split(
        &mut self,
        input: Lookahead,
        dialect: Dialect,
        context: &Context,
    ) -> Result<Result<usize, QuoteFault>, NeedMore> {
        let found = input.split_as(dialect, &mut self.fields)?;
        let Some(header) = context.header().filter(|header| header.has_returns_in_text) else {
            return Ok(found);
        };
        let ends_in_return = found.is_ok_and(|length| input.bytes[..length].ends_with(b"\r"));
        if !ends_in_return
            || self
                .rules
                .find(
                    context.header.as_ref(),
                    self.fields.len(),
                    dialect.delimiter,
                )
                .is_some()
        {
            return Ok(found);
        }
        match input.split_as(
            Dialect {
                least_width: header.width(),
                ..dialect
            },
            &mut self.fields,
        )? {
            Ok(length) if self.fields.len() == header.width() => Ok(Ok(length)),
            _ => input.split_as(dialect, &mut self.fields),
        }
    }

    fn schema_of(
        &self,
        contents: &Contents,
        delimiter: Delimiter,
        context: &Context,
    ) -> Option<Arc<Schema>> {
        let Some(first) = self
            .rules
            .find(context.header.as_ref(), contents.len(), delimiter)
        else {
            return self.schema_before_separator(contents, delimiter, context);
        };
        // A header and a `--columns` list of one width are for different tables, and the cells show which it is.
        let Some(given) = self
            .rules
            .given
            .iter()
            .find(|given| given.width() == first.width() && *given != first)
        else {
            return Some(first.clone());
        };
        let value = |field: usize| Value::Written((&contents[field][..]).into());
        let is_given = match self.row_builder.misfit(first, &value, delimiter) {
            (_, 0) => matches!(self.row_builder.misfit(given, &value, delimiter), (0, 1..)),
            (unreadable, typed) => unreadable * 2 > typed,
        };
        Some(if is_given { given } else { first }.clone())
    }

    /// The scanner reads a field a cell, and cannot tell an artifact from a published row that is all text.
    fn suits_scanner(&self, schema: &Schema) -> bool {
        let [target] = &schema.targets[..] else {
            return false;
        };
        let projection = &self.projections[target.table];
        (self.rules.format != Format::Published
            || projection
                .table
                .columns
                .iter()
                .any(|column| !column.kind.is_text()))
            && projection.columns().all(|(column, _)| {
                !matches!(
                    target.supply(column),
                    Supply::Pair { .. } | Supply::Flags(_)
                )
            })
    }

    /// Whether the first line, read without quoting, has the fields of a row.
    fn is_whole_row(
        &self,
        input: Lookahead,
        dialect: Dialect,
        context: &Context,
    ) -> Result<bool, NeedMore> {
        let mut fields = Vec::new();
        let line = Lookahead::whole(input.line()?.0);
        Ok([self.settings.quoting, false].into_iter().any(|quoting| {
            matches!(
                line.split_as(Dialect { quoting, ..dialect }, &mut fields),
                Ok(Ok(_))
            ) && self
                .rules
                .find(context.header.as_ref(), fields.len(), dialect.delimiter)
                .is_some()
        }))
    }

    /// The schema of a row that has a separator after its last cell.
    ///
    /// A row that ends in free text gets none: the extra separator could be one inside that text.
    fn schema_before_separator(
        &self,
        contents: &Contents,
        delimiter: Delimiter,
        context: &Context,
    ) -> Option<Arc<Schema>> {
        let (last, cells) = contents
            .split_last()
            .filter(|_| !matches!(self.rules.format, Format::Chosen { .. }))?;
        let schema = self
            .rules
            .find(context.header.as_ref(), cells.len(), delimiter)
            .filter(|_| last.is_empty())?;
        let target = schema.targets.last()?;
        let mut columns = self.projections[target.table].table.columns.iter();
        let column =
            columns.find(|column| target.supply(column).fields().contains(&(cells.len() - 1)))?;
        (!column.kind.is_text() || column.kind == Kind::Label).then(|| schema.clone())
    }

    /// Whether a time in the row suggests that its cells have shifted.
    fn has_suspect_time(&self, contents: &Contents, schema: &Schema, delimiter: Delimiter) -> bool {
        let projection = &self.projections[schema.main().table];
        let reader = ValueReader {
            rules: self.rules,
            table: projection.table,
            delimiter,
        };
        let mut times = projection
            .columns()
            .filter(|(column, _)| column.kind == Kind::Time && !column.is_stamp);
        times.any(|(column, _)| {
            schema.main().supply(column).fields().iter().any(|&field| {
                reader
                    .read_content(column, &contents[field], self.settings, &mut Vec::new())
                    .is_ok_and(cells::is_suspect)
            })
        })
    }
}
