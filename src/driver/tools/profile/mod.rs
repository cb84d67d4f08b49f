//! `millrace profile`.

mod column;
mod distinct;
mod reading;
mod recognition;
mod report;
mod splitting;

use super::progress::Progress;
use super::table_input::{TableArgs, TableInput, all_columns_of};
use crate::layers::api::checks::TableChecks;
use crate::layers::driver::Driver;
use crate::layers::driver::option_args::InputArgs;
use crate::layers::input::{Cell, ColumnSpec, Row, Rows, Sink, Table, clean};
use crate::layers::runners::Settings;
use crate::layers::stdio::{stdout, write_output};
use crate::layers::streaming::Sorter;
use crate::layers::threads;
use crate::usage;
use anyhow::Result;
use column::ColumnFacts;
use distinct::{Fingerprint, Fingerprints};
use recognition::FileSet;
use std::path::PathBuf;

/// Say what a file is and which jobs can run on it, with its columns, duplicates and oddities
#[derive(clap::Args)]
#[command(
    override_usage = "millrace profile [OPTIONS] [TABLE] [FILE]...",
    after_help = "Malformed rows are counted and shown; they do not stop it.\n\n\
                  Example:\n  millrace profile Reviews.csv"
)]
pub struct Profile {
    /// Files or folders, in any form that `run` reads (default: stdin). Before them may stand their table
    #[arg(value_name = "FILE")]
    table_and_files: Vec<PathBuf>,
    #[command(flatten)]
    options: InputArgs,
}

/// Columns whose values, taken together, should differ from row to row.
#[derive(Clone)]
struct UniqueKey {
    columns: &'static [ColumnSpec],
    /// How many rows have them all.
    rows: u64,
}

/// The rows that have one of a table's oddities.
#[derive(Clone)]
struct OddRows {
    name: &'static str,
    rows: u64,
    /// The least first cell among those rows, so that it does not depend on the threads.
    example: Option<Vec<u8>>,
}

/// Everything that is counted without sorting.
#[derive(Clone)]
struct TableFacts {
    columns: Vec<ColumnFacts>,
    oddities: Vec<OddRows>,
    keys: Vec<UniqueKey>,
    checks: Option<&'static dyn TableChecks>,
}

impl TableFacts {
    fn new(input: &TableInput) -> Self {
        let checks = input.driver.checks_of(input.table);
        let oddities = checks.iter().flat_map(|checks| checks.oddities());
        Self {
            columns: input
                .driver
                .catalog()
                .widest_columns(input.table)
                .map(ColumnFacts::new)
                .collect(),
            oddities: oddities
                .map(|name| OddRows {
                    name,
                    rows: 0,
                    example: None,
                })
                .collect(),
            keys: checks
                .iter()
                .flat_map(|checks| checks.unique())
                .map(|&columns| UniqueKey { columns, rows: 0 })
                .collect(),
            checks,
        }
    }

    fn merge(&mut self, other: Self) {
        for (all, part) in self.columns.iter_mut().zip(&other.columns) {
            all.merge(part);
        }
        for (all, part) in self.keys.iter_mut().zip(other.keys) {
            all.rows += part.rows;
        }
        for (all, part) in self.oddities.iter_mut().zip(other.oddities) {
            all.add(part.rows, part.example);
        }
    }

    /// Distinct values are counted in numbered sets: one for each column, then these.
    fn set_of_rows(&self) -> usize {
        self.columns.len()
    }

    fn set_of_key(&self, key: usize) -> usize {
        self.columns.len() + 1 + key
    }

    fn set_count(&self) -> usize {
        self.set_of_key(self.keys.len())
    }
}

impl OddRows {
    fn add(&mut self, rows: u64, example: Option<Vec<u8>>) {
        self.rows += rows;
        self.example = self
            .example
            .take()
            .into_iter()
            .chain(example)
            .min_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    }
}

#[repr(align(128))]
struct Worker<'a> {
    facts: TableFacts,
    seen: Fingerprints<'a>,
    /// The current row's cells.
    cells: Vec<Fingerprint>,
}

