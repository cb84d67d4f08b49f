//! Values merged by key, for keys that arrive in no order and are too many for the cache.

use super::short::Short;
use super::tally::Tally;
use crate::layers::exact::{Merge, Overflow};

/// A [`Tally`] that looks keys up a batch at a time.
pub struct Sums<V> {
    tally: Tally<V>,
    waiting: Vec<(Short, i64, V)>,
}

impl<V> Default for Sums<V> {
    fn default() -> Self {
        Self { tally: Tally::default(), waiting: Vec::new() }
    }
}

impl<V: Merge + Default + Copy> Sums<V> {
    /// Merges `value` into that of a key.
    #[inline(always)]
    pub fn add(&mut self, text: &[u8], number: i64, value: V) -> Result<(), Overflow> {
        const BATCH: usize = 64;
        self.waiting.push((self.tally.key(text), number, value));
        if self.waiting.len() == BATCH { self.settle().map(drop) } else { Ok(()) }
    }

    /// The totals of everything added.
    #[inline(never)]
    pub fn settle(&mut self) -> Result<&Tally<V>, Overflow> {
        let mut outcome = Ok(());
        let split = |&(text, number, _): &(Short, i64, V)| (text, number);
        self.tally.places(&self.waiting, split, drop, |tally, &(.., value), place| {
            outcome = outcome.and(tally[place].merge(value))
        });
        self.waiting.clear();
        outcome.map(|()| &self.tally)
    }

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        self.tally.memory()
    }
}
