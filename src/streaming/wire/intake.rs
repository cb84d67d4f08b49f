//! Sorts the records of lines that come in any order, on several threads.

use super::{Controls, LineReader, LineRules};
use crate::layers::input::line_blocks::{self, BlockWorker, LineBlock};
use crate::layers::streaming::{Out, Sorter};
use crate::layers::threads;
use anyhow::Result;
use std::io::BufRead;

#[repr(align(128))]
struct Intake<'a> {
    rules: &'a LineRules<'a>,
    out: Out<'a>,
    controls: Controls,
}

impl BlockWorker for Intake<'_> {
    fn take(&mut self, block: &LineBlock) -> Result<()> {
        let mut bytes = &block.bytes[..];
        let mut lines = LineReader::under(self.rules.clone(), &mut bytes);
        lines.number = block.lines_before;
        lines.copy_to(&mut self.out)?;
        self.controls.absorb(lines.controls);
        Ok(())
    }
}

/// Gives every record of `input` to `sorter`, and returns what the control records said.
pub fn sort_lines(
    input: &mut (dyn BufRead + Send),
    rules: &LineRules,
    sorter: &Sorter,
    threads: usize,
) -> Result<Controls> {
    let intake = |_| Intake {
        rules,
        out: Out::new(sorter),
        controls: Controls::default(),
    };
    let mut intakes = Vec::from_iter((0..threads).map(intake));
    let mut workers = Vec::from_iter(
        intakes
            .iter_mut()
            .map(|intake| intake as &mut dyn BlockWorker),
    );
    line_blocks::share_out(input, rules.longest, &mut workers)?;
    threads::for_each(&mut intakes, |intake| intake.out.finish())?;
    let mut controls = Controls::default();
    for intake in intakes {
        controls.absorb(intake.controls);
    }
    controls.ensure_complete().map(|()| controls)
}
