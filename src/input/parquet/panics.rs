//! The parquet crate panics on some damaged pages, and a release build cannot catch a panic.
//! So a hook ends the process as the error would have. No temporary file has a name to clean up.

use super::file::damaged;
use parquet::errors::ParquetError;
use std::cell::RefCell;
use std::sync::Once;

thread_local! {
    /// The file that this thread is decoding; empty between calls.
    static DECODING: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs `decode`, blaming the file called `name` for any panic in it.
pub fn blaming<T>(name: &str, decode: impl FnOnce() -> T) -> T {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let name = DECODING.take();
            if name.is_empty() {
                return usual(panic);
            }
            let cause = ParquetError::General(panic.payload_as_str().unwrap_or_default().into());
            crate::stdio::note(format_args!("millrace: {}", damaged(&name, cause)));
            std::process::exit(1);
        }));
    });
    DECODING.with_borrow_mut(|decoding| decoding.push_str(name));
    let outcome = decode();
    DECODING.with_borrow_mut(String::clear);
    outcome
}
