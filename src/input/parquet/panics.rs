//! The parquet crate panics on some damaged pages. Where a panic unwinds, it is caught as an error.
//! Where it aborts, only a panic hook can tell the user, and that is for a program's `main` to set.

use super::file::damaged;
use parquet::errors::ParquetError;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    /// The file that this thread is decoding; empty between calls.
    static DECODING: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs `decode`, blaming the file called `name` for any panic in it.
pub fn blaming<T>(
    name: &str,
    decode: impl FnOnce() -> Result<T, ParquetError>,
) -> Result<T, ParquetError> {
    DECODING.with_borrow_mut(|decoding| decoding.push_str(name));
    let outcome = catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(undecodable()));
    DECODING.with_borrow_mut(String::clear);
    outcome
}

/// For a panic hook: the error that the present panic stands for, if this thread is decoding a file.
pub fn as_damage() -> Option<anyhow::Error> {
    let name = DECODING.take();
    (!name.is_empty()).then(|| damaged(&name, undecodable()))
}

fn undecodable() -> ParquetError {
    ParquetError::General("a page cannot be decoded".into())
}
