//! Runs a step's combiner inside the mapper, so that less goes through the shuffle.

use crate::layers::api::erased::Stage;
use crate::layers::runners::Settings;
use crate::layers::streaming::{Buffer, Drain, Out, Sharer};
use anyhow::Result;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Writes records, after combining each full buffer of them if the step can.
pub struct Combining<'a> {
    stage: &'a Stage,
    writer: &'a dyn Drain,
    limit: usize,
    is_on: AtomicBool,
    must_pay: bool,
}

impl<'a> Combining<'a> {
    /// For a shuffle, where every byte that is saved is worth the work.
    pub fn new(stage: &'a Stage, writer: &'a dyn Drain, settings: &Settings) -> Self {
        let limit = if stage.combines {
            settings.thread_memory()
        } else {
            writer.limit()
        };
        Self {
            stage,
            writer,
            limit,
            is_on: stage.combines.into(),
            must_pay: false,
        }
    }

    /// For a pipe, where `sort` should not wait. It stops at the first buffer that does not shrink to half.
    pub fn while_it_pays(stage: &'a Stage, writer: &'a dyn Drain) -> Self {
        Self {
            stage,
            writer,
            limit: writer.limit(),
            is_on: stage.combines.into(),
            must_pay: true,
        }
    }
}

impl Drain for Combining<'_> {
    fn limit(&self) -> usize {
        self.limit
    }

    fn drain(&self, buffer: &mut Buffer, is_last: bool) -> Result<()> {
        if !self.is_on.load(Relaxed) {
            return self.writer.drain(buffer, is_last);
        }
        let before = buffer.memory();
        let measured = ByteCounter {
            writer: self.writer,
            bytes: 0.into(),
        };
        let mut out = Out::new(&measured);
        self.stage.combine(&mut buffer.sorted(), &mut out)?;
        buffer.clear();
        out.finish()?;
        if self.must_pay && measured.bytes.load(Relaxed) > before / 2 {
            self.is_on.store(false, Relaxed);
        }
        Ok(())
    }

    fn sharer(&self) -> Option<&dyn Sharer> {
        self.writer.sharer()
    }
}

struct ByteCounter<'a> {
    writer: &'a dyn Drain,
    bytes: AtomicUsize,
}

impl Drain for ByteCounter<'_> {
    fn limit(&self) -> usize {
        self.writer.limit()
    }

    fn drain(&self, buffer: &mut Buffer, is_last: bool) -> Result<()> {
        self.bytes.fetch_add(buffer.memory(), Relaxed);
        self.writer.drain(buffer, is_last)
    }
}
