//! The one table that `profile`, `convert` and `scale` read.

use super::progress::Progress;
use crate::input::{self, ColumnSpec, Needs, Rows, Sink, Summary, Table, tables};
use crate::runners::open::Rereadable;
use crate::runners::option_args::InputArgs;
use crate::runners::{Report, Settings};
use crate::{jobs, usage};
use anyhow::{Result, bail};
use clap::builder::PossibleValuesParser;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct TableArgs {
    /// Which table the files hold
    #[arg(value_parser = PossibleValuesParser::new(tables::ALL.map(|table| table.name)))]
    table: String,
    /// Files or folders, in any form that `millrace run` reads (default: stdin)
    #[arg(value_name = "FILE")]
    input: Vec<PathBuf>,
    #[command(flatten)]
    options: InputArgs,
}

pub struct TableInput {
    pub table: &'static Table,
    pub settings: Settings,
    pub opened: Rereadable,
    pub progress: Progress,
    /// Every row is delivered, whatever cells it lacks.
    pub needs: Needs,
}

/// Ends a reading that only had to get as far as the first row.
#[derive(Debug)]
struct Reached;

impl std::fmt::Display for Reached {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a row was reached")
    }
}

impl std::error::Error for Reached {}

impl TableArgs {
    /// Reads the columns that `selected` names, or all that the files have if it is empty.
    pub fn open(self, selected: &[String], skip_bad: bool) -> Result<TableInput> {
        let table = tables::ALL.into_iter().find(|table| table.name == self.table);
        let table = table.ok_or_else(|| usage!("there is no table {:?}", self.table))?;
        let needs = match selected {
            [] => Needs::of(table, &[]).optional(table.columns),
            _ => Needs::of(table, &[]).nullable(select(table, selected)?.leak()),
        };
        let (mut settings, progress) = (Settings::new(self.options.0)?, Progress::new("Reading"));
        settings.input.skip_bad |= skip_bad;
        let opened = Rereadable::open(&self.input, &progress.meter())?;
        let input = TableInput { table, settings, opened, progress, needs };
        if selected.is_empty() {
            input.check_table()?;
        }
        Ok(input)
    }
}

fn select(table: &Table, names: &[String]) -> Result<Vec<ColumnSpec>> {
    let mut columns: Vec<ColumnSpec> = Vec::new();
    for name in names {
        let Some((column, _)) = table.column_named(name.as_bytes()) else {
            return Err(usage!("{} has no column {name:?}; it has {}", table.name, listed(table.columns)));
        };
        if columns.iter().any(|chosen| chosen.index == column.index) {
            return Err(usage!("--select names {} twice", column.name));
        }
        columns.push(*column);
    }
    Ok(columns)
}

pub fn listed(columns: &[ColumnSpec]) -> String {
    columns.iter().map(|column| column.name).collect::<Vec<_>>().join(",")
}

impl TableInput {
    /// One pass. With one sink the rows come in the order of the files.
    pub fn read(&self, sinks: &mut [impl Sink]) -> Result<Summary> {
        input::read_all(&self.opened.sources, &[self.needs], &self.settings.input, sinks)
    }

    /// Whether a job with these needs would get past the header.
    fn suits(&self, needs: Needs) -> Result<()> {
        let needs =
            Needs { required: &[], nullable: needs.expected().copied().collect::<Vec<_>>().leak(), ..needs };
        let stop = |_: Rows| bail!(Reached);
        match input::read_all(&self.opened.sources, &[needs], &self.settings.input, &mut [stop]) {
            Err(error) if !error.is::<Reached>() => Err(error),
            _ => Ok(()),
        }
    }

    /// Whether the header has the column, even if no row has a value in it.
    pub fn has_column(&self, column: &'static ColumnSpec) -> bool {
        self.suits(Needs::of(self.table, std::slice::from_ref(column))).is_ok()
    }

    /// A file may lack columns, but if no job could read it, it is some other table.
    fn check_table(&self) -> Result<()> {
        let mut uses = jobs::ALL.iter().flat_map(|job| job.reads).filter(|needs| needs.table == self.table);
        match uses.any(|needs| self.suits(*needs).is_ok()) {
            true => Ok(()),
            false => self.suits(Needs::of(self.table, self.table.columns)),
        }
    }

    /// Says what became of the rows, if any were skipped. Fails if all were.
    pub fn tell(&self, input: Summary) -> Result<()> {
        self.progress.clear();
        Report { input, ..Report::default() }.tell("millrace", self.settings.show_counters)
    }
}
