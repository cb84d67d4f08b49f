//! A progress bar on stderr, drawn only when that is a terminal.

use crate::layers::input::parquet::Meter;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::sync::Arc;
use std::time::Duration;

/// Dropping it wipes the bar, so that nothing is printed over it.
#[derive(Clone)]
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(doing: &'static str) -> Self {
        let progress = Self(ProgressBar::no_length().with_finish(ProgressFinish::AndClear));
        progress.begin(doing, None);
        progress
    }

    /// Starts a stage of `length` bytes, or of unknown length.
    pub fn begin(&self, doing: &'static str, length: Option<u64>) {
        let template = match length {
            Some(_) => "{msg} [{wide_bar}] {percent:>3}% {eta:>3} left",
            None => "{msg} {spinner} {elapsed}",
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        self.0
            .set_style(style.progress_chars("=> ").tick_chars("-\\|/ "));
        self.0.set_length(length.unwrap_or(0));
        self.0.set_message(doing);
        self.0.reset();
        if !self.0.is_hidden() {
            self.0.enable_steady_tick(Duration::from_millis(100));
        }
    }

    pub fn meter(&self) -> Meter {
        let bar = self.0.clone();
        Arc::new(move |bytes| bar.inc(bytes))
    }

    pub fn clear(&self) {
        self.0.disable_steady_tick();
        self.0.finish_and_clear();
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