impl Worker<'_> {
    fn add(&mut self, row: Row, first_column: &ColumnSpec) -> Result<()> {
        let Self { facts, seen, cells } = self;
        cells.clear();
        for (set, column) in facts.columns.iter_mut().enumerate() {
            let cell = row.cell(column.spec);
            column.add(cell);
            cells.push(Fingerprint::of(cell));
            if cell != Cell::Missing {
                seen.add(set, cells[set])?;
            }
        }
        seen.add(
            facts.set_of_rows(),
            Fingerprint::of_all(cells.iter().copied()),
        )?;
        for number in 0..facts.keys.len() {
            let key = &mut facts.keys[number];
            let values = key.columns.iter().map(|column| cells[column.index]);
            if values.clone().all(|cell| cell != Fingerprint::MISSING) {
                key.rows += 1;
                seen.add(facts.set_of_key(number), Fingerprint::of_all(values))?;
            }
        }
        let Some(checks) = facts.checks else {
            return Ok(());
        };
        for (number, oddity) in facts.oddities.iter_mut().enumerate() {
            if !checks.has_oddity(number, row) {
                continue;
            }
            let mut example = Vec::new();
            clean::write_cell(row.cell(first_column), b'\t', &mut example);
            oddity.add(1, Some(example).filter(|example| !example.is_empty()));
        }
        Ok(())
    }
}

impl Sink for Worker<'_> {
    fn take(&mut self, rows: Rows) -> Result<()> {
        rows.iter()
            .try_for_each(|row| self.add(row, &rows.table.columns[0]))
    }
}

impl Profile {
    pub fn run(self, driver: Driver) -> Result<()> {
        let text = match self.table_and_files.split_first() {
            Some((first, files)) if driver.table_names().iter().any(|name| first == *name) => {
                let args = TableArgs {
                    table: first.display().to_string(),
                    input: files.into(),
                    options: self.options,
                };
                let mut input = args.open(driver, &[], true)?;
                input.settings.input.keep_breaks = true;
                describe(&input, &[input.table])?
            }
            Some((first, [_, ..])) if first != "-" && !first.exists() => {
                return Err(usage!(
                    "{} is neither a file nor one of the tables {}",
                    first.display(),
                    driver.table_names().join(", ")
                ));
            }
            _ => self.describe_each_table(driver)?,
        };
        write_output(&mut stdout()?, text.as_bytes())
    }

    fn describe_each_table(self, driver: Driver) -> Result<String> {
        let mut settings = Settings::new(self.options.0)?;
        let progress = Progress::new("Reading");
        let file_sets =
            recognition::file_sets(&self.table_and_files, &settings, &progress.meter(), driver)?;
        settings.input.skip_bad = true;
        settings.input.keep_breaks = true;
        let held: Vec<&Table> = file_sets
            .iter()
            .flat_map(|file_set| file_set.tables.clone())
            .collect();
        let mut texts = Vec::new();
        for FileSet { tables, mut opened } in file_sets {
            for table in tables {
                let settings = settings.clone();
                let progress = progress.clone();
                let input = TableInput {
                    driver,
                    table,
                    settings,
                    opened,
                    progress,
                    projection: all_columns_of(table, driver),
                };
                texts.push(describe(&input, &held)?);
                opened = input.opened;
            }
        }
        Ok(texts.join("\n\n"))
    }
}

/// `held` are all the tables that the user gave.
fn describe(input: &TableInput, held: &[&Table]) -> Result<String> {
    let mut facts = TableFacts::new(input);
    let sorter = Sorter::new(input.settings.thread_memory());
    let worker = |_| Worker {
        facts: facts.clone(),
        seen: Fingerprints::new(&sorter),
        cells: Vec::new(),
    };
    let mut workers: Vec<Worker> = (0..input.settings.threads).map(worker).collect();
    input.progress.begin("Reading", Some(input.opened.bytes));
    let (summary, evidence) = input.read(&mut workers)?;
    if summary.counts.delivered == 0 {
        input.tell(summary.clone(), evidence.clone())?;
    }
    input.progress.begin("Counting distinct values", None);
    threads::for_each(&mut workers, |worker| worker.seen.finish())?;
    for worker in workers {
        facts.merge(worker.facts);
    }
    let distinct = distinct::count(&sorter.finish(), facts.set_count())?;
    input.progress.clear();
    report::text(input, &summary, &evidence, &facts, &distinct, held)
}
