//! How a layout is declared: the form in which somebody publishes a table.

#![deny(missing_docs)]

use super::{ColumnSpec, Delimiter, Table};

/// One publisher's names for a table's columns, and what else is special about its files.
pub struct Published {
    /// As the help and the manual list it.
    pub name: &'static str,
    /// A header is of this layout if it has all these names.
    pub known_by: &'static [&'static str],
    /// Each counts only where the header has none of the table's own names for the column.
    pub columns: &'static [(ColumnSpec, Holder)],
    /// What is special about its files.
    pub quirks: &'static [Quirk],
}

/// Where a layout keeps a column.
pub enum Holder {
    /// Under this name, which then means the same in any header.
    Named(&'static str),
    /// Under a name that could mean something else in another layout.
    NamedHere(&'static str),
    /// In a pair such as `[1, 2]` or `1/2`, under this name.
    FirstOf(&'static str),
    /// The other number of such a pair.
    SecondOf(&'static str),
    /// As fields of 0 or 1 with these names. Each 1 makes a row, with the field's name as its value.
    Flags(&'static [&'static str]),
    /// In the file's name, if no other field could hold it: none has text, or one of these names.
    FileName {
        /// The names of fields that could hold it.
        unless: &'static [&'static str],
    },
    /// Nowhere, though a field has the column's name.
    Nothing,
}

/// Something about a layout's files that their header does not show.
pub enum Quirk {
    /// Between tabs, a quote is text.
    NoQuoting,
    /// Text may hold a carriage return without being quoted.
    ReturnsInText,
    /// As JSON, it has no key for these texts when they are empty.
    OmitsEmpty(&'static [ColumnSpec]),
    /// A zip holds many such files, each with rows of its own.
    OneOfMany,
    /// The rest hold for every file of the table. This one lets a sign stand before a decimal.
    Currency(&'static str),
    /// A cell of this column may list several values, and makes a row for each.
    Lists(ColumnSpec),
    /// One record may be a row of that table as well.
    AlsoFeeds(&'static Table),
    /// The names of the fields in a file that has this separator and no header.
    Unheaded(Delimiter, &'static [&'static str]),
    /// A record is a `key: value` line for each of these, the first one first and the last one last.
    Blocks(&'static [&'static str]),
    /// A header of three lines, two of which begin with these words. One names the columns, and the other
    /// gives the value of `column` for each field. The third names the first field, which all values share.
    SideBySide {
        /// Begins the line of names.
        names_row: &'static str,
        /// Begins the line of values.
        values_row: &'static str,
        /// Takes those values.
        column: ColumnSpec,
    },
    /// In a zip that has the file `of`, the files with these endings repeat its rows.
    ZipRepeats {
        /// The whole file's name.
        of: &'static str,
        /// How the names of its parts end.
        endings: &'static [&'static str],
    },
}

impl Holder {
    /// The header's name for the column, where it has one.
    pub(crate) fn name(&self) -> Option<&'static str> {
        match self {
            Self::Named(name)
            | Self::NamedHere(name)
            | Self::FirstOf(name)
            | Self::SecondOf(name) => Some(name),
            Self::Flags(_) | Self::FileName { .. } | Self::Nothing => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::layers::input::catalog::Catalog;
    use crate::layers::input::published::Published;

    fn layouts() -> impl Iterator<Item = &'static Published> {
        let catalog = Catalog::of(crate::builtin::tables::all());
        Vec::from_iter(catalog.tables().flat_map(|table| catalog.layouts(table))).into_iter()
    }

    #[test]
    fn the_manual_has_a_row_for_each_layout_with_its_names() {
        let manual = include_str!("../../docs/input.md");
        let downloads = manual.split("\n## ").nth(1).unwrap();
        let rows: Vec<&str> = downloads
            .lines()
            .filter(|line| line.starts_with("| "))
            .skip(1)
            .collect();
        assert_eq!(rows.len(), layouts().count());
        for layout in layouts() {
            let row = rows
                .iter()
                .find(|row| row.starts_with(&format!("| {} |", layout.name)));
            let row = row.unwrap_or_else(|| panic!("docs/input.md has no row for {}", layout.name));
            for name in layout
                .columns
                .iter()
                .filter_map(|(_, holder)| holder.name())
            {
                assert!(
                    row.contains(&format!("`{name}`")),
                    "the row of {} lacks `{name}`",
                    layout.name
                );
            }
        }
    }

    #[test]
    fn each_layout_has_a_fixture() {
        let cases = include_str!("../../fixtures/layouts/cases.tsv");
        for layout in layouts() {
            let has_case = cases
                .lines()
                .any(|case| case.split('\t').next() == Some(layout.name));
            assert!(
                has_case,
                "fixtures/layouts/cases.tsv has no case for {}",
                layout.name
            );
        }
    }
}
