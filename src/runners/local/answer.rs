//! Writes the lines of an answer that several threads print.

use crate::layers::stdio::write_output;
use crate::layers::streaming::{Buffer, Drain};
use crate::layers::threads::{Turns, lock};
use anyhow::Result;
use std::borrow::Cow;
use std::io::Write;
use std::sync::Mutex;

pub struct Answer<'a> {
    pub(super) turns: Turns<&'a mut (dyn Write + Send)>,
    is_ordered: bool,
    limit: usize,
    /// The lines of turns that ended early. The thread that ends the turn before writes them.
    parked: Mutex<Vec<(usize, Vec<u8>)>>,
}

impl<'a> Answer<'a> {
    /// Lines are written as they come, in pieces that stay in the processor's cache.
    pub fn unordered(output: &'a mut (dyn Write + Send)) -> Self {
        Self {
            turns: Turns::new(output),
            is_ordered: false,
            limit: 128 << 10,
            parked: Mutex::default(),
        }
    }

    /// Lines are written by turn. A thread that is ahead holds up to `limit` bytes, then waits.
    pub fn ordered(output: &'a mut (dyn Write + Send), limit: usize) -> Self {
        Self {
            turns: Turns::new(output),
            is_ordered: true,
            limit,
            parked: Mutex::default(),
        }
    }

    /// Keeps a turn's last lines if they are early and there is room, so that their thread can go on.
    fn park(&self, buffer: &Buffer) -> bool {
        const MOST_TURNS: usize = 64;
        let mut parked = lock(&self.parked);
        let held: usize = parked.iter().map(|(_, lines)| lines.len()).sum();
        let can_park = self.turns.is_early(buffer.turn)
            && parked.len() < MOST_TURNS
            && held + buffer.lines().len() <= self.limit / 4;
        if can_park {
            parked.push((buffer.turn, buffer.lines().to_vec()));
        }
        can_park
    }

    /// Writes a turn's last lines, and the parked ones that follow them.
    fn end_turn(&self, mut number: usize, lines: &[u8]) -> Result<()> {
        let mut lines = Cow::from(lines);
        while let Some(mut turn) = self.turns.wait_for(number) {
            write_output(&mut **turn, &lines)?;
            // While this is locked, the next turn cannot be parked unseen.
            let mut parked = lock(&self.parked);
            turn.pass_on();
            number += 1;
            match parked.iter().position(|&(turn, _)| turn == number) {
                Some(next) => lines = parked.swap_remove(next).1.into(),
                None => break,
            }
        }
        Ok(())
    }
}

impl Drain for Answer<'_> {
    fn limit(&self) -> usize {
        self.limit
    }

    fn drain(&self, buffer: &mut Buffer, is_last: bool) -> Result<()> {
        // Without a turn another thread has failed, and its error is the one to report.
        if is_last && self.is_ordered {
            if !self.park(buffer) {
                self.end_turn(buffer.turn, buffer.lines())?;
            }
        } else if let Some(mut turn) = self.turns.wait_for(buffer.turn) {
            write_output(&mut **turn, buffer.lines())?;
        }
        buffer.clear();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layers::streaming::Out;
    use crate::layers::threads;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    #[test]
    fn lines_come_in_the_order_of_their_turns_whether_or_not_they_were_parked() {
        const TURNS: usize = 3000;
        let lines_of = |turn: usize| (0..turn % 7).map(move |line| (turn, line));
        let expected = (0..TURNS).flat_map(lines_of);
        let expected = String::from_iter(expected.map(|(turn, line)| format!("{turn}\t{line}\n")));
        for limit in [0, 30, 300, 1 << 20] {
            let mut output = Vec::new();
            let answer = Answer::ordered(&mut output, limit);
            let next = AtomicUsize::new(0);
            threads::for_each(&mut [(); 5], |()| {
                let mut out = Out::new(&answer);
                while let turn @ ..TURNS = next.fetch_add(1, Relaxed) {
                    out.set_turn(turn);
                    lines_of(turn).try_for_each(|line| out.print(line))?;
                    out.finish()?;
                }
                Ok(())
            })
            .unwrap();
            assert!(output == expected.as_bytes(), "{limit}");
        }
    }
}
