//! Analytics jobs as Hadoop Streaming executables.

#![deny(unsafe_code)]

/// The folders of `src/`. They stand one level down, as release 0.1 has their names at the root.
#[path = "."]
mod layers {
    pub mod api;
    pub mod driver;
    pub mod exact;
    pub mod input;
    pub mod jobs;
    pub mod runners;
    pub mod stdio;
    pub mod streaming;
    pub mod threads;
}

mod compat;

#[doc(hidden)]
pub use compat::*;
