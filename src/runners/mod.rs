//! The ways to run a job: as a task binary, locally on every core, or on a cluster.

pub mod cluster;
mod hint_options;
pub mod local;
pub mod open;
mod packs;
mod pieces;
pub(crate) mod reasons;
mod report;
pub mod settings;
pub mod task;
pub mod whole_file;
mod year_watch;

pub use report::Report;
pub use settings::Settings;
