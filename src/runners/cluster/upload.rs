//! Fills a bundle with a job's binaries and a clean copy of its local input.
//!
//! An engine cuts files at any newline, shows a header to one split only, and may replace bytes
//! that are not UTF-8. The copy has one record a line, no header and only UTF-8, so none of that
//! matters. It also leaves out the columns that the job does not read.

use super::bundle::{self, Bundle};
use super::quoting::shell_line;
use super::request::{Request, RequestArgs};
use super::shell::{Interrupt, Shell};
use super::stages::option_words;
use crate::input::clean::write_row;
use crate::input::{self, Rows, Table};
use crate::runners::task::Role;
use crate::runners::{Report, open};
use crate::{stdio, usage};
use anyhow::{Context, Result};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub const INPUT_FOLDER: &str = "input";
pub const STOP_WORDS_FILE: &str = "stop-words.txt";

/// Gather a job's binaries and a copy of its input that is safe to split, as submit does
#[derive(Debug, clap::Args)]
#[command(mut_arg("input", |input| input.help("Local files or folders")))]
pub struct Prepare {
    /// The folder to create
    #[arg(long, value_name = "DIR")]
    into: String,
    #[command(flatten)]
    request: RequestArgs,
}

impl Prepare {
    pub fn run(&self) -> Result<()> {
        let request = self.request.resolve()?;
        if let Some(path) = request.cluster_inputs.first() {
            return Err(usage!("there is no local file {path}"));
        }
        Shell::session(false, false, |shell| {
            let bundle = Bundle::at(&self.into)?;
            fill(&bundle, &request, shell).inspect_err(|_| drop(fs::remove_dir_all(bundle.path())))
        })
    }
}

/// The bundle's name for the copy of `table`.
pub fn copy_of(table: &Table) -> String {
    format!("{INPUT_FOLDER}/{}.csv", table.name)
}

/// The names of the files that every task needs.
pub fn task_files(request: &Request) -> Result<Vec<String>> {
    let programs = [Role::Mapper, Role::Reducer].map(|role| role.program(request.job));
    Ok(programs.into_iter().chain(request.stop_words_file()?.map(|_| STOP_WORDS_FILE.into())).collect())
}

pub fn fill(bundle: &Bundle, request: &Request, shell: &Shell) -> Result<()> {
    if shell.is_dry() {
        let program = std::env::current_exe()?.to_string_lossy().into_owned();
        let mut words = vec![program, "prepare".into(), request.job.number.to_string()];
        words.extend(["--into".into(), bundle.path().into()]);
        words.extend(option_words(request.job, &request.settings.options));
        words.extend(["--".into()].into_iter().chain(request.local_inputs.iter().cloned()));
        shell.pretend(|| shell_line(words));
        return Ok(());
    }
    let mut are_static = true;
    for program in [Role::Mapper, Role::Reducer].map(|role| role.program(request.job)) {
        let binary = bundle::binary(&program)?;
        bundle.copy(&binary, &program)?;
        are_static &= bundle::is_static(&binary)?;
    }
    if !are_static {
        stdio::note(
            "millrace: warning: the binaries are not static Linux programs, so they may not start on \
             other machines. Those of `make build` and of the release tarball are",
        );
    }
    if let Some(file) = request.stop_words_file()? {
        bundle.copy(Path::new(&file), STOP_WORDS_FILE)?;
    }
    if request.local_inputs.is_empty() {
        return Ok(());
    }
    write_clean_copies(bundle, request, &shell.interrupt())
}

fn write_clean_copies(bundle: &Bundle, request: &Request, interrupt: &Interrupt) -> Result<()> {
    let Request { job, settings, .. } = request;
    let context = || format!("cannot write to {} (TMPDIR names another place)", bundle.path());
    fs::create_dir(bundle.file(INPUT_FOLDER)).with_context(context)?;
    let mut copies = Vec::new();
    for needs in job.reads {
        let file = File::create(bundle.file(&copy_of(needs.table))).with_context(context)?;
        copies.push((needs.table, Mutex::new(file)));
    }
    let sink = |_| {
        let (copies, mut lines) = (&copies, Vec::new());
        move |rows: Rows| {
            interrupt.check()?;
            lines.clear();
            rows.iter().for_each(|row| write_row(row, rows.table.columns, b',', &mut lines));
            let (_, file) = copies.iter().find(|(table, _)| *table == rows.table).context("unknown table")?;
            file.lock().unwrap_or_else(|it| it.into_inner()).write_all(&lines).with_context(context)
        }
    };
    let mut sinks: Vec<_> = (0..settings.threads).map(sink).collect();
    let paths: Vec<_> = request.local_inputs.iter().map(PathBuf::from).collect();
    let input = input::read_all(&open::sources(&paths)?, job.reads, &settings.input, &mut sinks)?;
    let is_empty = |table: &&Table| fs::metadata(bundle.file(&copy_of(table))).is_ok_and(|it| it.len() == 0);
    let absent: Vec<_> =
        job.reads.iter().map(|needs| needs.table).filter(is_empty).map(|it| it.name).collect();
    if request.cluster_inputs.is_empty() && (1..job.reads.len()).contains(&absent.len()) {
        let (number, absent) = (job.number, absent.join(" or "));
        stdio::note(format_args!("millrace: job {number} joins tables, but the input has no {absent} rows"));
    }
    Report { input, ..Report::default() }.tell("millrace: before upload", settings.show_counters)
}
