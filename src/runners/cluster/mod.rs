//! Runs a job on Hadoop, Hive or Spark, through their standard commands.

mod args;
mod bundle;
mod dfs;
mod engine_log;
mod hadoop;
mod hive;
mod hive_input;
mod hiveql;
mod locate;
mod quoting;
mod request;
mod shell;
mod spark;
mod stages;
mod streaming_job;
mod upload;
mod workload;
mod yarn;

pub use hadoop::Submit;
pub use hive::{Hive, HivePlan};
pub use spark::Spark;
pub use upload::Prepare;
