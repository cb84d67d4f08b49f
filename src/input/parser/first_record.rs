//! A table of which only some columns are known. Its first record settles its separator and its width.

use super::irregular::Contents;
use super::{Context, Parsed, Parser, Problem, excerpt};
use crate::layers::input::dialect::CTRL_A;
use crate::layers::input::record::Ahead;
use crate::layers::input::{Delimiter, lacking};
use bstr::ByteSlice;
use std::cmp::Reverse;
use std::sync::Arc;

impl Parser<'_> {
    /// The separators that `line` has outside quotes, each with its number of fields, the likeliest first.
    fn separators_in(&self, line: &[u8], context: &Context) -> Vec<(Delimiter, usize)> {
        let mut fields = Vec::new();
        let mut found = Vec::new();
        for delimiter in [CTRL_A].into_iter().chain(Delimiter::KNOWN) {
            let split = Ahead {
                bytes: line,
                ends: true,
            }
            .split_as(self.dialect(delimiter, context), &mut fields);
            found.push((
                delimiter,
                fields.len() + usize::from(!matches!(split, Ok(Ok(_)))),
            ));
        }
        found.retain(|&(_, width)| width > 1);
        let widest = (0..found.len())
            .max_by_key(|&at| (is_never_text(found[at].0), found[at].1, Reverse(at)));
        let likeliest = if has_decimal_commas(line) && !found.iter().any(|it| is_never_text(it.0)) {
            found
                .iter()
                .position(|it| it.0 == Delimiter::SEMICOLON)
                .or(widest)
        } else {
            widest
        };
        found[..likeliest.map_or(0, |at| at + 1)].reverse();
        found
    }

    /// Only a file's first line can bring another separator.
    pub(super) fn settled_delimiter(&self, line: &[u8], context: &Context) -> Delimiter {
        if let Some(settled) = context
            .delimiter
            .filter(|_| context.under_way || context.header.is_none())
        {
            return settled;
        }
        let found = self.separators_in(line, context);
        let fits = |it: &&(Delimiter, usize)| {
            self.rules
                .find(context.header.as_ref(), it.1, it.0)
                .is_some()
        };
        let unchanged = found
            .iter()
            .filter(fits)
            .find(|it| Some(it.0) == context.delimiter);
        let is_one_column = context.header().is_some_and(|header| header.width() == 1);
        let chosen = unchanged
            .or(found.iter().find(fits))
            .or(found.first().filter(|_| !is_one_column));
        chosen
            .map(|&(delimiter, _)| delimiter)
            .or(context.delimiter)
            .unwrap_or(Delimiter::COMMA)
    }

    /// Puts in force a header that numbers the fields of the first row.
    pub(super) fn number_the_fields(
        &self,
        line: &[u8],
        contents: &Contents,
        delimiter: Delimiter,
        context: &mut Context,
        parsed: &mut Parsed,
    ) -> Result<(), Problem> {
        let is_told = self.settings.delimiter.or(context.delimiter).is_some();
        let is_clear = is_never_text(delimiter)
            || delimiter == Delimiter::SEMICOLON && has_decimal_commas(line);
        if !is_told && !is_clear && self.separators_in(line, context).len() > 1 {
            return Err(Problem::of_file(format!(
                "{} could have more than one separator; say which with --delimiter",
                excerpt(line)
            )));
        }
        let numbers: Vec<String> = (1..=contents.len())
            .map(|number| number.to_string())
            .collect();
        let schema = self
            .rules
            .naming()
            .partial(&numbers, false)
            .map_err(|cause| Problem::of_header(&cause))?;
        let beyond = schema.main().lacking(&self.projections[0]);
        if !beyond.is_empty() {
            let beyond = lacking::listed(&Vec::from_iter(
                beyond.iter().map(|column| column.name.into()),
            ));
            let width = contents.len();
            return Err(Problem::of_file(format!(
                "{} has no column {beyond}; its last is {width}",
                excerpt(line)
            )));
        }
        let schema = Arc::new(schema);
        parsed.meet(&schema);
        context.header = Some(schema);
        context.continue_with(delimiter);
        Ok(())
    }
}

fn is_never_text(delimiter: Delimiter) -> bool {
    matches!(delimiter, CTRL_A | Delimiter::TAB)
}

/// Whether a line has semicolons, and commas only between digits.
fn has_decimal_commas(line: &[u8]) -> bool {
    let is_digit = |at: usize| line.get(at).is_some_and(u8::is_ascii_digit);
    line.contains(&b';')
        && line
            .find_iter(",")
            .all(|at| is_digit(at.wrapping_sub(1)) && is_digit(at + 1))
}
