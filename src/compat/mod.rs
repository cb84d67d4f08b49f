//! The library as release 0.1 had it. Nothing else in the crate uses this folder.

pub use crate::layers::runners::task::{mapper_main, reducer_main};
pub use crate::layers::{driver, exact, input, jobs, runners, stdio, streaming, threads};
