//! The tables that a reading knows of: those that it reads, and their relatives.

use super::definition::{Definition, Format};
use super::published::{Holder, Published, Quirk};
use super::table::simplified;
use super::{ColumnSpec, Table};
use std::sync::Arc;

/// A table that is not in it counts as published, without any layout.
#[derive(Debug, Clone, Default)]
pub struct Catalog {
    definitions: Arc<[&'static Definition]>,
    /// Of every name in the published tables and their layouts, in order.
    fingerprints: Arc<[usize]>,
}

impl Catalog {
    pub fn of(read: &[&'static Definition]) -> Self {
        let mut definitions: Vec<&'static Definition> = Vec::new();
        for &definition in read
            .iter()
            .flat_map(|definition| (definition.relatives)())
            .chain(read)
        {
            if definitions
                .iter()
                .all(|known| known.table != definition.table)
            {
                definitions.push(definition);
            }
        }
        let mut names: Vec<&str> = Vec::new();
        for definition in definitions
            .iter()
            .filter(|definition| definition.format == Format::Published)
        {
            for column in definition.table.columns {
                names.push(column.name);
                names.extend(column.aliases);
            }
            for layout in definition.layouts {
                names.extend(
                    layout
                        .columns
                        .iter()
                        .filter_map(|(_, holder)| holder.name()),
                );
            }
        }
        let mut fingerprints: Vec<usize> = names
            .iter()
            .map(|name| fingerprint(name.as_bytes()))
            .collect();
        fingerprints.sort_unstable();
        Self {
            definitions: definitions.into(),
            fingerprints: fingerprints.into(),
        }
    }

    /// Those with declared columns.
    pub fn tables(&self) -> impl Iterator<Item = &'static Table> {
        let has_columns =
            |it: &&&Definition| matches!(it.format, Format::Published | Format::Declared);
        self.definitions
            .iter()
            .filter(has_columns)
            .map(|definition| definition.table)
    }

    fn definition(&self, table: &Table) -> Option<&'static Definition> {
        self.definitions
            .iter()
            .copied()
            .find(|definition| definition.table == table)
    }

    pub fn has(&self, table: &Table) -> bool {
        self.definition(table).is_some()
    }

    pub fn format(&self, table: &Table) -> Format {
        self.definition(table)
            .map_or(Format::Published, |definition| definition.format)
    }

    pub fn layouts(&self, table: &Table) -> &'static [Published] {
        self.definition(table)
            .map_or(&[], |definition| definition.layouts)
    }

    /// A table's columns, in the kinds that hold every value that a job takes.
    pub fn widest_columns(
        &self,
        table: &Table,
    ) -> impl Iterator<Item = &'static ColumnSpec> + use<> {
        let definition = self.definition(table);
        table
            .columns
            .iter()
            .map(move |column| definition.map_or(column, |it| it.widest(column)))
    }

    /// The quirks of all of a table's layouts.
    pub fn quirks(&self, table: &Table) -> impl Iterator<Item = &'static Quirk> + use<> {
        self.layouts(table).iter().flat_map(|layout| layout.quirks)
    }

    /// Whether a record of `table` may be a row of `other` as well.
    pub fn also_feeds(&self, table: &Table, other: &Table) -> bool {
        self.quirks(table)
            .any(|quirk| matches!(quirk, Quirk::AlsoFeeds(fed) if *fed == other))
    }

    /// The layouts whose files can feed a table.
    pub fn feeding(&self, table: &Table) -> Vec<&'static Published> {
        let feeders = self
            .tables()
            .filter(|&other| other == table || self.also_feeds(other, table));
        feeders.flat_map(|other| self.layouts(other)).collect()
    }

    /// The column that `name` stands for in any header: by one of its own names, or a layout's.
    pub fn column_named(&self, table: &Table, name: &[u8]) -> Option<&'static ColumnSpec> {
        let is_like = |known: &str| simplified(known.as_bytes()).eq(simplified(name));
        let published = || {
            let mut columns = self.layouts(table).iter().flat_map(|layout| layout.columns);
            let (column, _) =
                columns.find(|(_, holder)| matches!(holder, Holder::Named(it) if is_like(it)))?;
            Some(&table.columns[column.index])
        };
        table
            .column_named(name)
            .map(|(column, _)| column)
            .or_else(published)
    }

    /// A quick test that passes every name in the published tables and their layouts, and few others.
    pub fn may_be_published_name(&self, cell: &[u8]) -> bool {
        self.fingerprints.binary_search(&fingerprint(cell)).is_ok()
    }
}

/// The same for names that are alike, and rarely for others.
fn fingerprint(name: &[u8]) -> usize {
    simplified(name).fold(0, |sum: usize, letter| {
        sum.wrapping_mul(131).wrapping_add(letter.into())
    })
}
