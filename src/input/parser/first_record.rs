//! A table of which only some columns are known. Its first record settles its separator and its width.

use super::irregular::Contents;
use super::{Context, Parsed, Parser, Problem, excerpt};
use crate::layers::input::dialect::CTRL_A;
use crate::layers::input::record::Lookahead;
use crate::layers::input::{Delimiter, lacking};
use bstr::ByteSlice;
use std::cmp::Reverse;
use std::sync::Arc;

/// A separator that a line has outside quotes.
struct Separator {
    delimiter: Delimiter,
    /// How many fields it cuts the line into.
    width: usize,
}

impl Parser<'_> {
    /// The likeliest comes first.
    fn separators_in(&self, line: &[u8], context: &Context) -> Vec<Separator> {
        let record = Lookahead::whole(line);
        let mut fields = Vec::new();
        let mut found = Vec::new();
        for delimiter in [CTRL_A].into_iter().chain(Delimiter::KNOWN) {
            let split = record.split_as(self.dialect(delimiter, context), &mut fields);
            let has_broken_field = !matches!(split, Ok(Ok(_)));
            let width = fields.len() + usize::from(has_broken_field);
            if width > 1 {
                found.push(Separator { delimiter, width });
            }
        }
        if let Some(place) = likeliest(&found, line) {
            found[..=place].reverse();
        }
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
        let fits = |it: &&Separator| {
            let header = context.header.as_ref();
            self.rules.find(header, it.width, it.delimiter).is_some()
        };
        let unchanged = found
            .iter()
            .filter(fits)
            .find(|it| Some(it.delimiter) == context.delimiter);
        let is_one_column = context.header().is_some_and(|header| header.width() == 1);
        let chosen = unchanged
            .or(found.iter().find(fits))
            .or(found.first().filter(|_| !is_one_column));
        chosen
            .map(|separator| separator.delimiter)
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

/// The place of the separator that `line` most likely has.
fn likeliest(found: &[Separator], line: &[u8]) -> Option<usize> {
    let has_clear_one = found.iter().any(|it| is_never_text(it.delimiter));
    let semicolon = found
        .iter()
        .position(|it| it.delimiter == Delimiter::SEMICOLON);
    if semicolon.is_some() && !has_clear_one && has_decimal_commas(line) {
        return semicolon;
    }
    (0..found.len()).max_by_key(|&place| {
        let Separator { delimiter, width } = found[place];
        (is_never_text(delimiter), width, Reverse(place))
    })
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
