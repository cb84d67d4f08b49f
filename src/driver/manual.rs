//! The command lines of a driver and of its jobs' binaries, for man pages and completions.

use super::Driver;
use crate::layers::api::Job;
use crate::layers::api::options::{Flag, UsedBy};
use crate::layers::runners::settings::{RESOURCE_OPTIONS, input_options};
use crate::layers::runners::task::{Role, help};
use anyhow::Result;
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command};
use std::path::PathBuf;

impl Driver {
    /// A command for each binary. The driver's has the jobs' names, for a shell to offer.
    #[doc(hidden)]
    pub fn manual(self) -> Result<Vec<Command>> {
        let with_names = |argument: Arg| match argument.get_id().as_str() {
            "job" => argument.value_parser(PossibleValuesParser::new(
                self.jobs.iter().map(|job| job.name),
            )),
            _ => argument,
        };
        let driver = self.command("millrace")?.disable_help_subcommand(true);
        let driver = driver.mut_subcommands(|subcommand| subcommand.mut_args(with_names));
        let tasks = self
            .jobs
            .iter()
            .flat_map(|job| [Role::Mapper, Role::Reducer].map(|role| task(job, role)));
        Ok(tasks.chain([driver]).collect())
    }
}

/// The task binaries are too small to hold clap, so their command line is described here.
fn task(job: &'static Job, role: Role) -> Command {
    let own = job
        .options
        .iter()
        .map(|option| ("Job options", option.flag()));
    let input = input_options()
        .into_iter()
        .map(|option| ("Input options", option.flag()));
    let resources = RESOURCE_OPTIONS
        .iter()
        .map(|option| ("Resources", option.flag()));
    let steps = step_flags(job);
    let flags = own
        .chain(input)
        .chain(resources)
        .chain(steps.iter().map(|it| ("Step options", it)));
    let mapper = Role::Mapper.binary(job);
    let reducer = Role::Reducer.binary(job);
    let files = Arg::new("FILE")
        .num_args(0..)
        .value_parser(clap::value_parser!(PathBuf));
    Command::new(role.binary(job))
        .version(env!("CARGO_PKG_VERSION"))
        .about(job.about)
        .long_about(
            help::overview(job)
                .replace("\n\n", "\n")
                .replace('\n', "\n\n")
                .trim()
                .to_owned(),
        )
        .after_help(format!(
            "Example: cat FILE... | {mapper} | sort | {reducer}"
        ))
        .arg(files.help("what to read (default: stdin)"))
        .args(flags.map(|(heading, flag)| argument(flag).help_heading(heading)))
}

/// The flags that choose which part of `job` a task binary runs.
fn step_flags(job: &Job) -> Vec<Flag> {
    let flag = |name, value, used_by, help| Flag {
        name,
        value,
        default: "",
        used_by,
        help,
    };
    let mut flags = vec![
        flag(
            "step",
            "K",
            UsedBy::Both,
            "run only step K, streaming, as a cluster does",
        ),
        flag(
            "combine",
            "",
            UsedBy::Reducer,
            "with --step, be that step's combiner",
        ),
        flag(
            "packs",
            "FILE",
            UsedBy::Both,
            "read and write packs of records, as millrace submit, hive and spark ask",
        ),
    ];
    if job.plain.is_some() {
        flags.push(flag("plain", "", UsedBy::Both, help::PLAIN));
    }
    if job.first_pass().is_some() {
        let help = "run the first pass, whose answer is a side file";
        flags.push(flag("first-pass", "", UsedBy::Both, help));
    }
    if let Some(side) = &job.side {
        flags.push(flag("side", "FILE", UsedBy::Mapper, side.about));
    }
    flags
}

fn argument(flag: &Flag) -> Arg {
    let side = match flag.used_by {
        UsedBy::Mapper => "the mapper",
        UsedBy::Reducer => "the reducer",
        UsedBy::Both => "both binaries",
    };
    let argument = Arg::new(flag.name)
        .long(flag.name)
        .help(format!("{}; used by {side}", flag.help));
    let argument = argument.default_value(Some(flag.default).filter(|default| !default.is_empty()));
    match flag.value {
        "" => argument.action(ArgAction::SetTrue),
        choices if choices.contains('|') && choices == choices.to_lowercase() => {
            argument.value_parser(PossibleValuesParser::new(choices.split('|')))
        }
        value => argument.value_name(value),
    }
}
