//! The `millrace` command, for whichever jobs it is given.

pub mod cluster;
pub mod describe;
mod manual;
mod new;
pub mod option_args;
mod program;
mod run;
mod tools;

pub use program::Driver;

use crate::layers::api::Job;
use crate::layers::input::parquet::panics;
use crate::layers::runners::task::{self, Role};
use crate::layers::stdio;
use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use program::program_name;
use std::process::ExitCode;

#[derive(Parser)]
#[command(name = "millrace", version, propagate_version = true)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Submit(cluster::Submit),
    Hive(cluster::Hive),
    Spark(cluster::Spark),
    Prepare(cluster::Prepare),
    CheckCluster(cluster::CheckCluster),
    /// List the jobs
    List,
    Plan(describe::Plan),
    New(new::New),
    /// Print the folder of the Millrace source that this program was built from
    #[command(hide = true)]
    Source,
    #[command(flatten)]
    Tool(tools::Tool),
}

/// The `main` of a command with every subcommand of `millrace`, for these jobs.
///
/// The cluster runners look for each job's mapper and reducer beside it. For a job without a number, they
/// ship this program in their place if there are none.
pub fn main(jobs: &[&'static Job]) -> ExitCode {
    Driver::new(jobs).main()
}

impl Driver {
    /// Does what the process's arguments ask. As the process is its own, it sets the panic hook.
    pub fn main(self) -> ExitCode {
        report_damaged_files_as_errors();
        match self.shipped_as_task() {
            Some((job, role)) => task::main_for_every_format(job, role),
            None => stdio::exit("millrace", self.run()),
        }
    }

    /// The command line, whose example calls it `program`.
    pub(crate) fn command(self, program: &str) -> Result<clap::Command> {
        let command = Cli::command();
        option_args::check_names(&command, self)?;
        let example = self.jobs.first().map_or(String::new(), |job| {
            let files = job
                .tables()
                .map(|table| format!(" {table}.csv"))
                .collect::<String>();
            format!("\n\nExample:\n  {program} run {}{files}", job.name)
        });
        let advice = "A job is named by number or name. `plan JOB` shows its columns and options.";
        let command = command
            .about(self.about)
            .after_help(format!("{advice}{example}"));
        Ok(command.mut_subcommands(|subcommand| option_args::complete(subcommand, self)))
    }

    fn run(self) -> Result<()> {
        match Cli::from_arg_matches(&self.command(&program_name())?.get_matches())?.command {
            Command::Run(run) => run.run(self),
            Command::Submit(submit) => submit.run(self),
            Command::Hive(hive) => hive.run(self),
            Command::Spark(spark) => spark.run(self),
            Command::Prepare(prepare) => prepare.run(self),
            Command::CheckCluster(check) => check.run(self),
            Command::List => describe::list(self),
            Command::Plan(plan) => plan.run(self),
            Command::New(new) => new.run(),
            Command::Source => new::print_source(),
            Command::Tool(tool) => tool.run(self),
        }
    }

    /// The job whose mapper or reducer this program is named after, if any.
    fn shipped_as_task(self) -> Option<(&'static Job, Role)> {
        let name = program_name();
        let jobs = self.jobs.iter().copied().chain([&cluster::trial::JOB]);
        let mut tasks = jobs.flat_map(|job| [(job, Role::Mapper), (job, Role::Reducer)]);
        tasks.find(|(job, role)| role.binary(job) == name)
    }
}

/// A damaged Parquet file can make its decoder panic. No temporary file has a name to clean up.
fn report_damaged_files_as_errors() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match panics::as_damage() {
        None => usual(panic),
        Some(error) if cfg!(panic = "abort") => {
            stdio::note(format_args!("millrace: {error}"));
            std::process::exit(1);
        }
        // It unwinds to the reader, which returns it as an error.
        Some(_) => {}
    }));
}
