//! The one table that `profile`, `convert` and `scale` read.

use super::progress::Progress;
use crate::layers::driver::Driver;
use crate::layers::driver::option_args::InputArgs;
use crate::layers::input::evidence::Evidence;
use crate::layers::input::{ColumnSpec, Projection, Reading, Rows, Sink, Summary, Table};
use crate::layers::runners::open::Rereadable;
use crate::layers::runners::{Report, Settings};
use crate::usage;
use anyhow::{Result, bail};

use std::path::PathBuf;

#[derive(clap::Args)]
pub struct TableArgs {
    /// Which table the files hold
    pub table: String,
    /// Files or folders, in any form that `millrace run` reads (default: stdin)
    #[arg(value_name = "FILE")]
    pub input: Vec<PathBuf>,
    #[command(flatten)]
    pub options: InputArgs,
}

pub struct TableInput {
    pub driver: Driver,
    pub table: &'static Table,
    pub settings: Settings,
    pub opened: Rereadable,
    pub progress: Progress,
    /// Every row is delivered, whatever cells it lacks.
    pub projection: Projection,
}

/// Ends a reading that only had to get as far as the first row.
#[derive(Debug)]
struct FirstRowReached;

impl std::fmt::Display for FirstRowReached {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a row was reached")
    }
}

impl std::error::Error for FirstRowReached {}

impl TableArgs {
    /// Reads the columns that `selected` names, or all that the files have if it is empty.
    pub fn open(self, driver: Driver, selected: &[String], skip_bad: bool) -> Result<TableInput> {
        let table = driver
            .tables()
            .into_iter()
            .find(|table| table.name == self.table);
        let table = table.ok_or_else(|| usage!("there is no table {:?}", self.table))?;
        let projection = match selected {
            [] => all_columns_of(table, driver),
            _ => Projection::of(table, &[]).nullable(select(table, selected, driver)?.leak()),
        };
        let mut settings = Settings::new(self.options.0)?;
        let progress = Progress::new("Reading");
        settings.input.skip_bad |= skip_bad;
        let opened = Rereadable::open(&self.input, &progress.meter())?;
        let input = TableInput {
            driver,
            table,
            settings,
            opened,
            progress,
            projection,
        };
        if selected.is_empty() {
            input.check_table()?;
        }
        Ok(input)
    }
}

/// Whichever of its columns the files have.
pub fn all_columns_of(table: &'static Table, driver: Driver) -> Projection {
    Projection::of(table, &[])
        .optional(Vec::from_iter(driver.catalog().widest_columns(table).copied()).leak())
}

/// A reading of one table for a tool.
pub fn reading<'a>(
    projections: &'a [Projection; 1],
    settings: &'a Settings,
    driver: Driver,
) -> Result<Reading<'a>> {
    let mut reading = settings.reading(projections, driver.catalog())?;
    if projections[0].expected().next().is_none() {
        reading.uses = driver
            .uses_of(projections[0].table)
            .map(|(_, projection)| *projection)
            .collect();
    }
    Ok(reading)
}

fn select(table: &'static Table, names: &[String], driver: Driver) -> Result<Vec<ColumnSpec>> {
    let widest = all_columns_of(table, driver).optional;
    let mut columns: Vec<ColumnSpec> = Vec::new();
    for name in names {
        let Some((column, _)) = table.column_named(name.as_bytes()) else {
            return Err(usage!(
                "{} has no column {name:?}; it has {}",
                table.name,
                listed(table.columns)
            ));
        };
        if columns.iter().any(|chosen| chosen.index == column.index) {
            return Err(usage!("--select names {} twice", column.name));
        }
        columns.push(widest[column.index]);
    }
    Ok(columns)
}

pub fn listed(columns: &[ColumnSpec]) -> String {
    columns
        .iter()
        .map(|column| column.name)
        .collect::<Vec<_>>()
        .join(",")
}

impl TableInput {
    /// One pass. With one sink the rows come in the order of the files.
    pub fn read(&self, sinks: &mut [impl Sink]) -> Result<(Summary, Evidence)> {
        let projections = [self.projection];
        let (summary, evidence) = reading(&projections, &self.settings, self.driver)?
            .read_all(&self.opened.sources, sinks)?;
        evidence.check().map(|()| (summary, evidence))
    }

    /// Whether a job with this projection would get past the header.
    fn suits(&self, projection: Projection) -> Result<()> {
        let projection = Projection {
            required: &[],
            nullable: projection.expected().copied().collect::<Vec<_>>().leak(),
            ..projection
        };
        let stop = |_: Rows| bail!(FirstRowReached);
        match reading(&[projection], &self.settings, self.driver)?
            .read_all(&self.opened.sources, &mut [stop])
        {
            Err(error) if !error.is::<FirstRowReached>() => Err(error),
            _ => Ok(()),
        }
    }

    /// A file may lack columns, but if no job could read it, it is some other table.
    fn check_table(&self) -> Result<()> {
        let mut uses = self.driver.uses_of(self.table);
        if uses.any(|(_, projection)| self.suits(*projection).is_ok()) {
            return Ok(());
        }
        self.suits(Projection::of(self.table, self.table.columns))
    }

    /// Says what became of the rows, if any were skipped. Fails if all were.
    pub fn tell(&self, input: Summary, evidence: Evidence) -> Result<()> {
        self.progress.clear();
        Report::of_input(input, evidence).tell("millrace", self.settings.show_counters)
    }
}
