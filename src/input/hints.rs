//! What the user and the tables' definitions say about columns and cells, beyond the form of the text.

use super::catalog::Catalog;
use super::{ColumnSpec, Projection, Table};
use crate::usage;
use anyhow::Result;

#[derive(Debug, Clone, Default)]
pub struct Hints {
    pub catalog: Catalog,
    /// `--columns NAME=HEADER`.
    pub renames: Vec<Assignment>,
    /// `--set NAME=VALUE`.
    pub constants: Vec<Assignment>,
    /// Whether a backslash escapes the next byte.
    pub escapes: bool,
    /// The cells that are missing in any column.
    pub nulls: Vec<String>,
    /// The first of the hundred years that two digits stand for.
    pub century: Option<i32>,
}

/// `NAME=TEXT`, or `TABLE.NAME=TEXT` where two tables have the column.
#[derive(Debug, Clone)]
pub struct Assignment {
    pub column: String,
    pub text: String,
}

impl Assignment {
    pub fn parse(assignment: &str) -> Option<Self> {
        let (column, text) = assignment.split_once('=')?;
        let is_whole = !column.trim().is_empty() && !text.trim().is_empty();
        is_whole.then(|| Self {
            column: column.trim().into(),
            text: text.trim().into(),
        })
    }

    pub fn column_of(&self, table: &Table, catalog: &Catalog) -> Option<&'static ColumnSpec> {
        let unqualified = self
            .column
            .strip_prefix(table.name)
            .and_then(|rest| rest.strip_prefix('.'));
        catalog.column_named(table, unqualified.unwrap_or(&self.column).as_bytes())
    }
}

impl Hints {
    /// Fails if a hint names no column of the tables.
    pub fn check(&self, projections: &[Projection]) -> Result<()> {
        for (option, assignments) in [("columns", &self.renames), ("set", &self.constants)] {
            let is_stray = |it: &&Assignment| {
                projections
                    .iter()
                    .all(|projection| it.column_of(projection.table, &self.catalog).is_none())
            };
            if let Some(stray) = assignments.iter().find(is_stray) {
                let columns = projections
                    .iter()
                    .flat_map(|projection| projection.table.columns);
                let names: Vec<&str> = columns.map(|column| column.name).collect();
                return Err(usage!(
                    "--{option}: there is no column {:?}. Before the = stands one of {}",
                    stray.column,
                    names.join(", ")
                ));
            }
        }
        Ok(())
    }

    /// Those of `assignments` that are for a column, the last one first.
    fn for_column<'a>(
        &self,
        assignments: &'a [Assignment],
        table: &Table,
        column: &ColumnSpec,
    ) -> Vec<&'a str> {
        let is_for = |it: &&Assignment| {
            it.column_of(table, &self.catalog)
                .is_some_and(|own| own.name == column.name)
        };
        assignments
            .iter()
            .rev()
            .filter(is_for)
            .map(|it| &it.text[..])
            .collect()
    }

    /// The names that `--columns` gives a column, the last one first.
    pub fn other_names(&self, table: &Table, column: &ColumnSpec) -> Vec<&str> {
        self.for_column(&self.renames, table, column)
    }

    /// The value that `--set` gives a column.
    pub fn constant(&self, table: &Table, column: &ColumnSpec) -> Option<&str> {
        self.for_column(&self.constants, table, column)
            .first()
            .copied()
    }

    #[inline]
    pub fn is_null(&self, content: &[u8]) -> bool {
        self.nulls.iter().any(|null| null.as_bytes() == content)
    }
}
