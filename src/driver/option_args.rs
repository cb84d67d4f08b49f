//! Job, input and resource options as arguments of a `millrace` subcommand.

use crate::layers::jobs;
use crate::layers::jobs::options::{Flag, Options};
use crate::layers::runners::settings::{RESOURCE_OPTIONS, input_options};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

/// The input and resource options, and with `JOBS` those of every job too.
#[derive(Debug, Clone, Default)]
pub struct OptionArgs<const JOBS: bool>(pub Options);

/// Pass it to `Settings::for_job`, which refuses the options of other jobs.
pub type JobArgs = OptionArgs<true>;

/// Pass it to `Settings::new`.
pub type InputArgs = OptionArgs<false>;

fn argument(flag: &Flag, heading: &'static str, help: String) -> Arg {
    let argument =
        Arg::new(flag.name).long(flag.name).help(help).help_heading(heading).action(ArgAction::Append);
    match flag.value {
        "" => argument.num_args(0).default_missing_value(""),
        value => argument.value_name(value).allow_hyphen_values(true),
    }
}

fn arguments(with_jobs: bool) -> Vec<Arg> {
    let mut arguments: Vec<Arg> = Vec::new();
    let own =
        || jobs::ALL.iter().flat_map(|job| job.options.iter().map(|option| (job.number, option.flag())));
    for (_, flag) in own().filter(|_| with_jobs) {
        if arguments.iter().all(|known| known.get_id() != flag.name) {
            let uses: Vec<_> = own().filter(|(_, other)| other.name == flag.name).collect();
            let numbers: Vec<String> = uses.iter().map(|(number, _)| number.to_string()).collect();
            let help = if uses.iter().all(|(_, other)| other.help == flag.help) {
                flag.help
            } else {
                "see millrace plan JOB"
            };
            let plural = if uses.len() > 1 { "s" } else { "" };
            arguments.push(argument(
                flag,
                "Job options",
                format!("job{plural} {}: {help}", numbers.join(", ")),
            ));
        }
    }
    for (heading, options) in [("Input options", &input_options()[..]), ("Resources", &RESOURCE_OPTIONS[..])]
    {
        arguments.extend(options.iter().map(|option| option.flag()).map(|flag| match flag.default {
            "" => argument(flag, heading, flag.help.into()),
            default => argument(flag, heading, format!("{} (default: {default})", flag.help)),
        }));
    }
    arguments
}

impl<const JOBS: bool> Args for OptionArgs<JOBS> {
    fn augment_args(command: Command) -> Command {
        command.args(arguments(JOBS))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const JOBS: bool> FromArgMatches for OptionArgs<JOBS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for name in arguments(JOBS).iter().map(|argument| argument.get_id().as_str()) {
            given.extend(
                matches
                    .get_many::<String>(name)
                    .into_iter()
                    .flatten()
                    .map(|value| (name.into(), value.clone())),
            );
        }
        Ok(Self(Options(given)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}
