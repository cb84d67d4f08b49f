//! The tools of the `millrace` command, Parquet input, the release's manual and the examples.

#[path = "../common/mod.rs"]
mod common;
mod support;

mod any_file;
mod chart;
mod compare;
mod compare_several;
mod convert;
mod examples;
mod make;
mod manual;
mod new;
mod parquet_input;
mod parquet_reading;
mod profile;
mod released;
mod scale;
mod scanner_cap;
mod show;
