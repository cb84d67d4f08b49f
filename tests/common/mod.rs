//! Shared by the test programs.

#![allow(dead_code, unused_imports, reason = "each program uses only a part")]

mod jobs;
mod plan;

pub use jobs::*;
pub use plan::*;

use std::path::{Path, PathBuf};

pub const MILLRACE: &str = env!("CARGO_BIN_EXE_millrace");

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The folder of the built binaries.
pub fn binaries() -> &'static Path {
    Path::new(MILLRACE).parent().unwrap()
}

/// A value for `PATH` in which `folder` comes first.
pub fn path_with(folder: &Path) -> String {
    format!("{}:{}", folder.display(), std::env::var("PATH").unwrap())
}

pub fn sorted_lines(text: &str) -> String {
    let mut lines: Vec<_> = text.split_inclusive('\n').collect();
    lines.sort_unstable();
    lines.concat()
}

/// The text of `rows`, whose cells are written with `|` between them.
pub fn tabbed(rows: &[&str]) -> String {
    rows.iter()
        .map(|row| row.replace('|', "\t") + "\n")
        .collect()
}
