//! What only the input as a whole can show. The evidence of its parts adds up, in any order.

use super::lacking;
use super::names::Names;
use super::rules::Rules;
use super::schema::{Schema, Supply};
use super::{ColumnSpec, Projection};
use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Evidence {
    /// The tables that had a row or a header.
    pub tables: BTreeSet<String>,
    /// What some part of the input must have: each with the refusal, which is empty once a part had it.
    demands: BTreeMap<String, String>,
    pub notes: BTreeSet<String>,
    /// The first few distinct schemas, which stay in this process.
    #[serde(skip)]
    pub schemas: Vec<Arc<Schema>>,
}

impl Evidence {
    /// Records that `source` has a header or a row with `schema`.
    pub fn add(&mut self, source: &str, schema: &Arc<Schema>, rules: &Rules) {
        self.keep(schema);
        for target in &schema.targets {
            let projection = &rules.projections[target.table];
            self.tables.insert(projection.table.name.into());
            for (column, _) in projection
                .columns()
                .filter(|(column, _)| *target.supply(column) == Supply::FileName)
            {
                self.notes.insert(format!(
                    "the {0} is taken from the file's name where a file has no such column; --set {0}=VALUE gives another",
                    column.name
                ));
            }
            // One object may leave a key out, as Spark's do for a null. If all do, it has another name.
            for column in projection.expected().filter(|_| schema.is_keyed) {
                let refusal = match target.supply(column) {
                    Supply::Absent => {
                        format!(
                            "{source}: its JSON {}",
                            lacking::complaint(schema, &[column], rules.naming())
                        )
                    }
                    _ => String::new(),
                };
                self.demand(
                    format!("key {}.{}", projection.table.name, column.name),
                    refusal,
                );
            }
        }
        self.demand_renames(source, schema, rules);
    }

    /// Each name that `--columns` gives must be in some header.
    fn demand_renames(&mut self, source: &str, schema: &Schema, rules: &Rules) {
        for rename in &rules.hints.renames {
            let is_used = Names::new(&schema.names).has(&rename.text)
                || rules
                    .origin
                    .folders
                    .iter()
                    .any(|(name, _)| super::names::is_same(name, &rename.text));
            let refusal = format!(
                "--columns {}={}: no header has that name. {source} has {}",
                rename.column,
                rename.text,
                lacking::listed(&schema.names)
            );
            self.demand(
                format!("name {}", rename.text),
                if is_used { String::new() } else { refusal },
            );
        }
    }

    fn keep(&mut self, schema: &Arc<Schema>) {
        const MOST_KEPT: usize = 64;
        if self.schemas.len() < MOST_KEPT && !self.schemas.contains(schema) {
            self.schemas.push(schema.clone());
        }
    }

    /// The least refusal is kept, so that the order of the parts does not matter.
    fn demand(&mut self, what: String, refusal: String) {
        if self.demands.get(&what).is_none_or(|known| refusal < *known) {
            self.demands.insert(what, refusal);
        }
    }

    pub fn absorb(&mut self, other: &Self) {
        for schema in &other.schemas {
            self.keep(schema);
        }
        self.tables.extend(other.tables.iter().cloned());
        self.notes.extend(other.notes.iter().cloned());
        for (what, refusal) in &other.demands {
            self.demand(what.clone(), refusal.clone());
        }
    }

    /// For a reading of one table: whether some header or object has the column.
    pub fn has(&self, column: &ColumnSpec) -> bool {
        self.schemas
            .iter()
            .any(|schema| *schema.main().supply(column) != Supply::Absent)
    }

    /// For a reading of one table: the columns that would stop a job with this projection.
    pub fn lacking(&self, projection: &Projection) -> Vec<&'static ColumnSpec> {
        let headers = || self.schemas.iter().filter(|schema| !schema.is_keyed);
        let is_lacking = |column: &&ColumnSpec| {
            headers().any(|header| *header.main().supply(column) == Supply::Absent)
                || !self.schemas.is_empty() && !self.has(column)
        };
        projection.expected().filter(is_lacking).collect()
    }

    /// Fails if the input lacks something that it had to have.
    pub fn check(&self) -> Result<()> {
        self.demands
            .values()
            .find(|refusal| !refusal.is_empty())
            .map_or(Ok(()), |refusal| bail!(refusal.clone()))
    }
}

/// Cells that are read as they stand, though they may not be meant so.
#[derive(Debug, Clone, Copy, Default)]
pub struct Ambiguities {
    pub null_word: bool,
    pub comma_in_item: bool,
}

impl Ambiguities {
    pub fn notes(self) -> impl Iterator<Item = String> {
        let notes = [
            (
                self.null_word,
                "some text cells are just null or NULL, and are read as that text. \
                 If they stand for missing values, add --null null or --null NULL",
            ),
            (
                self.comma_in_item,
                "some items of a list hold a comma, and are kept whole; a list is split only at |",
            ),
        ];
        notes
            .into_iter()
            .filter(|(holds, _)| *holds)
            .map(|(_, note)| note.into())
    }
}
