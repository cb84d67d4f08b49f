//! Export artifacts: what other tools leave around rows, and in front of them.

use super::{Context, Parser, Problem, excerpt};
use crate::layers::input::Delimiter;
use crate::layers::input::json;
use crate::layers::input::record::Lookahead;
use crate::layers::input::values::Value;
use bstr::ByteSlice;

/// Ends files from DOS.
pub const CTRL_Z: u8 = 0x1a;

pub const OFFSET_ADVICE: &str = "Hadoop puts one there for any input format but its plain one; \
                                 give the streaming job -D stream.map.input.ignoreKey=true, or cut it off with cut -f 2-";

/// Whether a line is no row: it has only separators, or is a border or the footer of a printed SQL result.
pub fn is_filler(line: &[u8]) -> bool {
    let consists_of = |bytes: &[u8]| line.iter().all(|byte| bytes.contains(byte));
    consists_of(b" \t,;|\x01\x1a")
        || consists_of(b"+-=|: ") && line.contains_str("--")
        || is_row_count(line)
}

/// `(3 rows)`, `3 rows in set (0.01 sec)` or `3 rows selected (0.1 seconds)`.
fn is_row_count(line: &[u8]) -> bool {
    let count = line.strip_prefix(b"(").unwrap_or(line);
    let digits = count
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let Some(rest) = count[digits..].strip_prefix(b" row").filter(|_| digits > 0) else {
        return false;
    };
    let rest = rest.strip_prefix(b"s").unwrap_or(rest).trim_ascii_end();
    rest == b")"
        || (rest.starts_with(b" in set (") || rest.starts_with(b" selected ("))
            && rest.ends_with(b")")
}

/// What follows the digits and the tab that `line` starts with.
pub fn after_number(line: &[u8]) -> Option<&[u8]> {
    let digits = line.iter().take_while(|byte| byte.is_ascii_digit()).count();
    line[digits..].strip_prefix(b"\t").filter(|_| digits > 0)
}

impl Parser<'_> {
    /// The refusal of a line that is a number, a tab, and then a whole record in another dialect.
    pub(super) fn offset_problem(&mut self, line: &[u8], context: &Context) -> Option<Problem> {
        let rest = after_number(line).filter(|rest| !rest.contains(&b'\t') && !rest.is_empty())?;
        let is_offset = json::opens_object(rest) && self.objects.is_whole(rest)
            || self
                .delimiters(rest, context)
                .into_iter()
                .any(|it| self.is_record(rest, it, context));
        is_offset.then(|| {
            Problem::of_file(format!(
                "{} starts with a byte offset and a tab. {OFFSET_ADVICE}",
                excerpt(line)
            ))
        })
    }

    fn is_record(&mut self, line: &[u8], delimiter: Delimiter, context: &Context) -> bool {
        let line = Lookahead::whole(line);
        let dialect = self.dialect(delimiter, context);
        if !matches!(line.split_as(dialect, &mut self.fields), Ok(Ok(_))) || self.fields.len() < 2 {
            return false;
        }
        let contents = self.contents(line, dialect);
        if !context.under_way && self.has_known_names(&contents) {
            return true;
        }
        self.rules
            .find(context.header.as_ref(), contents.len(), delimiter)
            .is_some_and(|schema| {
                let mut needed = self.projections[schema.main().table].columns();
                let reads_first =
                    needed.any(|(column, _)| schema.main().supply(column).fields() == [0]);
                let value = |field: usize| Value::Written(contents[field].clone());
                // Further on, the scanner passes a first field that no column needs, and so must this.
                (reads_first || !context.under_way)
                    && !contents[0].trim_ascii().is_empty()
                    && self.row_builder.misfit(schema, &value, delimiter).0 == 0
            })
    }
}
