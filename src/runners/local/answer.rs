//! Writes the lines of an answer that several threads print.

use crate::layers::stdio::write_output;
use crate::layers::streaming::{Buffer, Drain};
use crate::layers::threads::Turns;
use anyhow::Result;
use std::io::Write;

pub struct Answer<'a> {
    pub(super) turns: Turns<&'a mut (dyn Write + Send)>,
    is_ordered: bool,
    limit: usize,
}

impl<'a> Answer<'a> {
    /// Lines are written as they come, in pieces that stay in the processor's cache.
    pub fn unordered(output: &'a mut (dyn Write + Send)) -> Self {
        Self {
            turns: Turns::new(output),
            is_ordered: false,
            limit: 128 << 10,
        }
    }

    /// Lines are written by turn. A thread that is ahead holds up to `limit` bytes, then waits.
    pub fn ordered(output: &'a mut (dyn Write + Send), limit: usize) -> Self {
        Self {
            turns: Turns::new(output),
            is_ordered: true,
            limit,
        }
    }
}

impl Drain for Answer<'_> {
    fn limit(&self) -> usize {
        self.limit
    }

    fn drain(&self, buffer: &mut Buffer, is_last: bool) -> Result<()> {
        // Without a turn another thread has failed, and its error is the one to report.
        if let Some(mut turn) = self.turns.wait_for(buffer.turn) {
            write_output(&mut **turn, buffer.lines())?;
            if is_last && self.is_ordered {
                turn.pass_on();
            }
        }
        buffer.clear();
        Ok(())
    }
}
