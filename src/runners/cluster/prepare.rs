//! `millrace prepare`: a job's binaries and a clean copy of its input, for streaming jobs typed by hand.
//!
//! An engine cuts files at any newline, shows a header to one split only, and may replace bytes
//! that are not UTF-8. The copy has one record a line, no header and only UTF-8, so none of that
//! matters. It also leaves out the columns that the job does not read.

use super::binaries;
use super::bundle::Bundle;
use super::engine::Nodes;
use super::request::Request;
use super::shell::{Interrupt, Shell};
use crate::layers::input::clean::write_row;
use crate::layers::input::definition::Format;
use crate::layers::input::{Cell, ColumnSpec, Rows, Table};
use crate::layers::runners::{Report, open};
use crate::layers::stdio;
use crate::layers::threads::lock;
use crate::usage;
use anyhow::{Context, Result};
use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::sync::Mutex;

const INPUT_FOLDER: &str = "input";

/// `into` is the folder to create.
pub fn prepare(request: &Request, into: &str) -> Result<()> {
    if let Some(path) = request.cluster_inputs().next() {
        return Err(usage!("there is no local file {path}"));
    }
    Shell::session(false, false, |shell| {
        let bundle = Bundle::at(into)?;
        fill(&bundle, request, shell).inspect_err(|_| drop(fs::remove_dir_all(bundle.path())))
    })
}

/// The bundle's name for the copy of `table`.
fn copy_of(table: &Table) -> String {
    format!("{INPUT_FOLDER}/{}.csv", table.name)
}

fn fill(bundle: &Bundle, request: &Request, shell: &Shell) -> Result<()> {
    let binaries = request.task_binaries(false)?;
    binaries::check(&binaries, Nodes::Unknown)?;
    bundle.add_task_files(request, &binaries)?;
    bundle.write_jar()?;
    if request.inputs.is_empty() {
        return Ok(());
    }
    write_clean_copies(bundle, request, &shell.interrupt())
}

/// The file that one table's rows are copied to.
struct CleanCopy {
    table: &'static Table,
    columns: Vec<ColumnSpec>,
    file: Mutex<File>,
}

fn write_clean_copies(bundle: &Bundle, request: &Request, interrupt: &Interrupt) -> Result<()> {
    let Request { job, settings, .. } = request;
    let format = job.catalog().format(job.reads[0].table);
    if matches!(format, Format::Chosen { .. }) {
        return Err(usage!(
            "job {} has no default columns for a copy; prepare it without input, or use submit",
            job.label()
        ));
    }
    let context = || {
        format!(
            "cannot write to {} (TMPDIR names another place)",
            bundle.path()
        )
    };
    fs::create_dir(bundle.file(INPUT_FOLDER)).with_context(context)?;
    let mut copies = Vec::new();
    for projection in job.reads {
        let file = File::create(bundle.file(&copy_of(projection.table))).with_context(context)?;
        copies.push(CleanCopy {
            table: projection.table,
            columns: projection.table_columns(),
            file: Mutex::new(file),
        });
    }
    let sink = |_| {
        let copies = &copies;
        let mut lines = Vec::new();
        move |rows: Rows| {
            interrupt.check()?;
            lines.clear();
            let CleanCopy { columns, file, .. } = copies
                .iter()
                .find(|copy| copy.table == rows.table)
                .context("unknown table")?;
            for row in rows.iter() {
                match row.cell(&columns[0]) {
                    Cell::Text(line) if format == Format::Lines => {
                        lines.extend(line.iter().chain(b"\n"))
                    }
                    _ => write_row(row, columns, b',', &mut lines),
                }
            }
            lock(file).write_all(&lines).with_context(context)
        }
    };
    let mut sinks: Vec<_> = (0..settings.threads).map(sink).collect();
    let paths: Vec<_> = request.inputs.iter().map(PathBuf::from).collect();
    let (input, evidence) = settings
        .reading(job.reads, job.catalog())?
        .read_all(&open::sources(&paths)?, &mut sinks)?;
    evidence.check()?;
    let is_empty =
        |table: &&Table| fs::metadata(bundle.file(&copy_of(table))).is_ok_and(|it| it.len() == 0);
    let absent: Vec<_> = job
        .reads
        .iter()
        .map(|projection| projection.table)
        .filter(is_empty)
        .map(|it| it.name)
        .collect();
    if (1..job.reads.len()).contains(&absent.len()) {
        let number = job.label();
        let absent = absent.join(" or ");
        stdio::note(format_args!(
            "millrace: job {number} joins tables, but the input has no {absent} rows"
        ));
    }
    Report::of_input(input, evidence).tell("millrace: before upload", settings.show_counters)
}
