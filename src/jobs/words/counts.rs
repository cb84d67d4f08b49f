//! How often each word occurs in each year.

use super::Words;
use crate::input::scanner::prefetch;
use crate::jobs::Totals;
use crate::streaming::{ById, Fields, Tally};
use std::cell::Cell;

/// The words are held once for all years. Frequent ones come early, so their counts sit together.
#[derive(Default)]
pub struct WordCounts {
    words: Tally<()>,
    /// For each year, a count for each word's place.
    years: ById<Vec<u32>>,
    cells: usize,
    total: usize,
}

impl WordCounts {
    pub fn add(&mut self, words: &Words, year: i64) {
        let counts = self.years.entry(year);
        let more = words.short.len() + words.long.len();
        self.total += more;
        if counts.len() < self.words.len() + more {
            self.cells += self.words.len() + 2 * more - counts.len();
            counts.resize(self.words.len() + 2 * more, 0);
        }
        let counts = Cell::from_mut(&mut counts[..]).as_slice_of_cells();
        let count = |place: usize| counts[place].update(|count| count + 1);
        let foresee = |place| counts.get(place).map_or((), prefetch);
        self.words.places(&words.short, |&word| (word, 0), foresee, |_, _, place| count(place));
        Fields(&words.long).for_each(|word| count(self.words.place(word)));
    }

    /// Each word, year and count.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], i64, u64)> {
        self.years.iter().flat_map(move |(year, counts)| {
            let used = counts.iter().enumerate().filter(|(_, count)| **count > 0);
            used.map(move |(place, &count)| (self.words.text(place), year, count.into()))
        })
    }
}

impl Totals for WordCounts {
    fn memory(&self) -> usize {
        // Being flushed in time keeps the narrow counts from overflowing.
        let is_full = self.total > u32::MAX as usize / 2;
        if is_full { usize::MAX } else { self.words.memory() + self.cells * size_of::<u32>() }
    }
}
