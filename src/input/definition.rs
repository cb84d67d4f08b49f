//! All that is declared about a table besides its columns.

use super::published::Published;
use super::{ColumnSpec, Table};

/// How a table's files are read. `table!` makes one, and the calls after its columns change it.
#[derive(Clone, Copy)]
pub struct Definition {
    pub(crate) table: &'static Table,
    pub(crate) format: Format,
    pub(crate) layouts: &'static [Published],
    wider_columns: &'static [ColumnSpec],
    /// A function, as tables name each other.
    pub(super) relatives: fn() -> &'static [&'static Definition],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Files from many hands, whose headers and export artifacts are recognised wherever they stand.
    Published,
    /// Files with the declared names in their header, or the declared columns without one.
    Declared,
    /// Some columns of any table, by name or by number.
    Chosen { has_header: bool },
    /// Each line is a row of one cell.
    Lines,
}

impl Definition {
    #[doc(hidden)]
    pub const fn new(table: &'static Table) -> Self {
        Self {
            table,
            format: Format::Declared,
            layouts: &[],
            wider_columns: &[],
            relatives: || &[],
        }
    }

    pub(crate) const fn in_format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// For a table that others publish, in these layouts besides its own columns.
    ///
    /// Borders, footers and byte offsets are then recognised too, and a header needs two known names.
    pub const fn published_as(self, layouts: &'static [Published]) -> Self {
        Self {
            format: Format::Published,
            layouts,
            ..self
        }
    }

    /// Names the tables that could be given in this one's place, so that a refusal can say which it was.
    pub const fn among(self, relatives: fn() -> &'static [&'static Definition]) -> Self {
        Self { relatives, ..self }
    }

    /// Lets the tools read these columns in a kind that holds more values than the declared one.
    pub const fn widened_by(self, wider_columns: &'static [ColumnSpec]) -> Self {
        Self {
            wider_columns,
            ..self
        }
    }

    /// One of its columns, in the kind that holds every value that a job takes.
    pub(crate) fn widest(&self, column: &'static ColumnSpec) -> &'static ColumnSpec {
        self.wider_columns
            .iter()
            .find(|wider| wider.index == column.index)
            .unwrap_or(column)
    }
}

impl std::fmt::Debug for Definition {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.table.name)
    }
}
