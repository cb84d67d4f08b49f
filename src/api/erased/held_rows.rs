//! Small tables, held whole.

use crate::layers::input::clean::write_row;
use crate::layers::input::{Batch, Row, Rows, Table};
use hashbrown::HashSet;

/// The rows of the side files.
#[derive(Debug, Clone, Default)]
pub struct HeldRows(pub Vec<Batch>);

impl HeldRows {
    /// What `read` makes of each row of `table`.
    pub fn collect<T>(&self, table: &Table, mut read: impl FnMut(Row) -> T) -> Vec<T> {
        let mut all = Vec::new();
        for batch in self.0.iter().filter(|batch| batch.table() == table) {
            all.extend(batch.rows().iter().map(&mut read));
        }
        all
    }

    pub fn memory(&self) -> usize {
        self.0.iter().map(Batch::memory).sum()
    }

    pub fn row_count(&self) -> usize {
        self.0.iter().map(|batch| batch.rows().len()).sum()
    }

    /// A copy of some rows of one table, of which there must be one.
    pub(crate) fn batch_of(rows: &[Row]) -> Batch {
        let mut batch = Batch::new(rows[0].table());
        rows.iter().for_each(|&row| batch.push_row(row));
        batch
    }

    /// Keeps a copy of `rows`.
    pub fn add(&mut self, rows: &Rows) {
        let known = self
            .0
            .iter()
            .position(|batch| batch.table() == rows.table)
            .unwrap_or_else(|| {
                self.0.push(Batch::new(rows.table));
                self.0.len() - 1
            });
        rows.iter().for_each(|row| self.0[known].push_row(row));
    }

    /// The rows that `other` does not have.
    pub fn without(&self, other: &Self) -> Self {
        let remainder = |batch: &Batch| {
            let line = |row: Row| {
                let mut line = Vec::new();
                write_row(row, &row.stored_columns(), b',', &mut line);
                line
            };
            let known = HashSet::<_>::from_iter(other.collect(batch.table(), line));
            let mut rest = Batch::new(batch.table());
            batch
                .rows()
                .iter()
                .filter(|&row| !known.contains(&line(row)))
                .for_each(|row| rest.push_row(row));
            rest
        };
        Self(self.0.iter().map(remainder).collect())
    }
}
