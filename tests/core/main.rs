//! The jobs and their input, tested through the real binaries and the real `sort`.
//!
//! One test binary keeps link time down. `SNAPSHOTS=overwrite cargo test --test core` rewrites `golden/`.

#[path = "../common/mod.rs"]
mod common;
mod support;

mod any_file_jobs;
mod blocks;
mod cli;
mod containers;
mod counts;
mod dates;
mod encodings;
mod faults;
mod fixtures;
mod headers;
mod json_lines;
mod layouts;
mod movie_jobs;
mod numbers;
mod parcels;
mod plain;
mod properties;
mod published;
mod refusals;
mod review_jobs;
mod scanner;
mod skew;
mod steps;
mod stock_jobs;
mod twins;
mod words;
