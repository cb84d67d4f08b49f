//! The driver's arguments, as types that know the built-in jobs by themselves.

use crate::builtin::{ABOUT, JOBS, tables};
use crate::layers::api::Options;
use crate::layers::driver::describe::HivePlan;
use crate::layers::driver::{Cli, Driver, cluster, option_args};
use anyhow::Result;
use clap::{ArgMatches, Args, Command, CommandFactory, FromArgMatches, Parser};

pub fn built_in_driver() -> Driver {
    Driver::new(JOBS).about(ABOUT).checking(tables::CHECKS)
}

#[derive(Debug)]
pub struct ForBuiltInJobs<T>(T);

impl<T: FromArgMatches> FromArgMatches for ForBuiltInJobs<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        T::from_arg_matches(matches).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.update_from_arg_matches(matches)
    }
}

impl<T: Args> Args for ForBuiltInJobs<T> {
    fn augment_args(command: Command) -> Command {
        option_args::complete(T::augment_args(command), built_in_driver())
    }

    fn augment_args_for_update(command: Command) -> Command {
        option_args::complete(T::augment_args_for_update(command), built_in_driver())
    }
}

impl CommandFactory for ForBuiltInJobs<Cli> {
    fn command() -> Command {
        built_in_driver()
            .command("millrace")
            .expect("no built-in job has an option of the driver's")
    }

    fn command_for_update() -> Command {
        Self::command()
    }
}

impl Parser for ForBuiltInJobs<Cli> {}

macro_rules! subcommands {
    ($($subcommand:ident),*) => {$(
        impl ForBuiltInJobs<cluster::$subcommand> {
            pub fn run(&self) -> Result<()> {
                self.0.run(built_in_driver())
            }
        }
    )*};
}

subcommands!(Submit, Hive, Spark, Prepare);

impl ForBuiltInJobs<HivePlan> {
    pub fn job(&self) -> &str {
        &self.0.request.job
    }

    pub fn script(&self) -> Result<String> {
        self.0.script(built_in_driver())
    }
}

#[derive(Debug, Clone, Default)]
pub struct OptionArgs<const JOBS: bool>(pub Options);

type Current<const JOBS: bool> = ForBuiltInJobs<option_args::OptionArgs<JOBS, true>>;

impl<const JOBS: bool> Args for OptionArgs<JOBS> {
    fn augment_args(command: Command) -> Command {
        Current::<JOBS>::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const JOBS: bool> FromArgMatches for OptionArgs<JOBS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Current::<JOBS>::from_arg_matches(matches).map(|current| Self(current.0.0))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}
