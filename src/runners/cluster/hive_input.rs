//! Hive tables that the user already has, as a job's input.

use super::hiveql::Source;
use super::quoting::hive_name;
use super::request::Request;
use crate::input::{ColumnSpec, Needs};
use crate::jobs::options::Options;
use crate::usage;
use anyhow::Result;

#[derive(Debug, clap::Args)]
pub struct TableArgs {
    /// Read a Hive table, not files. For a job of several tables: --table ratings=db.stars --table genres
    #[arg(long = "table", value_name = "[OURS=]YOURS", conflicts_with = "input")]
    given: Vec<String>,
}

impl TableArgs {
    /// `--format hive` without files means tables that are named like the job's.
    pub fn are_wanted(&self, request: &Request) -> bool {
        let has_files = !(request.local_inputs.is_empty() && request.cluster_inputs.is_empty());
        !self.given.is_empty() || !(has_files || request.settings.input.quoting)
    }

    /// A source for each table that the job reads.
    pub fn sources(&self, request: &Request) -> Result<Vec<Source>> {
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
        let source = |(needs, name)| Ok(Source::Table(hive_name(name)?, columns(needs, lists)?));
        reads.iter().zip(names).map(source).collect()
    }
}

/// How the query hands a table's rows to the mapper: in default order, whatever `--columns` says.
pub fn input_options(request: &Request) -> Options {
    let mut options = request.raw_input_options();
    options.0.retain(|(name, _)| !["columns", "delimiter", "format"].contains(&name.as_str()));
    options.0.push(("format".into(), "hive".into()));
    options
}

/// For each default column that the job reads, its name in the `--columns` list that fits the table.
fn columns(needs: &Needs, lists: &[Vec<String>]) -> Result<Vec<Option<String>>> {
    let name_in = |list: &[String], column: &ColumnSpec| {
        let ranked = list.iter().filter_map(|name| {
            let (named, rank) = needs.table.column_named(name.as_bytes())?;
            (named.index == column.index).then_some((rank, name))
        });
        ranked.min().map(|(_, name)| name.clone())
    };
    let list = lists.iter().find(|list| needs.expected().all(|column| name_in(list, column).is_some()));
    let name = |column: &ColumnSpec| match list {
        _ if needs.columns().all(|(read, _)| read.index != column.index) => None,
        Some(list) => name_in(list, column),
        None => Some(column.name.into()),
    };
    needs.table.columns.iter().map(|column| name(column).map(|name| hive_name(&name)).transpose()).collect()
}
