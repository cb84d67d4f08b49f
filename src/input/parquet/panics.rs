//! The parquet crate panics on some damaged pages. Where a panic unwinds, it is caught as an error.
//! A release build cannot catch one, so there a hook ends the process as the error would have.
//! No temporary file has a name to clean up.

use super::file::damaged;
use parquet::errors::ParquetError;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

thread_local! {
    /// The file that this thread is decoding; empty between calls.
    static DECODING: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs `decode`, blaming the file called `name` for any panic in it.
pub fn blaming<T>(name: &str, decode: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, ParquetError> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let name = DECODING.take();
            if name.is_empty() {
                return usual(panic);
            }
            if cfg!(panic = "abort") {
                crate::layers::stdio::note(format_args!("millrace: {}", damaged(&name, undecodable())));
                std::process::exit(1);
            }
        }));
    });
    DECODING.with_borrow_mut(|decoding| decoding.push_str(name));
    let outcome = catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(undecodable()));
    DECODING.with_borrow_mut(String::clear);
    outcome
}

fn undecodable() -> ParquetError {
    ParquetError::General("a page cannot be decoded".into())
}
