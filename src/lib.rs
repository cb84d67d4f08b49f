//! Analytics jobs as Hadoop Streaming executables.
//!
//! A job is one [`jobs::Job`] value. [`mapper_main`] and [`reducer_main`] make its two binaries.
//! Dependencies point one way: `driver`, `runners`, `jobs`, then `input` and `streaming`.

#![deny(unsafe_code)]

pub mod driver;
pub mod exact;
pub mod input;
pub mod jobs;
pub mod runners;
pub mod stdio;
pub mod streaming;
pub mod threads;

pub use runners::task::{mapper_main, reducer_main};
