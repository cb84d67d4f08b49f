//! The header of a table that is not a published one, whose names may be any text.
//!
//! A file's first record is its header if it names the columns that are read. Further on, a record is
//! a header only if it repeats known names, the first cell among them.

use super::irregular::{Contents, starts_with_mark};
use super::plain::Window;
use super::{Context, Parser};
use crate::layers::input::definition::Format;
use crate::layers::input::dialect::Dialect;
use crate::layers::input::rules::Rules;
use crate::layers::input::schema::Schema;
use crate::layers::input::{Delimiter, names};
use std::ops::Range;
use std::sync::Arc;

/// The names that a later header may repeat: those of the tables, and of the header in force.
pub struct KnownNames {
    header: Option<Arc<Schema>>,
    names: Vec<String>,
    by_first_byte: Lengths,
    by_last_byte: Lengths,
}

/// For each byte at one end of a name, a bit for each length that such a name can have in a file.
struct Lengths(Box<[u64; 256]>);

impl Lengths {
    fn new(names: &[String], end_of: fn(&[u8]) -> Option<&u8>) -> Self {
        let mut lengths = Box::new([0; 256]);
        for name in names.iter().map(String::as_bytes) {
            let is_as_written = name.is_ascii() && !name.contains(&b'"') && !name.contains(&b'\\');
            let bits = if is_as_written {
                length_bit(name.len())
            } else {
                u64::MAX
            };
            match end_of(name) {
                None => {}
                // In another encoding, a letter beyond ASCII can end in any byte.
                Some(0x80..) => lengths.fill(u64::MAX),
                Some(end) => {
                    lengths[usize::from(end.to_ascii_lowercase())] |= bits;
                    lengths[usize::from(end.to_ascii_uppercase())] |= bits;
                }
            }
        }
        Self(lengths)
    }

    #[inline]
    fn of(&self, end: u8) -> u64 {
        self.0[usize::from(end)]
    }
}

impl KnownNames {
    pub fn new(rules: &Rules, header: Option<Arc<Schema>>) -> Self {
        let mut names: Vec<String> = Vec::new();
        for projection in rules.projections {
            let declared = projection
                .table
                .columns
                .iter()
                .flat_map(|it| [it.name].into_iter().chain(it.aliases.iter().copied()));
            match rules.hints.catalog.format(projection.table) {
                Format::Declared => names.extend(declared.map(String::from)),
                Format::Chosen { has_header: false } | Format::Published | Format::Lines => {
                    continue;
                }
                Format::Chosen { has_header: true } => {}
            }
            names.extend(
                rules
                    .given
                    .iter()
                    .chain(&header)
                    .flat_map(|schema| schema.names.clone()),
            );
        }
        Self::of(names, header)
    }

    fn of(names: Vec<String>, header: Option<Arc<Schema>>) -> Self {
        let by_first_byte = Lengths::new(&names, <[u8]>::first);
        let by_last_byte = Lengths::new(&names, <[u8]>::last);
        Self {
            header,
            names,
            by_first_byte,
            by_last_byte,
        }
    }

    fn has(&self, cell: &str) -> bool {
        self.names
            .iter()
            .any(|name| name.eq_ignore_ascii_case(cell))
    }

    /// A quick test that passes every field that is blank, marked or a known name.
    #[inline]
    fn may_have(&self, field: &[u8]) -> bool {
        let cell = match field {
            [b'"', quoted @ .., b'"'] => quoted.trim_ascii(),
            bare => bare.trim_ascii(),
        };
        let (Some(&first), Some(&last)) = (cell.first(), cell.last()) else {
            return true;
        };
        self.has_shape(first, last, cell.len()) || starts_with_mark(cell)
    }

    /// A still quicker test of the field at `place`, which passes all that [`Self::may_have`] does.
    #[inline(always)]
    fn may_have_at(&self, bytes: &[u8], place: Range<usize>) -> bool {
        let is_bare = |end: u8| (b'#'..=b'~').contains(&end);
        let first = bytes[place.start];
        let last = bytes[place.end.max(1) - 1];
        place.is_empty()
            | !is_bare(first)
            | !is_bare(last)
            | self.has_shape(first, last, place.len())
    }

    #[inline(always)]
    fn has_shape(&self, first: u8, last: u8, length: usize) -> bool {
        self.by_first_byte.of(first) & self.by_last_byte.of(last) & length_bit(length) != 0
    }
}

