//! Several sorted runs as one stream.

use super::buffer::{Buffer, Record};
use super::group::Stream;
use super::run::{Cursor, KeyRange};
use anyhow::Result;
use std::hint::select_unpredictable;

/// A tournament of the runs' next records. A new record plays only the losers on its way to the top.
pub struct Merged<'a> {
    cursors: Vec<Cursor<'a>>,
    /// Of match `n`, between the winners of `2n` and `2n + 1`. The final is 1, and the cursors follow the last.
    losers: Vec<Entrant>,
    /// `None` before the first record.
    winner: Option<Entrant>,
}

/// A cursor's number, and the head of its record's key.
#[derive(Clone, Copy)]
struct Entrant {
    head: u128,
    cursor: usize,
}

/// Stands for a cursor without a record, and loses to every other.
const ENDED: Entrant = Entrant {
    head: u128::MAX,
    cursor: usize::MAX,
};

impl<'a> Merged<'a> {
    pub(super) fn new(cursors: Vec<Cursor<'a>>) -> Self {
        Self {
            losers: vec![ENDED; cursors.len()],
            cursors,
            winner: None,
        }
    }

    #[inline(always)]
    fn next_of(&mut self, cursor: usize) -> Result<Entrant> {
        let head = self.cursors[cursor].advance()?;
        Ok(head.map_or(ENDED, |head| Entrant { head, cursor }))
    }

    /// Plays a match for the first time, with all those that lead to it.
    #[cold]
    fn start(&mut self, number: usize) -> Result<Entrant> {
        match number.checked_sub(self.cursors.len()) {
            Some(_) if self.cursors.is_empty() => Ok(ENDED),
            Some(cursor) => self.next_of(cursor),
            None => {
                self.losers[number] = self.start(2 * number)?;
                let challenger = self.start(2 * number + 1)?;
                Ok(self.play(number, challenger))
            }
        }
    }

    /// Returns the winner of the match. Runs take turns at random, so it has no branch on which that is.
    #[inline(always)]
    fn play(&mut self, number: usize, challenger: Entrant) -> Entrant {
        let holder = self.losers[number];
        let holder_wins = self.is_before(holder, challenger);
        self.losers[number] = select_unpredictable(holder_wins, challenger, holder);
        select_unpredictable(holder_wins, holder, challenger)
    }

    #[inline(always)]
    fn is_before(&self, a: Entrant, b: Entrant) -> bool {
        if a.head != b.head {
            return a.head < b.head;
        }
        match (self.record_of(a), self.record_of(b)) {
            (Some(a), Some(b)) => {
                a.key_length.max(b.key_length) > size_of::<u128>() && a.key() < b.key()
            }
            (a, _) => a.is_some(),
        }
    }

    #[inline(always)]
    fn record_of(&self, entrant: Entrant) -> Option<Record<'_>> {
        self.cursors.get(entrant.cursor).map(Cursor::record)
    }
}

impl Stream for Merged<'_> {
    fn advance(&mut self) -> Result<Option<Record<'_>>> {
        let winner = match self.winner {
            None => self.start(1)?,
            Some(Entrant { cursor, .. }) if cursor == ENDED.cursor => ENDED,
            Some(Entrant { cursor, .. }) => {
                let mut winner = self.next_of(cursor)?;
                let mut number = self.cursors.len() + cursor;
                while number > 1 {
                    number /= 2;
                    winner = self.play(number, winner);
                }
                winner
            }
        };
        self.winner = Some(winner);
        Ok(self.record_of(winner))
    }

    #[inline]
    fn current(&self) -> Option<Record<'_>> {
        self.record_of(self.winner?)
    }
}

impl Buffer {
    /// Sorts the records and reads them.
    pub fn sorted(&mut self) -> Merged<'_> {
        self.sort();
        Merged::new(vec![Cursor::over(self, KeyRange::default())])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layers::streaming::Fields;

    #[test]
    fn any_number_of_runs_gives_the_keys_of_one_sort() {
        let mut random = fastrand::Rng::with_seed(32);
        // Heads that tie, one of them with that of a run that has ended.
        let beginnings: [&[u8]; 3] = [b"", b"sixteen letters.", &[0xff; 16]];
        for count in 0..40 {
            let mut expected = Vec::new();
            let mut runs = Vec::from_iter((0..count).map(|_| Buffer::default()));
            for run in &mut runs {
                for _ in 0..random.usize(..12) {
                    let ending = format!("{}\t", random.u8(..30));
                    let key = [beginnings[random.usize(..3)], ending.as_bytes()].concat();
                    run.push(Fields(&key), ());
                    expected.push(key);
                }
                run.sort();
            }
            expected.sort();
            let whole = |run| Cursor::over(run, KeyRange::default());
            let mut merged = Merged::new(runs.iter().map(whole).collect());
            assert!(merged.current().is_none());
            for key in expected {
                assert_eq!(merged.advance().unwrap().unwrap().key(), key);
                assert_eq!(merged.current().unwrap().key(), key);
            }
            for _ in 0..2 {
                assert!(merged.advance().unwrap().is_none());
            }
        }
    }
}
