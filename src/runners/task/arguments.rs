//! A task binary's command line.

use super::Role;
use crate::layers::api::Job;
use crate::layers::api::erased::Stage;
use crate::layers::api::options::Options;
use crate::layers::runners::Settings;
use crate::layers::runners::pieces::Formats;
use crate::layers::runners::settings::find_option;
use crate::usage;
use anyhow::Result;
use lexopt::prelude::*;
use std::ffi::OsString;
use std::path::PathBuf;

pub enum Request {
    Help,
    Version,
    Run(Box<Task>),
}

pub struct Task {
    pub program: String,
    /// The job; with `--first-pass` its first pass, and in a mapper with `--plain` the writer of those records.
    pub job: &'static Job,
    /// The job that the binary is named after.
    pub owner: &'static Job,
    pub settings: Settings,
    pub files: Vec<PathBuf>,
    pub side_files: Vec<PathBuf>,
    pub step: Option<usize>,
    pub combine: bool,
    pub is_plain: bool,
    /// The file of a runner's round, whose tasks read and write packs.
    pub packs: Option<PathBuf>,
    pub formats: Formats,
}

impl Task {
    pub fn stage(&self) -> Stage {
        self.job.stages().swap_remove(self.step.unwrap_or(1) - 1)
    }
}

#[derive(Default)]
struct Given {
    options: Options,
    files: Vec<PathBuf>,
    side_files: Vec<PathBuf>,
    step: Option<usize>,
    combine: bool,
    first_pass: bool,
    plain: bool,
    packs: Option<PathBuf>,
    answer_at_once: Option<Request>,
}

fn read(job: &Job, arguments: impl Iterator<Item = OsString>) -> Result<Given, lexopt::Error> {
    let mut parser = lexopt::Parser::from_args(arguments);
    let mut given = Given::default();
    while given.answer_at_once.is_none()
        && let Some(argument) = parser.next()?
    {
        match argument {
            Short('h') | Long("help") => given.answer_at_once = Some(Request::Help),
            Short('V') | Long("version") => given.answer_at_once = Some(Request::Version),
            Long("step") => given.step = Some(parser.value()?.parse()?),
            Long("combine") => given.combine = true,
            Long("plain") => given.plain = true,
            // Release 0.1 calls it --survey.
            Long("first-pass" | "survey") => given.first_pass = true,
            Long("packs") => given.packs = Some(parser.value()?.into()),
            Long("side") => given.side_files.push(parser.value()?.into()),
            Long(name) => {
                let flag = find_option(job, name)
                    .ok_or_else(|| argument.unexpected())?
                    .flag();
                let value = if flag.value.is_empty() {
                    String::new()
                } else {
                    parser.value()?.string()?
                };
                given.options.0.push((flag.name.into(), value));
            }
            Value(file) => given.files.push(file.into()),
            Short(_) => return Err(argument.unexpected()),
        }
    }
    Ok(given)
}

pub fn parse(
    job: &'static Job,
    role: Role,
    formats: Formats,
    arguments: impl Iterator<Item = OsString>,
) -> Result<Request> {
    let program = role.binary(job);
    let Given {
        options,
        files,
        side_files,
        step,
        combine,
        first_pass,
        plain,
        packs,
        answer_at_once,
    } = read(job, arguments).map_err(|error| usage!("{error}; see {program} --help"))?;
    if let Some(request) = answer_at_once {
        return Ok(request);
    }
    let (owner, settings) = Settings::with_job(job, options)?;
    let number = owner.label();
    let job = if first_pass {
        owner
            .first_pass()
            .ok_or_else(|| usage!("job {number} has no --first-pass"))?
    } else {
        owner
    };
    let steps = if packs.is_some() {
        job.steps.len() + 1
    } else {
        job.stages().len()
    };
    if step.is_some_and(|step| !(1..=steps).contains(&step)) {
        return Err(usage!(
            "--step takes 1 to {steps} for job {number}; see millrace plan {number}"
        ));
    }
    if !side_files.is_empty() && job.side.is_none() {
        return Err(usage!(
            "job {number} has no use for --side; give every table as input"
        ));
    }
    let mut job = job;
    if plain {
        if step.is_some() || combine || first_pass || packs.is_some() || !side_files.is_empty() {
            return Err(usage!(
                "--plain is for a whole job, without --step, --combine, --first-pass or --side"
            ));
        }
        let writer = job.writing_plain()?;
        if role == Role::Mapper {
            job = Box::leak(Box::new(writer));
        }
    }
    let task = Task {
        program,
        job,
        owner,
        settings,
        files,
        side_files,
        step,
        combine,
        is_plain: plain,
        packs,
        formats,
    };
    if combine && role == Role::Mapper {
        return Err(usage!("--combine is for {}", Role::Reducer.binary(owner)));
    }
    if combine && !task.stage().combines {
        return Err(usage!(
            "step {} of job {number} has no combiner; see millrace plan {number}",
            task.stage().number
        ));
    }
    Ok(Request::Run(Box::new(task)))
}
