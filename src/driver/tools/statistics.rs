//! What must be known of a table before a row of it is written, found by reading it once.

use super::table_input::TableInput;
use crate::layers::exact::Decimal;
use crate::layers::input::parquet::doubles;
use crate::layers::input::{Cell, ColumnSpec, Kind, Rows, Sink, Table};
use anyhow::Result;

/// What `scale` puts between an id and its copy's number.
pub const COPY_MARK: u8 = b'~';

/// What one reading shows of a whole table.
pub struct TableStatistics {
    pub rows: u64,
    /// The columns that were asked for and are there, in the order to write them.
    pub columns: Vec<ColumnStatistics>,
}

#[derive(Clone, Copy)]
pub struct ColumnStatistics {
    pub spec: &'static ColumnSpec,
    pub has_values: bool,
    /// Whether some decimal has more digits than a double keeps.
    pub is_too_precise: bool,
    /// Whether some decimal is no 64-bit integer.
    pub has_fraction: bool,
    /// The least and greatest of its integers and zero.
    pub least: i64,
    pub greatest: i64,
    /// The most copy marks in one id.
    pub marks: usize,
}

pub fn as_integer(value: Decimal) -> Option<i64> {
    i64::try_from(value.0 / Decimal::ONE.0)
        .ok()
        .filter(|&whole| Decimal::whole(whole) == value)
}

impl ColumnStatistics {
    /// What to store it as: an integer column of `table` stays one while its values allow.
    pub fn stored_kind(&self, table: &Table) -> Kind {
        if self.has_fraction {
            self.spec.kind
        } else {
            table.columns[self.spec.index].kind
        }
    }

    fn add(&mut self, cell: Cell) {
        self.has_values |= cell != Cell::Missing;
        match cell {
            Cell::Decimal(value) => {
                self.is_too_precise |= doubles::from_decimal(value).is_none();
                self.has_fraction = self.has_fraction || as_integer(value).is_none();
            }
            Cell::Integer(value) => {
                self.least = self.least.min(value);
                self.greatest = self.greatest.max(value);
            }
            Cell::Text(id) if self.spec.kind == Kind::Key => {
                self.marks = self
                    .marks
                    .max(id.iter().filter(|&&byte| byte == COPY_MARK).count());
            }
            _ => {}
        }
    }

    fn merge(self, other: Self) -> Self {
        Self {
            spec: self.spec,
            has_values: self.has_values || other.has_values,
            is_too_precise: self.is_too_precise || other.is_too_precise,
            has_fraction: self.has_fraction || other.has_fraction,
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
            marks: self.marks.max(other.marks),
        }
    }
}

impl Sink for Vec<ColumnStatistics> {
    fn take(&mut self, rows: Rows) -> Result<()> {
        for shared in self {
            // A local copy keeps threads from writing to one cache line.
            let mut column = *shared;
            rows.iter()
                .for_each(|row| column.add(row.cell(column.spec)));
            *shared = column;
        }
        Ok(())
    }
}

impl TableStatistics {
    /// Also stops at a malformed row, or tells of the skipped ones, before any output exists.
    pub fn of(input: &TableInput) -> Result<Self> {
        let blank = |(spec, _)| ColumnStatistics {
            spec,
            has_values: false,
            is_too_precise: false,
            has_fraction: false,
            least: 0,
            greatest: 0,
            marks: 0,
        };
        let mut columns: Vec<ColumnStatistics> = input.projection.columns().map(blank).collect();
        let mut threads = vec![columns.clone(); input.settings.threads];
        input.progress.begin("Checking", Some(input.opened.bytes));
        let (summary, evidence) = input.read(&mut threads)?;
        for thread in threads {
            for (all, part) in columns.iter_mut().zip(thread) {
                *all = all.merge(part);
            }
        }
        columns.retain(|column| {
            column.has_values || evidence.has(column.spec) || evidence.schemas.is_empty()
        });
        let rows = summary.counts.delivered;
        input.tell(summary, evidence)?;
        Ok(Self { rows, columns })
    }
}