#[inline]
fn length_bit(length: usize) -> u64 {
    1 << length.min(63)
}

impl Parser<'_> {
    /// Brings the known names up to date with `context`.
    pub(super) fn learn_names(&mut self, context: &Context) {
        if self.rules.has_own_table && self.known_names.header != context.header {
            self.known_names = KnownNames::new(self.rules, context.header.clone());
        }
    }

    pub(super) fn is_own_header(
        &self,
        contents: &Contents,
        delimiter: Delimiter,
        context: &Context,
    ) -> bool {
        let width = contents.len();
        let could_be_row = self
            .rules
            .find(context.header.as_ref(), width, delimiter)
            .is_some();
        if context.under_way && could_be_row && !self.is_known_name(&contents[0]) {
            return false;
        }
        let cells = names::decoded(contents, self.settings.encoding);
        let known = cells
            .iter()
            .filter(|cell| !cell.is_empty() && self.known_names.has(cell))
            .count();
        let is_mostly_known = known * 2 >= width;
        if context.under_way {
            return known >= 2 && is_mostly_known;
        }
        let goes_on = context
            .header()
            .is_some_and(|header| header.width() == width);
        match self.rules.format {
            Format::Chosen { has_header: false } => false,
            Format::Chosen { .. } if context.header.is_none() && self.rules.given.is_empty() => {
                true
            }
            _ => is_mostly_known || !goes_on && self.names_own_table(&cells),
        }
    }

    /// Whether `cells` name every column that is read of a table that is not a published one.
    pub(super) fn names_own_table(&self, cells: &[String]) -> bool {
        self.rules.naming().complete(cells).is_ok_and(|schema| {
            let target = schema.main();
            let format = self
                .rules
                .hints
                .catalog
                .format(self.projections[target.table].table);
            let columns = self.projections[target.table].table.columns;
            // Numbers fit any row, so they show a header only where the file has no other.
            let is_by_name = columns
                .iter()
                .any(|column| names::position(column.name).is_none());
            let is_telling =
                is_by_name || self.known_names.names.is_empty() || format == Format::Declared;
            matches!(
                format,
                Format::Declared | Format::Chosen { has_header: true }
            ) && target.named_columns() > 0
                && is_telling
        })
    }

    fn is_known_name(&self, content: &[u8]) -> bool {
        self.known_names.may_have(content)
            && self
                .known_names
                .has(&names::decoded(&[content], self.settings.encoding)[0])
    }

    /// How many of the first `rows` are neither blank nor the start of a header.
    pub(super) fn rows_before_own_header(
        &self,
        window: Window,
        rows: usize,
        dialect: Dialect,
    ) -> usize {
        let needs_judging = |row: usize| {
            let first = window.field(row, 0);
            let is_blank = |field| {
                dialect
                    .content(window.field(row, field))
                    .trim_ascii()
                    .is_empty()
            };
            starts_with_mark(first)
                || (0..window.width).all(is_blank)
                || self.is_known_name(&dialect.content(first))
        };
        let names = &self.known_names;
        let starts = window.index.starts();
        let is_suspect = |&row: &usize| {
            let first = row * window.width;
            names.may_have_at(
                window.bytes,
                starts[first] as usize..starts[first + 1] as usize - 1,
            ) && names.may_have(window.field(row, 0))
                && needs_judging(row)
        };
        (0..rows).find(is_suspect).unwrap_or(rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quickest_test_passes_every_field_that_the_next_one_does() {
        let known = KnownNames::of(["id", "Shop name"].map(String::from).into(), None);
        let pieces = [
            "id",
            "ID",
            "shop name",
            " ",
            "\"",
            "7",
            "x",
            "\u{feff}",
            "\r",
            "é",
        ];
        let mut random = fastrand::Rng::with_seed(2);
        let mut ruled_out = 0;
        for _ in 0..5000 {
            let field = String::from_iter(
                (0..random.usize(..4)).map(|_| pieces[random.usize(..pieces.len())]),
            );
            if !known.may_have_at(format!("a,{field},").as_bytes(), 2..2 + field.len()) {
                assert!(!known.may_have(field.as_bytes()), "{field:?}");
                ruled_out += 1;
            }
        }
        assert!(ruled_out > 200, "{ruled_out}");
    }
}
