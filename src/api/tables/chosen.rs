//! Columns that the user chooses when the job is run, of a table that nobody has declared.
//!
//! [`Job::varying`](crate::api::Job::varying) makes the job for them, with [`Map::of`](crate::api::Map::of).

use super::kinds::{self, Kind};
use super::{Reads, TableList};
use crate::layers::api::Batch;
use crate::layers::input::definition::{Definition, Format};
use crate::layers::input::{ColumnSpec, Projection, Rows, Table, names};
use std::marker::PhantomData;
use std::ops::Range;

/// Some columns of any table. The same options must always give the same columns.
#[derive(Default)]
pub struct ChosenTable {
    required: Vec<ColumnSpec>,
    nullable: Vec<ColumnSpec>,
    has_header: bool,
}

/// A column of a [`ChosenTable`], of the kind `K`.
pub struct ChosenColumn<K> {
    index: usize,
    kind: PhantomData<fn(K)>,
}

impl<K> Clone for ChosenColumn<K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for ChosenColumn<K> {}

const NAME: &str = "table";

impl ChosenTable {
    /// Says that the files have a header. A column that is chosen by name says so too.
    pub fn expect_header(&mut self) {
        self.has_header = true;
    }

    /// Chooses a column by its name, or by its number from 1. A row without the value is left out and counted.
    pub fn required<K: Kind>(&mut self, name: &str) -> ChosenColumn<K> {
        let spec = self.next::<K>(name);
        self.required.push(spec);
        ChosenColumn {
            index: spec.index,
            kind: PhantomData,
        }
    }

    /// As [`Self::required`], but a row without the value is kept.
    pub fn nullable<K: Kind>(&mut self, name: &str) -> ChosenColumn<K> {
        let spec = self.next::<K>(name);
        self.nullable.push(spec);
        ChosenColumn {
            index: spec.index,
            kind: PhantomData,
        }
    }

    fn next<K: Kind>(&mut self, name: &str) -> ColumnSpec {
        self.has_header |= names::position(name).is_none();
        kinds::spec::<K>(
            self.required.len() + self.nullable.len(),
            name.to_owned().leak(),
            &[],
        )
    }

    /// Tables last as long as the process.
    pub(crate) fn declare(&self) -> &'static TableList {
        let mut columns = [&self.required[..], &self.nullable].concat();
        columns.sort_unstable_by_key(|column| column.index);
        let table = &*Box::leak(Box::new(Table {
            name: NAME,
            columns: columns.leak(),
        }));
        let definition = Definition::new(table).in_format(Format::Chosen {
            has_header: self.has_header,
        });
        let projection = Projection::of(table, self.required.clone().leak())
            .nullable(self.nullable.clone().leak());
        Box::leak(Box::new(TableList::new(
            projection,
            Box::leak(Box::new(definition)),
        )))
    }
}

/// What a job reads of a [`ChosenTable`]. Its map takes batches, and a row is only its number in one.
pub struct ChosenRows;

/// Some rows of a [`ChosenTable`].
#[derive(Clone, Copy)]
pub struct ChosenBatch<'a>(Rows<'a>);

impl<'a> Batch<'a, ChosenRows> {
    /// The chosen columns of the rows that the map was given.
    pub fn columns(&self) -> ChosenBatch<'a> {
        ChosenBatch(self.cells())
    }
}

impl<'a> ChosenBatch<'a> {
    /// The rows' numbers, from 0.
    pub fn rows(&self) -> Range<usize> {
        0..self.0.len()
    }

    /// Gives the cell of each row: `None` if it is missing, which that of a required column never is.
    #[inline(always)]
    pub fn cells<K: Kind>(
        &self,
        column: ChosenColumn<K>,
    ) -> impl Fn(usize) -> Option<K::Value<'a>> + Copy + use<'a, K> {
        let cells = K::cells(&self.0, column.index);
        #[inline(always)]
        move |row| K::get(cells, row)
    }
}

static UNKNOWN: Table = Table {
    name: NAME,
    columns: &[],
};
static DEFINITION: Definition =
    Definition::new(&UNKNOWN).in_format(Format::Chosen { has_header: false });

impl Reads for ChosenRows {
    type Row<'a> = usize;
    type Cells<'a> = Rows<'a>;

    const TABLES: &'static TableList = &TableList::new(Projection::of(&UNKNOWN, &[]), &DEFINITION);

    #[inline(always)]
    fn cells<'a>(rows: &Rows<'a>) -> Option<Rows<'a>> {
        Some(*rows)
    }

    #[inline(always)]
    fn row(_: Self::Cells<'_>, row: usize) -> Self::Row<'_> {
        row
    }
}
