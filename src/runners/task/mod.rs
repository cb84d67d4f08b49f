//! The whole of a `mapper_jobN` or `reducer_jobN` binary.

pub(super) mod arguments;
mod by_hand;
mod combining;
pub mod help;
mod mapper;
pub(super) mod packed;
mod reducer;
mod sides;
mod splits;

use crate::layers::api::Job;
use crate::layers::api::options::Options;
use crate::layers::runners::pieces::Formats;
use crate::layers::runners::{Settings, open};
use crate::layers::stdio::{self, write_output};
use crate::layers::streaming::environment;
use anyhow::{Result, bail};
use arguments::{Request, Task};
use std::io::{IsTerminal, Write};
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Mapper,
    Reducer,
}

impl Role {
    pub(crate) fn binary(self, job: &Job) -> String {
        format!(
            "{}_{}",
            if self == Self::Mapper {
                "mapper"
            } else {
                "reducer"
            },
            job.binary_suffix()
        )
    }
}

/// The `main` of a job's mapper, which reads rows and writes records.
pub fn mapper_main(job: &'static Job) -> ExitCode {
    main(job, Role::Mapper, Formats::TEXT, mapper::run)
}

/// The `main` of a job's reducer, which reads the mapper's records in any order and prints the answer.
pub fn reducer_main(job: &'static Job) -> ExitCode {
    main(job, Role::Reducer, Formats::TEXT, reducer::run)
}

/// The same for the driver, which a runner ships under a task's name, as for the formats that only it reads.
pub fn main_for_every_format(job: &'static Job, role: Role) -> ExitCode {
    let run = if role == Role::Mapper {
        mapper::run
    } else {
        reducer::run
    };
    main(job, role, open::pieces::EVERY_FORMAT, run)
}

/// The job that a task would run with these arguments, and its settings.
pub fn job_and_settings(job: &'static Job, arguments: &[&str]) -> Result<(&'static Job, Settings)> {
    match arguments::parse(
        job,
        Role::Mapper,
        Formats::TEXT,
        arguments.iter().map(Into::into),
    )? {
        Request::Run(task) if task.files.is_empty() => Ok((task.job, task.settings)),
        _ => bail!("{arguments:?} are not only options of the job"),
    }
}

fn main(
    job: &'static Job,
    role: Role,
    formats: Formats,
    run: fn(&Task, &mut (dyn Write + Send)) -> Result<()>,
) -> ExitCode {
    let program = role.binary(job);
    // Plain records have no way to tell of a failure, even of one in the other arguments.
    let mut feeds_a_step =
        role == Role::Mapper && !std::env::args_os().any(|argument| argument == "--plain");
    let outcome = stdio::stdout().and_then(|mut output| {
        match arguments::parse(job, role, formats, std::env::args_os().skip(1))? {
            Request::Help => write_output(&mut output, help::text(job, role).as_bytes()),
            Request::Version => write_output(
                &mut output,
                format!("{program} {}\n", env!("CARGO_PKG_VERSION")).as_bytes(),
            ),
            Request::Run(task) => {
                feeds_a_step |=
                    task.combine || task.step.is_some_and(|step| step < task.job.stages().len());
                if environment::is_hadoop_task() {
                    thread::spawn(report_status);
                }
                run(&task, &mut output)
            }
        }
    });
    if let (Err(error), true) = (&outcome, feeds_a_step && !std::io::stdout().is_terminal()) {
        // Without pipefail, this line is all that tells the next command of the failure.
        let line = job
            .channel(&job.stages()[0], &Options::default())
            .failure_line(&format!("{program}: {error:#}"));
        let _ = stdio::stdout().and_then(|mut output| write_output(&mut output, line.as_bytes()));
    }
    stdio::exit(&program, outcome)
}

/// Hadoop kills a task that is silent for too long, as one is while it totals or sorts.
fn report_status() {
    loop {
        thread::sleep(Duration::from_secs(5));
        stdio::note("reporter:status:working");
    }
}
