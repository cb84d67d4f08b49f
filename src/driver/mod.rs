//! The `millrace` command.

mod describe;
pub mod option_args;
mod run;
mod tools;

use crate::layers::jobs::{self, Job};
use crate::layers::runners::cluster;
use crate::layers::runners::task::{self, Role};
use crate::layers::stdio;
use clap::{Parser, Subcommand};
use std::path::PathBuf;
use std::process::ExitCode;

/// Analytics jobs over reviews, stock prices and movie ratings: the same bytes in a pipe, on every core, or on a cluster.
#[derive(Parser)]
#[command(
    name = "millrace",
    version,
    propagate_version = true,
    after_help = "A job is named by number or name. `millrace plan JOB` shows its columns and options.\n\nExample:\n  millrace run year-words reviews.csv --top 3"
)]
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
    #[command(flatten)]
    Tool(tools::Tool),
}

/// The `main` of the driver.
pub fn main() -> ExitCode {
    if let Some(job) = shipped_as_mapper() {
        return task::mapper_of_every_format(job);
    }
    let outcome = match Cli::parse().command {
        Command::Run(run) => run.run(),
        Command::Submit(submit) => submit.run(),
        Command::Hive(hive) => hive.run(),
        Command::Spark(spark) => spark.run(),
        Command::Prepare(prepare) => prepare.run(),
        Command::CheckCluster(check) => trial().and_then(|trial| check.run(&trial)),
        Command::List => describe::list(),
        Command::Plan(plan) => plan.run(),
        Command::Tool(tool) => tool.run(),
    };
    stdio::exit("millrace", outcome)
}

/// For `check-cluster`: one of these two users rates above 3 on average.
fn trial() -> anyhow::Result<cluster::Trial> {
    let rows = "userId,movieId,rating,timestamp\n1,10,5.0,1\n1,11,4.0,1\n2,10,1.0,1\n";
    Ok(cluster::Trial { job: jobs::find("14")?, rows, answer: "50.0\t1\t2\n" })
}

/// The job whose mapper this program is named after, if any.
fn shipped_as_mapper() -> Option<&'static Job> {
    let program = PathBuf::from(std::env::args_os().next()?);
    jobs::ALL.into_iter().find(|job| program.ends_with(Role::Mapper.program(job)))
}
