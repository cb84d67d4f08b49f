//! Analytics jobs as Hadoop Streaming executables: the same bytes in a pipe, on every core, and on a cluster.
//!
//! `millrace new NAME --from FILE` writes a crate with a working job. To change it, read [`api`].
//! [`main`](mod@main) makes a job's binaries, and [`testing`] checks it.

#![deny(unsafe_code, missing_docs)]

/// The folders of `src/`. They stand one level down, as release 0.1 has their names at the root.
#[path = "."]
mod layers {
    pub mod api;
    #[allow(missing_docs)]
    pub mod driver;
    pub mod exact;
    #[allow(missing_docs)]
    pub mod input;
    pub mod jobs;
    pub mod memory;
    #[allow(missing_docs)]
    pub mod runners;
    #[allow(missing_docs)]
    pub mod stdio;
    #[allow(missing_docs)]
    pub mod streaming;
    pub mod testing;
    #[allow(missing_docs)]
    pub mod threads;
}

pub use layers::{api, jobs as builtin, testing};

/// The whole `main` of each of a job's binaries.
///
/// ```no_run
/// # use millrace::builtin::any_file::word_count::JOB;
/// fn main() -> std::process::ExitCode {
///     millrace::main::driver(&[&JOB])
/// }
/// ```
pub mod main {
    pub use crate::layers::driver::{Driver, main as driver};
    pub use crate::layers::memory::HugePages;
    pub use crate::layers::runners::task::{mapper_main as mapper, reducer_main as reducer};
}

#[allow(missing_docs)]
mod compat;

#[doc(hidden)]
pub use compat::{
    driver, exact, input, jobs, mapper_main, reducer_main, runners, stdio, streaming, threads,
};
