//! A job's map, on several threads.

use crate::layers::api::Job;
use crate::layers::api::erased::{ErasedMapper, HeldRows, UnusedRows};
use crate::layers::input::{Projection, Rows, Sink, Source, Table, WantedYears};
use crate::layers::runners::year_watch::YearWatch;
use crate::layers::runners::{Report, Settings};
use crate::layers::streaming::{Drain, Findings, Out};
use crate::layers::threads::{self, lock};
use anyhow::{Result, bail};
use std::ops::RangeInclusive;
use std::sync::Mutex;

/// Takes the input's rows of the tables that are broadcast, which are not mapped.
pub(super) type TakeSideRows<'a> = &'a (dyn Fn(&Rows) + Sync);

/// Aligned so that two threads never write to one cache line.
#[repr(align(128))]
struct Worker<'a> {
    mapper: Box<dyn ErasedMapper>,
    out: Out<'a>,
    memory: usize,
    unused: UnusedRows,
    tables: Vec<&'static Table>,
    years: Option<YearWatch>,
    broadcast: &'static [Projection],
    take_side_rows: TakeSideRows<'a>,
}

impl Worker<'_> {
    fn meet(&mut self, table: &'static Table) {
        if !self.tables.contains(&table) {
            self.tables.push(table);
        }
    }

    fn findings(&self) -> Findings {
        let mut findings = Findings {
            years: self.years.and_then(|years| years.seen),
            ..Findings::default()
        };
        // Collecting a set would link a stable sort, which a task binary has no room for.
        let names = self.tables.iter().map(|table| table.name.into());
        findings.tables_with_rows.extend(names);
        findings
    }
}

impl Sink for Worker<'_> {
    fn take(&mut self, rows: Rows) -> Result<()> {
        self.meet(rows.table);
        if rows.table.is_in(self.broadcast) {
            (self.take_side_rows)(&rows);
            return Ok(());
        }
        if let Some(years) = &mut self.years {
            years.look_at(&rows);
        }
        self.unused += self.mapper.map(&rows, &mut self.out)?;
        if self.mapper.memory() > self.memory {
            self.mapper.flush(&mut self.out)
        } else {
            Ok(())
        }
    }

    fn wanted_years(&self, table: &Table) -> Option<WantedYears> {
        self.years.as_ref()?.wanted_in(table)
    }

    fn pass_over(&mut self, table: &'static Table, years: RangeInclusive<i64>, rows: u64) {
        self.meet(table);
        self.unused.filtered += rows;
        if let Some(watch) = &mut self.years {
            watch.see(*years.start());
            watch.see(*years.end());
        }
    }
}

/// The error for input that has rows of a broadcast table which the side files lack.
#[derive(Debug)]
pub(crate) struct IncompleteSide {
    table: &'static str,
}

impl std::fmt::Display for IncompleteSide {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let table = self.table;
        write!(
            f,
            "the input has {table} rows that --side lacks, and their joins would be lost. Put every {table} row in a side file"
        )
    }
}

impl std::error::Error for IncompleteSide {}

/// Maps every row of `sources` into `drain`. Rows of a table that `side` broadcasts must be in it.
pub fn map_rows(
    job: &Job,
    sources: &[Box<dyn Source>],
    side: Option<&HeldRows>,
    settings: &Settings,
    drain: &dyn Drain,
) -> Result<Report> {
    let in_input = Mutex::new(HeldRows::default());
    let report = map_around_side(job, sources, side, settings, drain, &|rows| {
        lock(&in_input).add(rows)
    })?;
    let lost = side
        .map(|side| lock(&in_input).without(side))
        .unwrap_or_default();
    if let Some(batch) = lost.0.iter().find(|batch| !batch.rows().is_empty()) {
        bail!(IncompleteSide {
            table: batch.table().name
        });
    }
    Ok(report)
}

pub(super) fn map_around_side(
    job: &Job,
    sources: &[Box<dyn Source>],
    side: Option<&HeldRows>,
    settings: &Settings,
    drain: &dyn Drain,
    take_side_rows: TakeSideRows,
) -> Result<Report> {
    let mapper = match job.side.as_ref().zip(side) {
        Some((declared, rows)) => declared.map.start(&settings.options, rows)?,
        None => job.map.start(&settings.options)?,
    };
    let broadcast = job
        .side
        .as_ref()
        .filter(|declared| side.is_some() && declared.first_pass.is_none());
    let broadcast = broadcast.map_or(&[][..], |declared| declared.reads);
    let worker = |_| Worker {
        mapper: mapper.fork(),
        out: Out::new(drain),
        memory: settings.thread_memory(),
        unused: UnusedRows::default(),
        tables: Vec::new(),
        years: YearWatch::new(job, &settings.options),
        broadcast,
        take_side_rows,
    };
    let mut workers: Vec<Worker> = (0..settings.threads).map(worker).collect();
    let side_batches = side.map_or(&[][..], |side| &side.0);
    for batch in side_batches {
        // Beside a first pass's answer, a side file may hold tables that the job would read as input.
        let rows = batch.rows();
        if rows.is_empty() || !rows.table.is_in(job.reads) {
            continue;
        }
        let worker = &mut workers[0];
        worker.tables.push(rows.table);
        if job.first_pass().is_some() {
            worker.mapper.map(&rows, &mut worker.out)?;
        }
    }
    let (input, mut evidence) = settings
        .reading(job.reads, job.catalog())?
        .read_all(sources, &mut workers)?;
    let side_tables = side_batches.iter().map(|batch| batch.table().name.into());
    evidence.tables.extend(side_tables);
    let mut report = Report::of_input(input, evidence);
    threads::for_each(&mut workers, |worker| {
        worker.mapper.flush(&mut worker.out)?;
        worker.out.finish()
    })?;
    for worker in &workers {
        report.unused += worker.unused;
        report.counters.absorb(worker.out.counters());
        report.counters.findings.absorb(&worker.findings());
    }
    let tables = job.reads.iter().map(|projection| projection.table);
    let absent = tables.filter(|table| !workers.iter().any(|worker| worker.tables.contains(table)));
    report.absent_tables = absent.map(|table| table.name).collect();
    Ok(report)
}
