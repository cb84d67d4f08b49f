//! The ways to run a job: as a task binary, locally on every core, or on a cluster.

pub mod cluster;
pub mod local;
pub mod open;
pub mod option_args;
mod packs;
mod pieces;
mod report;
pub mod settings;
pub mod task;
pub mod whole_file;

pub use report::Report;
pub use settings::Settings;
