//! Runs a job on Hadoop, Hive or Spark, through their standard commands.
//!
//! The client lists the input and looks at each file's first bytes (`inputs`, `preview`), cuts the files
//! into pieces (`plan`), has the engine run one or more `rounds`, checks the tasks' notes (`verdict`)
//! and hands over the answer (`delivery`). `submission`, `run` and `attempt` do these in order.

mod attempt;
mod binaries;
mod broadcast;
mod bundle;
mod check;
mod committer;
mod container;
mod corrections;
mod delivery;
mod dry_run;
mod engine;
mod engine_log;
mod hadoop;
mod hive;
mod hive_client;
mod hive_input;
mod hive_plan;
mod hive_refusal;
mod hive_round;
mod hiveql;
mod inputs;
mod jdbc;
mod labels;
mod locate;
mod options;
mod output_files;
mod plan;
mod prepare;
mod preview;
mod quoting;
mod request;
mod rounds;
mod run;
mod session;
mod shape;
mod shell;
mod spark;
mod staging;
mod storage;
mod streaming_job;
mod submission;
#[cfg(test)]
mod tests;
mod verdict;
mod work_folder;
mod yarn;

pub use binaries::Binaries;
pub use check::{Check, EngineName, Trial};
pub use hadoop::on_hadoop;
pub use hive::on_hive;
pub use hive_plan::hive_script;
pub use jdbc::JdbcUrl;
pub use options::{Clients, Join, Resume, RunOptions, ShapeOptions, Site};
pub use prepare::prepare;
pub use quoting::is_plain;
pub use request::Request;
pub use spark::on_spark;
