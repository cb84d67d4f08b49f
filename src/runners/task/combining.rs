//! Runs a step's combiner inside the mapper, so that less goes through the shuffle.

use crate::layers::api::erased::Stage;
use crate::layers::runners::Settings;
use crate::layers::streaming::{Buffer, Drain, Out};
use anyhow::Result;

/// Writes records, after combining each full buffer of them if the step can.
pub struct Combining<'a> {
    stage: &'a Stage,
    writer: &'a dyn Drain,
    limit: usize,
}

impl<'a> Combining<'a> {
    pub fn new(stage: &'a Stage, writer: &'a dyn Drain, settings: &Settings) -> Self {
        let limit = if stage.combines { settings.thread_memory() } else { writer.limit() };
        Self { stage, writer, limit }
    }
}

impl Drain for Combining<'_> {
    fn limit(&self) -> usize {
        self.limit
    }

    fn drain(&self, buffer: &mut Buffer, is_last: bool) -> Result<()> {
        if !self.stage.combines {
            return self.writer.drain(buffer, is_last);
        }
        let mut out = Out::new(self.writer);
        self.stage.combine(&mut buffer.sorted(), &mut out)?;
        buffer.clear();
        out.finish()
    }
}
