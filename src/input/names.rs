//! The names in a header, and the columns that they stand for.

use super::cells::is_number;
use super::hints::Hints;
use super::published::Holder;
use super::table::simplified;
use super::{ColumnSpec, Needs, Table, encoding, tables};
use encoding_rs::Encoding;
use std::sync::LazyLock;

/// Whether two names are the same but for case, spaces and punctuation.
pub fn is_same(one: &str, other: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase)
    }
    one == other || letters(one).next().is_some() && letters(one).eq(letters(other))
}

/// The column that `name` stands for in any header: by one of its own names, or a layout's.
pub fn column_named(table: &Table, name: &[u8]) -> Option<&'static ColumnSpec> {
    let published = || {
        let mut columns = tables::layouts_of(table).iter().flat_map(|layout| layout.columns);
        let found = columns.find(|(_, holder)| matches!(holder, Holder::Named(it) if is_like(it, name)))?;
        Some(&table.columns[found.0.index])
    };
    table.column_named(name).map(|(column, _)| column).or_else(published)
}

fn is_like(known: &str, name: &[u8]) -> bool {
    simplified(known.as_bytes()).eq(simplified(name))
}

/// A header's cells as text.
pub fn decoded(cells: &[impl AsRef<[u8]>], given: Option<&'static Encoding>) -> Vec<String> {
    let decode = |cell: &[u8]| {
        encoding::decode_cell(cell, given).unwrap_or_else(|_| String::from_utf8_lossy(cell)).trim().into()
    };
    cells.iter().map(|cell| decode(cell.as_ref())).collect()
}

/// The fields' names, in order.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub all: &'a [String],
    /// What Hive puts before every column's name, such as `ratings.`.
    qualifier: &'a str,
}

impl<'a> Names<'a> {
    pub fn new(all: &'a [String]) -> Self {
        let mut named = all.iter().filter(|name| !name.is_empty());
        let qualifier = named.next().and_then(|first| Some(&first[..=first.find('.')?]));
        let qualifier = qualifier.filter(|qualifier| named.all(|name| name.starts_with(qualifier)));
        Self { all, qualifier: qualifier.unwrap_or_default() }
    }

    fn bare(self, field: usize) -> &'a str {
        self.all[field].strip_prefix(self.qualifier).unwrap_or_default()
    }

    /// The fields that are called `name`.
    pub fn called(self, name: &str) -> Vec<usize> {
        let is_called = |&field: &usize| is_same(&self.all[field], name) || is_same(self.bare(field), name);
        (0..self.all.len()).filter(is_called).collect()
    }

    pub fn has(self, name: &str) -> bool {
        !self.called(name).is_empty()
    }

    /// For each of the table's columns, the fields that have the best of its own names.
    pub fn own_fields(self, table: &Table) -> Vec<Vec<usize>> {
        let mut best = vec![(usize::MAX, Vec::new()); table.columns.len()];
        for (field, name) in self.all.iter().enumerate() {
            let bare = || table.column_named(self.bare(field).as_bytes());
            let Some((column, rank)) = table.column_named(name.as_bytes()).or_else(bare) else { continue };
            let (best_rank, fields) = &mut best[column.index];
            if rank < *best_rank {
                *best_rank = rank;
                fields.clear();
            }
            if rank == *best_rank {
                fields.push(field);
            }
        }
        best.into_iter().map(|(_, fields)| fields).collect()
    }
}

/// A quick test that most rows fail: a header has no number, and two cells that could be known names.
pub fn may_be_header(cells: &[impl AsRef<[u8]>], needs: &[Needs], hints: &Hints) -> bool {
    let may_be_name = |cell: &&[u8]| {
        cell.contains(&b'.')
            || BUILT_IN.binary_search(&fingerprint(cell)).is_ok()
            || needs
                .iter()
                .any(|needs| !tables::ALL.contains(&needs.table) && needs.table.column_named(cell).is_some())
    };
    let cells = || cells.iter().map(AsRef::as_ref);
    !cells().any(is_number) && (!hints.renames.is_empty() || cells().filter(may_be_name).nth(1).is_some())
}

/// The fingerprints of every name in the built-in tables and their layouts, in order.
static BUILT_IN: LazyLock<Vec<usize>> = LazyLock::new(|| {
    let mut names: Vec<&str> = Vec::new();
    for table in tables::ALL {
        for column in table.columns {
            names.push(column.name);
            names.extend(column.aliases);
        }
        for layout in tables::layouts_of(table) {
            names.extend(layout.columns.iter().filter_map(|(_, holder)| holder.name()));
        }
    }
    let mut fingerprints: Vec<usize> = names.iter().map(|name| fingerprint(name.as_bytes())).collect();
    fingerprints.sort_unstable();
    fingerprints
});

/// The same for names that are alike, and rarely for others.
fn fingerprint(name: &[u8]) -> usize {
    simplified(name).fold(0, |sum: usize, letter| sum.wrapping_mul(131).wrapping_add(letter.into()))
}

/// The built-in tables, and any others that a job reads.
pub fn known_tables(needs: &[Needs]) -> impl Iterator<Item = &'static Table> {
    let others = needs.iter().map(|needs| needs.table).filter(|table| !tables::ALL.contains(table));
    tables::ALL.iter().copied().chain(others)
}
