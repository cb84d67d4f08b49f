//! The library, as another crate sees it.

use millrace::api;

/// That this compiles shows that the built-in jobs need nothing but the public interface.
#[path = "../../src/jobs/mod.rs"]
#[allow(dead_code, unused_imports)]
mod builtin;
#[path = "../common/mod.rs"]
mod common;
mod kit;
#[path = "../released/paths.rs"]
mod released_paths;
mod safety;
mod structure;
