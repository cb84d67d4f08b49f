//! What the tools know of a table's values: which rows `profile` points out, and which ids `scale` changes.

use super::kinds::Kind;
use super::{Column, Table};
use crate::layers::input::{self, ColumnSpec};
use std::marker::PhantomData;

/// What is usual in the table `T`, for [`Driver::checking`](crate::main::Driver::checking).
pub struct Checks<T: 'static> {
    /// The columns that copies of a row alter.
    pub ids: &'static [ColumnSpec],
    /// Sets of columns that one would expect to differ from row to row.
    pub unique: &'static [&'static [ColumnSpec]],
    /// Rows that are well formed but suspicious.
    pub oddities: &'static [Oddity<T>],
}

/// Its name, and whether a row has it. The test returns `None` if the row lacks a cell that would tell.
pub type Oddity<T> = (&'static str, fn(AnyRow<T>) -> Option<bool>);

/// A row of `T`, any of whose cells may be missing.
pub struct AnyRow<'a, T> {
    row: input::Row<'a>,
    table: PhantomData<fn(T)>,
}

impl<'a, T> AnyRow<'a, T> {
    /// The cell of the column `C`.
    pub fn get<C: Column<Table = T>>(&self) -> Option<<C::Kind as Kind>::Value<'a>> {
        let (rows, row) = self.row.place();
        C::Kind::get(C::Kind::cells(rows, C::SPEC.index), row)
    }
}

/// The [`Checks`] of any table.
#[doc(hidden)]
pub trait TableChecks: Sync {
    fn table(&self) -> &'static input::Table;
    fn ids(&self) -> &'static [ColumnSpec];
    fn unique(&self) -> &'static [&'static [ColumnSpec]];
    fn oddities(&self) -> Vec<&'static str>;
    fn has_oddity(&self, oddity: usize, row: input::Row) -> bool;
}

impl<T: Table> TableChecks for Checks<T> {
    fn table(&self) -> &'static input::Table {
        T::ID
    }

    fn ids(&self) -> &'static [ColumnSpec] {
        self.ids
    }

    fn unique(&self) -> &'static [&'static [ColumnSpec]] {
        self.unique
    }

    fn oddities(&self) -> Vec<&'static str> {
        self.oddities.iter().map(|(name, _)| *name).collect()
    }

    fn has_oddity(&self, oddity: usize, row: input::Row) -> bool {
        (self.oddities[oddity].1)(AnyRow {
            row,
            table: PhantomData,
        }) == Some(true)
    }
}
