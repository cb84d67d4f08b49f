//! Hive tables that the user already has, as a job's input.

use super::quoting::{hive_name, hive_string};
use super::request::Request;
use crate::layers::input::hints::Hints;
use crate::layers::input::{ColumnSpec, Needs, names};
use crate::usage;
use anyhow::Result;

#[derive(Debug, clap::Args)]
pub struct TableArgs {
    /// Read a Hive table, not files. For a job of several tables: --table ratings=db.stars --table genres
    #[arg(long = "table", value_name = "[OURS=]YOURS", conflicts_with = "input")]
    given: Vec<String>,
}

/// A table's quoted name, and the quoted column or the constant, if any, for each that the mapper expects.
pub struct HiveTable {
    name: String,
    columns: Vec<Option<String>>,
}

impl HiveTable {
    /// Its name, and what to select from it. A tab or a line break inside a value would add a column or a row.
    pub fn with_columns(&self) -> (String, String) {
        let clean = |column: &Option<String>| match column {
            Some(column) => format!(r"regexp_replace(CAST({column} AS STRING), '[\t\r\n]', ' ')"),
            None => "CAST(NULL AS STRING)".into(),
        };
        let columns: Vec<String> = self.columns.iter().map(clean).collect();
        (self.name.clone(), format!("\n  {}\n", columns.join(",\n  ")))
    }
}

impl TableArgs {
    /// The tables to read, if any. The request's options then say how a query hands their rows to a mapper.
    pub fn take_over(&self, request: &mut Request) -> Result<Vec<HiveTable>> {
        // `--format hive` without files means tables that are named like the job's.
        if self.given.is_empty() && (!request.inputs.is_empty() || request.settings.input.quoting) {
            return Ok(Vec::new());
        }
        request.settings.reading(request.job.reads)?.locate("")?;
        let tables = self.tables(request)?;
        let options = &mut request.settings.options.0;
        options.retain(|(name, _)| !["columns", "delimiter", "format", "set"].contains(&name.as_str()));
        options.push(("format".into(), "hive".into()));
        Ok(tables)
    }

    /// One for each table that the job reads.
    fn tables(&self, request: &Request) -> Result<Vec<HiveTable>> {
        let reads = request.job.reads;
        let mut names: Vec<&str> = reads.iter().map(|needs| needs.table.name).collect();
        let tables = names.join(", ");
        for given in &self.given {
            let (ours, yours) = given.split_once('=').unwrap_or(match reads {
                [only] => (only.table.name, given),
                _ => (given.rsplit('.').next().unwrap_or_default(), given),
            });
            let position = reads.iter().position(|needs| needs.table.name == ours);
            let unknown = || {
                usage!("--table {given}: say which of {tables} it is, as in {}={yours}", reads[0].table.name)
            };
            names[position.ok_or_else(unknown)?] = yours;
        }
        let lists = &request.settings.input.columns;
        let hints = request.settings.hints()?;
        let table =
            |(needs, name)| Ok(HiveTable { name: hive_name(name)?, columns: columns(needs, lists, &hints)? });
        reads.iter().zip(names).map(table).collect()
    }
}

/// For each default column that the job reads, what to select: what the hints say, or its name in the `--columns` list that fits.
fn columns(needs: &Needs, lists: &[Vec<String>], hints: &Hints) -> Result<Vec<Option<String>>> {
    let name_in = |list: &[String], column: &ColumnSpec| {
        let ranked = list.iter().filter_map(|name| {
            let named = names::column_named(needs.table, name.as_bytes())?;
            let rank = needs.table.column_named(name.as_bytes()).map_or(usize::MAX, |(_, rank)| rank);
            (named.index == column.index).then_some((rank, name))
        });
        ranked.min().map(|(_, name)| name.clone())
    };
    let renamed = |column: &ColumnSpec| hints.renames.iter().rfind(|it| it.is_for(needs.table, column));
    let is_hinted = |column| renamed(column).is_some() || hints.constant(needs.table, column).is_some();
    let fits = |list: &&Vec<String>| {
        needs.expected().all(|column| is_hinted(column) || name_in(list, column).is_some())
    };
    let list = lists.iter().find(fits);
    let selected = |column: &ColumnSpec| match (renamed(column), hints.constant(needs.table, column), list) {
        _ if needs.columns().all(|(read, _)| read.index != column.index) => None,
        (Some(rename), ..) => Some(hive_name(&rename.text)),
        (_, Some(value), _) => Some(Ok(hive_string(value))),
        (.., Some(list)) => name_in(list, column).map(|name| hive_name(&name)),
        _ => Some(hive_name(column.name)),
    };
    needs.table.columns.iter().map(|column| selected(column).transpose()).collect()
}
