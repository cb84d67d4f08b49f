//! Hive tables that the user already has, as a job's input.

use super::quoting::{hive_name, hive_string};
use super::request::Request;
use crate::layers::input::definition::Format;
use crate::layers::input::hints::Hints;
use crate::layers::input::{ColumnSpec, Projection, Table, names};
use crate::usage;
use anyhow::Result;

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
        (
            self.name.clone(),
            format!("\n  {}\n", columns.join(",\n  ")),
        )
    }
}

/// The tables to read, if any. The request's options then say how a query hands their rows to a mapper.
pub fn take_over(given: &[String], request: &mut Request) -> Result<Vec<HiveTable>> {
    // `--format hive` without files means tables that are named like the job's.
    if given.is_empty() && (!request.inputs.is_empty() || request.settings.input.quoting) {
        return Ok(Vec::new());
    }
    request
        .settings
        .reading(request.job.reads, request.job.catalog())?
        .locate("")?;
    let tables = tables(given, request)?;
    let chosen = chosen_names(request)?;
    let options = &mut request.settings.options.0;
    options.retain(|(name, _)| !["columns", "delimiter", "format", "set"].contains(&name.as_str()));
    options.push(("format".into(), "hive".into()));
    options.extend(chosen.map(|names| ("columns".into(), names.join(","))));
    Ok(tables)
}

/// For a job whose options choose its columns: their distinct names, which its mapper is told.
fn chosen_names(request: &Request) -> Result<Option<Vec<&'static str>>> {
    let table = request.job.reads[0].table;
    if !matches!(request.job.catalog().format(table), Format::Chosen { .. }) {
        return Ok(None);
    }
    if table
        .columns
        .iter()
        .any(|column| names::position(column.name).is_some())
    {
        return Err(usage!(
            "a Hive table's columns have no numbers; give their names"
        ));
    }
    Ok(Some(
        selected_columns(table, true)
            .map(|column| column.name)
            .collect(),
    ))
}

/// All of them. Columns that were chosen may share a name, and then share a field.
fn selected_columns(table: &Table, are_chosen: bool) -> impl Iterator<Item = &'static ColumnSpec> {
    let columns = table.columns;
    let is_first = move |column: &&ColumnSpec| {
        columns[..column.index]
            .iter()
            .all(|it| it.name != column.name)
    };
    columns
        .iter()
        .filter(move |column| !are_chosen || is_first(column))
}

/// One for each table that the job reads.
fn tables(all_given: &[String], request: &Request) -> Result<Vec<HiveTable>> {
    let reads = request.job.reads;
    let mut names: Vec<&str> = reads
        .iter()
        .map(|projection| projection.table.name)
        .collect();
    let tables = names.join(", ");
    for given in all_given {
        let (ours, yours) = given.split_once('=').unwrap_or(match reads {
            [only] => (only.table.name, given),
            _ => (given.rsplit('.').next().unwrap_or_default(), given),
        });
        let position = reads
            .iter()
            .position(|projection| projection.table.name == ours);
        let unknown = || {
            usage!(
                "--table {given}: say which of {tables} it is, as in {}={yours}",
                reads[0].table.name
            )
        };
        names[position.ok_or_else(unknown)?] = yours;
    }
    let lists = &request.settings.input.columns;
    let hints = request.settings.hints(request.job.catalog())?;
    let table = |(projection, name)| {
        Ok(HiveTable {
            name: hive_name(name)?,
            columns: columns(projection, lists, &hints)?,
        })
    };
    reads.iter().zip(names).map(table).collect()
}

/// For each default column that the job reads, what to select: what the hints say, or its name in the `--columns` list that fits.
fn columns(
    projection: &Projection,
    lists: &[Vec<String>],
    hints: &Hints,
) -> Result<Vec<Option<String>>> {
    let name_in = |list: &[String], column: &ColumnSpec| {
        let ranked = list.iter().filter_map(|name| {
            let named = hints
                .catalog
                .column_named(projection.table, name.as_bytes())?;
            let rank = projection
                .table
                .column_named(name.as_bytes())
                .map_or(usize::MAX, |(_, rank)| rank);
            (named.index == column.index).then_some((rank, name))
        });
        ranked.min().map(|(_, name)| name.clone())
    };
    let renamed =
        |column: &ColumnSpec| hints.other_names(projection.table, column).first().copied();
    let is_hinted =
        |column| renamed(column).is_some() || hints.constant(projection.table, column).is_some();
    let fits = |list: &&Vec<String>| {
        projection
            .expected()
            .all(|column| is_hinted(column) || name_in(list, column).is_some())
    };
    let list = lists.iter().find(fits);
    let selected = |column: &ColumnSpec| {
        let is_read = projection
            .columns()
            .any(|(read, _)| read.index == column.index);
        if !is_read {
            None
        } else if let Some(rename) = renamed(column) {
            Some(hive_name(rename))
        } else if let Some(value) = hints.constant(projection.table, column) {
            Some(Ok(hive_string(value)))
        } else if let Some(list) = list {
            name_in(list, column).map(|name| hive_name(&name))
        } else {
            Some(hive_name(column.name))
        }
    };
    let are_chosen = matches!(
        hints.catalog.format(projection.table),
        Format::Chosen { .. }
    );
    selected_columns(projection.table, are_chosen)
        .map(|column| selected(column).transpose())
        .collect()
}
