//! The jobs that one driver has, and what it knows of their tables.

use crate::layers::api::Job;
use crate::layers::api::checks::TableChecks;
use crate::layers::input::catalog::Catalog;
use crate::layers::input::{Projection, Table};
use crate::usage;
use anyhow::Result;

/// A command with every subcommand of `millrace`, for some jobs. [`driver`](crate::main::driver) is the short way.
#[derive(Clone, Copy)]
pub struct Driver {
    pub(crate) jobs: &'static [&'static Job],
    pub(super) about: &'static str,
    checks: &'static [&'static dyn TableChecks],
}

impl Driver {
    /// In the order in which `list` shows them.
    pub fn new(jobs: &[&'static Job]) -> Self {
        let about = "Analytics jobs: the same bytes in a pipe, on every core, or on a cluster";
        Self {
            jobs: jobs.to_vec().leak(),
            about,
            checks: &[],
        }
    }

    /// What `--help` begins with.
    pub fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    /// The [`Checks`](crate::api::checks::Checks) of its tables, for `profile` and `scale`.
    pub fn checking(self, checks: &'static [&'static dyn TableChecks]) -> Self {
        Self { checks, ..self }
    }

    /// The job with this number or name.
    pub(crate) fn job(self, name: &str) -> Result<&'static Job> {
        let is_it = |job: &&&Job| {
            job.name == name || job.number.is_some_and(|number| name.parse() == Ok(number))
        };
        let unknown = || {
            usage!(
                "there is no job {name:?}; {} list shows their numbers and names",
                program_name()
            )
        };
        self.jobs.iter().find(is_it).copied().ok_or_else(unknown)
    }

    pub(super) fn catalog(self) -> Catalog {
        Catalog::of(&Vec::from_iter(
            self.jobs.iter().flat_map(|job| job.definitions).copied(),
        ))
    }

    /// Those with declared columns.
    pub(super) fn tables(self) -> Vec<&'static Table> {
        self.catalog().tables().collect()
    }

    pub(super) fn table_names(self) -> Vec<&'static str> {
        self.tables().iter().map(|table| table.name).collect()
    }

    /// The jobs that read a table, each with what it needs of it.
    pub(super) fn uses_of(
        self,
        table: &Table,
    ) -> impl Iterator<Item = (&'static Job, &'static Projection)> {
        let uses = self
            .jobs
            .iter()
            .flat_map(|&job| job.reads.iter().map(move |projection| (job, projection)));
        uses.filter(move |(_, projection)| projection.table == table)
    }

    pub(super) fn checks_of(self, table: &Table) -> Option<&'static dyn TableChecks> {
        self.checks
            .iter()
            .copied()
            .find(|checks| checks.table() == table)
    }
}

/// The name that this program was started by.
pub fn program_name() -> String {
    let program = std::path::PathBuf::from(std::env::args_os().next().unwrap_or_default());
    program
        .file_name()
        .unwrap_or("millrace".as_ref())
        .to_string_lossy()
        .into()
}
