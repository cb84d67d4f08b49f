//! What the user can say about columns and cells, beyond the form of the text.

use super::names::column_named;
use super::{ColumnSpec, Needs, Table};
use crate::usage;
use anyhow::Result;

#[derive(Debug, Clone, Default)]
pub struct Hints {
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
        is_whole.then(|| Self { column: column.trim().into(), text: text.trim().into() })
    }

    pub fn column_of(&self, table: &Table) -> Option<&'static ColumnSpec> {
        let unqualified = self.column.strip_prefix(table.name).and_then(|rest| rest.strip_prefix('.'));
        column_named(table, unqualified.unwrap_or(&self.column).as_bytes())
    }

    pub fn is_for(&self, table: &Table, column: &ColumnSpec) -> bool {
        self.column_of(table).is_some_and(|own| own.index == column.index)
    }
}

impl Hints {
    /// Fails if a hint names no column of the tables.
    pub fn check(&self, needs: &[Needs]) -> Result<()> {
        for (option, assignments) in [("columns", &self.renames), ("set", &self.constants)] {
            let is_stray = |it: &&Assignment| needs.iter().all(|needs| it.column_of(needs.table).is_none());
            if let Some(stray) = assignments.iter().find(is_stray) {
                let columns = needs.iter().flat_map(|needs| needs.table.columns);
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

    /// The value that `--set` gives a column.
    pub fn constant(&self, table: &Table, column: &ColumnSpec) -> Option<&str> {
        self.constants.iter().rfind(|it| it.is_for(table, column)).map(|it| &it.text[..])
    }

    #[inline]
    pub fn is_null(&self, content: &[u8]) -> bool {
        self.nulls.iter().any(|null| null.as_bytes() == content)
    }
}
