//! Lines that need no quoting, read by several threads a block at a time.

use crate::layers::threads::{self, lock};
use anyhow::{Context, Result};
use std::io::{self, BufRead, Read};
use std::sync::Mutex;

const BLOCK_SIZE: u64 = 512 << 10;

/// Whole lines, unless the last is over the limit.
#[derive(Default)]
pub struct LineBlock {
    pub bytes: Vec<u8>,
    pub lines_before: u64,
}

/// One thread's work.
pub trait BlockWorker: Send {
    fn take(&mut self, block: &LineBlock) -> Result<()>;
}

struct SharedInput<'a> {
    input: &'a mut (dyn BufRead + Send),
    longest_line: usize,
    lines: u64,
    has_ended: bool,
    /// The earliest, with the lines before its block.
    failure: Option<(u64, anyhow::Error)>,
}

impl SharedInput<'_> {
    fn fill(&mut self, block: &mut LineBlock) -> io::Result<()> {
        block.bytes.clear();
        block.lines_before = self.lines;
        if self.has_ended || self.failure.is_some() {
            return Ok(());
        }
        block.bytes.reserve(2 * BLOCK_SIZE as usize);
        self.has_ended =
            self.input.take(BLOCK_SIZE).read_to_end(&mut block.bytes)? < BLOCK_SIZE as usize;
        if !self.has_ended {
            self.input
                .take(self.longest_line as u64 + 1)
                .read_until(b'\n', &mut block.bytes)?;
            self.has_ended = !block.bytes.ends_with(b"\n");
        }
        self.lines += memchr::memchr_iter(b'\n', &block.bytes).count() as u64;
        Ok(())
    }

    fn fail(&mut self, block: &LineBlock, error: anyhow::Error) {
        if self
            .failure
            .as_ref()
            .is_none_or(|(earliest, _)| block.lines_before < *earliest)
        {
            self.failure = Some((block.lines_before, error));
        }
    }
}

/// Hands each block to one of the workers, and returns the error that comes first in the input.
///
/// Reading ends within a line that is longer than `longest_line`, which the workers have to refuse.
pub fn share_out(
    input: &mut (dyn BufRead + Send),
    longest_line: usize,
    workers: &mut [&mut dyn BlockWorker],
) -> Result<()> {
    let feed = Mutex::new(SharedInput {
        input,
        longest_line,
        lines: 0,
        has_ended: false,
        failure: None,
    });
    threads::for_each(workers, |worker| {
        let mut block = LineBlock::default();
        loop {
            lock(&feed)
                .fill(&mut block)
                .context("cannot read the records")?;
            if block.bytes.is_empty() {
                return Ok(());
            }
            if let Err(error) = worker.take(&block) {
                lock(&feed).fail(&block, error);
            }
        }
    })?;
    let failure = lock(&feed).failure.take();
    failure.map_or(Ok(()), |(_, error)| Err(error))
}
