//! The standard streams, and how a process ends.

use crate::layers::threads::lock;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::process::ExitCode;
use std::sync::Mutex;

/// A mistake on the command line: exit status 2.
#[derive(Debug)]
pub struct Usage(pub String);

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// As `anyhow!`, for a mistake on the command line: the process exits with status 2.
#[macro_export]
#[doc(hidden)]
macro_rules! usage {
    ($($format:tt)*) => { $crate::api::expansion::Error::new($crate::api::expansion::Usage(format!($($format)*))) };
}

/// A larger pipe means fewer switches between processes. Anything else refuses, harmlessly.
fn widen(pipe: impl AsFd) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(pipe.as_fd(), 1 << 20);
    drop(pipe);
}

pub fn stdin() -> io::Stdin {
    widen(io::stdin());
    io::stdin()
}

/// Stdout without its line buffer.
pub fn stdout() -> Result<File> {
    widen(io::stdout());
    Ok(io::stdout()
        .as_fd()
        .try_clone_to_owned()
        .context(OutputFailed)?
        .into())
}

/// The context of a failed write, by which a caller that knows the file's name can give it.
#[derive(Debug)]
pub struct OutputFailed;

impl std::fmt::Display for OutputFailed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("cannot write the output")
    }
}

pub fn write_output(output: &mut dyn Write, bytes: &[u8]) -> Result<()> {
    output.write_all(bytes).context(OutputFailed)
}

/// Writes a line to stderr. A closed stderr is no reason to fail.
pub fn note(line: impl std::fmt::Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Writes a warning about the input, unless this process has already done so.
pub(crate) fn warn(warning: &str) {
    let mut given = lock(&WARNINGS);
    if !given.iter().any(|earlier| earlier == warning) {
        note(format_args!("millrace: warning: {warning}"));
        given.push(warning.into());
    }
}

/// The warnings so far, which a task passes on to the client.
pub(crate) fn warnings() -> Vec<String> {
    lock(&WARNINGS).clone()
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        cause
            .downcast_ref::<io::Error>()
            .is_some_and(|it| it.kind() == io::ErrorKind::BrokenPipe)
    })
}

/// Whether the machine is at fault, and not the input, so that another attempt could succeed.
pub(crate) fn is_system_error(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        cause
            .downcast_ref::<io::Error>()
            .is_some_and(|it| it.raw_os_error().is_some())
    })
}

/// Prints the error, if any, and chooses the exit status.
pub fn exit(program: &str, outcome: Result<()>) -> ExitCode {
    match outcome {
        Err(error) if !is_closed_pipe(&error) => {
            note(format_args!("{program}: {error:#}"));
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
        _ => ExitCode::SUCCESS,
    }
}
