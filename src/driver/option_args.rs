//! Job, input and resource options as arguments of a subcommand.
//!
//! They depend on the driver's jobs. So a subcommand only carries a mark, and [`complete`] adds them.

use super::Driver;
use crate::layers::api::options::{Flag, JobOption, Options};
use crate::layers::runners::settings::{RESOURCE_OPTIONS, input_options};
use anyhow::{Result, bail};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, FromArgMatches};

/// With `JOBS`, the options of every job. With `INPUT`, the input and resource options.
#[derive(Debug, Clone, Default)]
pub struct OptionArgs<const JOBS: bool, const INPUT: bool>(pub Options);

/// For a subcommand that runs a job.
pub type JobArgs = OptionArgs<true, true>;

/// For a tool that reads a table.
pub type InputArgs = OptionArgs<false, true>;

/// For a tool that reads an answer. Its own options hide those of a job by the same name.
pub type AnswerArgs = OptionArgs<true, false>;

const JOBS_MARK: &str = "takes job options";
const INPUT_MARK: &str = "takes input options";

/// Begins the id of each of these arguments.
const OPTION: &str = "option ";

fn has_mark(command: &Command, mark: &str) -> bool {
    command.get_groups().any(|group| group.get_id() == mark)
}

fn has_long(command: &Command, name: &str) -> bool {
    command
        .get_arguments()
        .any(|argument| argument.get_long() == Some(name))
}

fn argument(flag: &Flag, heading: &'static str, help: String) -> Arg {
    let argument = Arg::new(format!("{OPTION}{}", flag.name))
        .long(flag.name)
        .action(ArgAction::Append);
    let argument = argument.help(help).help_heading(heading);
    match flag.value {
        "" => argument.num_args(0).default_missing_value(""),
        value => argument.value_name(value).allow_hyphen_values(true),
    }
}

/// Adds the options that `command` has the marks for, and the names of the driver's tables.
pub fn complete(mut command: Command, driver: Driver) -> Command {
    if has_mark(&command, JOBS_MARK) {
        command = with_job_options(command, driver);
    }
    if has_mark(&command, INPUT_MARK) {
        command = with_options(command, "Input options", &input_options());
        command = with_options(command, "Resources", &RESOURCE_OPTIONS);
    }
    let tables = driver.table_names();
    command.mut_args(|argument| match argument.get_id().as_str() {
        "table" if !tables.is_empty() => {
            argument.value_parser(PossibleValuesParser::new(tables.clone()))
        }
        "table_and_files" => {
            let help = format!(
                "{}: {}",
                argument.get_help().cloned().unwrap_or_default(),
                tables.join(", ")
            );
            argument.help(help)
        }
        _ => argument,
    })
}

fn with_job_options(mut command: Command, driver: Driver) -> Command {
    let all = || {
        driver
            .jobs
            .iter()
            .flat_map(|job| job.options.iter().map(move |option| (job, option.flag())))
    };
    for (_, flag) in all() {
        if has_long(&command, flag.name) {
            continue;
        }
        let uses: Vec<_> = all().filter(|(_, other)| other.name == flag.name).collect();
        let labels: Vec<String> = uses.iter().map(|(job, _)| job.label()).collect();
        let is_alike = uses.iter().all(|(_, other)| other.help == flag.help);
        let help = if is_alike { flag.help } else { "see plan JOB" };
        let plural = if uses.len() > 1 { "s" } else { "" };
        command = command.arg(argument(
            flag,
            "Job options",
            format!("job{plural} {}: {help}", labels.join(", ")),
        ));
    }
    command
}

fn with_options(command: Command, heading: &'static str, options: &[&dyn JobOption]) -> Command {
    command.args(
        options
            .iter()
            .map(|option| option.flag())
            .map(|flag| match flag.default {
                "" => argument(flag, heading, flag.help.into()),
                default => argument(flag, heading, format!("{} (default: {default})", flag.help)),
            }),
    )
}

/// Fails if a job has an option by a name that some way of running it needs for itself.
pub fn check_names(command: &Command, driver: Driver) -> Result<()> {
    const OF_TASKS: [&str; 7] = [
        "help",
        "version",
        "step",
        "combine",
        "first-pass",
        "survey",
        "packs",
    ];
    let runners = || {
        command
            .get_subcommands()
            .filter(|it| has_mark(it, JOBS_MARK) && has_mark(it, INPUT_MARK))
    };
    let common = [&input_options()[..], &RESOURCE_OPTIONS].concat();
    for job in driver.jobs {
        for name in job.options.iter().map(|option| option.flag().name) {
            let is_common = common.iter().any(|option| option.flag().name == name);
            if is_common
                || OF_TASKS.contains(&name)
                || runners().any(|runner| has_long(runner, name))
            {
                bail!(
                    "{} declares the option --{name}, which every job has. Give it another name",
                    job.title()
                );
            }
        }
    }
    Ok(())
}

impl<const JOBS: bool, const INPUT: bool> Args for OptionArgs<JOBS, INPUT> {
    fn augment_args(command: Command) -> Command {
        let marks = [JOBS.then_some(JOBS_MARK), INPUT.then_some(INPUT_MARK)];
        command.groups(marks.into_iter().flatten().map(ArgGroup::new))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const JOBS: bool, const INPUT: bool> FromArgMatches for OptionArgs<JOBS, INPUT> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for id in matches.ids().map(clap::Id::as_str) {
            let Some(name) = id.strip_prefix(OPTION) else {
                continue;
            };
            let values = matches.get_many::<String>(id).into_iter().flatten();
            given.extend(values.map(|value| (name.into(), value.clone())));
        }
        Ok(Self(Options(given)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}
