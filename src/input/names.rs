//! The names in a header, and the columns that they stand for.

use super::cells::is_number;
use super::hints::Hints;
use super::{Projection, Table, encoding};
use encoding_rs::Encoding;

/// Whether two names are the same but for case, spaces and punctuation.
pub fn is_same(one: &str, other: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars()
            .filter(|character| character.is_alphanumeric())
            .flat_map(char::to_lowercase)
    }
    // A header is held against hundreds of names, and most differ at once.
    if let Some((one, other)) = one.bytes().next().zip(other.bytes().next())
        && one.is_ascii_alphanumeric()
        && other.is_ascii_alphanumeric()
        && !one.eq_ignore_ascii_case(&other)
    {
        return false;
    }
    one == other || letters(one).next().is_some() && letters(one).eq(letters(other))
}

/// The field, from 0, that a column which is called by a number stands for.
pub fn position(name: &str) -> Option<usize> {
    name.parse::<usize>()
        .ok()
        .filter(|_| !name.starts_with('+'))?
        .checked_sub(1)
}

/// A header's cells as text.
pub fn decoded(cells: &[impl AsRef<[u8]>], given: Option<&'static Encoding>) -> Vec<String> {
    let decode = |cell: &[u8]| {
        encoding::decode_cell(cell, given)
            .unwrap_or_else(|_| String::from_utf8_lossy(cell))
            .trim()
            .into()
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
        let qualifier = named
            .next()
            .and_then(|first| Some(&first[..=first.find('.')?]));
        let qualifier = qualifier.filter(|qualifier| named.all(|name| name.starts_with(qualifier)));
        Self {
            all,
            qualifier: qualifier.unwrap_or_default(),
        }
    }

    fn bare(self, field: usize) -> &'a str {
        self.all[field]
            .strip_prefix(self.qualifier)
            .unwrap_or_default()
    }

    /// The fields that are called `name`.
    pub fn called(self, name: &str) -> Vec<usize> {
        let is_called = |&field: &usize| {
            is_same(&self.all[field], name)
                || !self.qualifier.is_empty() && is_same(self.bare(field), name)
        };
        (0..self.all.len()).filter(is_called).collect()
    }

    /// The fields that a user means by `name`: by their number, as it is spelled, or else alike.
    pub fn chosen_by(self, name: &str, is_keyed: bool) -> Vec<usize> {
        if let Some(field) = position(name).filter(|&field| field < self.all.len() && !is_keyed) {
            return vec![field];
        }
        let exact = Vec::from_iter((0..self.all.len()).filter(|&field| self.all[field] == name));
        if exact.is_empty() {
            self.called(name)
        } else {
            exact
        }
    }

    pub fn has(self, name: &str) -> bool {
        !self.called(name).is_empty()
    }

    /// For each of the table's columns, the fields that have the best of its own names.
    pub fn own_fields(self, table: &Table) -> Vec<Vec<usize>> {
        // Declared names may repeat or be empty, as those of the file that they were taken from.
        if self
            .all
            .iter()
            .eq(table.columns.iter().map(|column| column.name))
        {
            return (0..self.all.len()).map(|field| vec![field]).collect();
        }
        let mut best = vec![(usize::MAX, Vec::new()); table.columns.len()];
        for (field, name) in self.all.iter().enumerate() {
            let bare = || {
                table.column_named(
                    Some(self.bare(field))
                        .filter(|bare| bare != name)?
                        .as_bytes(),
                )
            };
            let Some((column, rank)) = table.column_named(name.as_bytes()).or_else(bare) else {
                continue;
            };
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
pub fn may_be_header(
    cells: &[impl AsRef<[u8]>],
    projections: &[Projection],
    hints: &Hints,
) -> bool {
    let may_be_name = |cell: &&[u8]| {
        cell.contains(&b'.')
            || hints.catalog.may_be_published_name(cell)
            || projections.iter().any(|projection| {
                !hints.catalog.has(projection.table)
                    && projection.table.column_named(cell).is_some()
            })
    };
    let cells = || cells.iter().map(AsRef::as_ref);
    !cells().any(is_number)
        && (!hints.renames.is_empty() || cells().filter(may_be_name).nth(1).is_some())
}
