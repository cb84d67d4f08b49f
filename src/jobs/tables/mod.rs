//! The six tables, each with the layouts that it is published in.

pub mod companies;
pub mod genres;
pub mod movies;
pub mod prices;
pub mod ratings;
pub mod reviews;

use crate::layers::input::published::Published;
use crate::layers::input::{ColumnSpec, Table};

pub static ALL: [&Table; 6] =
    [&reviews::TABLE, &prices::TABLE, &companies::TABLE, &movies::TABLE, &genres::TABLE, &ratings::TABLE];

static LAYOUTS: [(&Table, &[Published]); 5] = [
    (&reviews::TABLE, reviews::LAYOUTS),
    (&prices::TABLE, prices::LAYOUTS),
    (&companies::TABLE, companies::LAYOUTS),
    (&genres::TABLE, genres::LAYOUTS),
    (&ratings::TABLE, ratings::LAYOUTS),
];

pub(crate) fn layouts_of(table: &Table) -> &'static [Published] {
    LAYOUTS.iter().find(|(own, _)| *own == table).map_or(&[], |(_, layouts)| layouts)
}

/// A table's columns, in the kinds that hold every value that a job takes.
pub(crate) fn widest_columns(table: &'static Table) -> &'static [ColumnSpec] {
    if *table == prices::TABLE { prices::WIDEST } else { table.columns }
}
