//! What a job is made of.

pub(crate) mod erased;
pub(crate) mod expectations;
pub(crate) mod job;
pub mod options;
pub(crate) mod totals;
pub mod words;
