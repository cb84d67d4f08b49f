//! The tools of the `millrace` command, Parquet input, the release's manual and the example job.

mod chart;
mod compare;
mod convert;
mod example;
mod manual;
mod parquet_input;
mod profile;
mod scale;
mod support;
