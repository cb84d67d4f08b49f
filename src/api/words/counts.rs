//! How often each word occurs in each year.

use super::Words;
use crate::layers::api::totals::{ById, InlineText, Tally, Totals};
use crate::layers::input::scanner::prefetch;
use crate::layers::streaming::Fields;
use std::cell::Cell;

/// How often each word occurs in each year, or under any other number.
// The words are held once for all years. Frequent ones come early, so their counts sit together.
#[derive(Default)]
pub struct WordCounts {
    words: Tally<()>,
    years: ById<Year>,
    /// What the years' vectors take.
    bytes: usize,
    total: usize,
}

#[derive(Default)]
struct Year {
    /// One for each word's place.
    counts: Vec<u32>,
    /// Words are looked up many at a time, so that their cache misses overlap.
    waiting: Vec<InlineText>,
}

impl Year {
    const BATCH: usize = 256;

    fn bytes(&self) -> usize {
        size_of_val(&self.counts[..]) + self.waiting.capacity() * size_of::<InlineText>()
    }

    /// Counts the waiting words, and the `long` ones.
    fn settle(&mut self, words: &mut Tally<()>, long: Fields) {
        let more = self.waiting.len() + long.0.len();
        if self.counts.len() < words.len() + more {
            self.counts.resize(words.len() + 2 * more, 0);
        }
        let counts = Cell::from_mut(&mut self.counts[..]).as_slice_of_cells();
        let count = |place: usize| counts[place].update(|count| count + 1);
        let foresee = |place| counts.get(place).map_or((), prefetch);
        words.places(
            &self.waiting,
            |&word| (word, 0),
            foresee,
            |_, _, place| count(place),
        );
        long.for_each(|word| count(words.place(word)));
        self.waiting.clear();
    }
}

impl WordCounts {
    /// Counts the words of one text.
    pub fn add(&mut self, words: &Words, year: i64) {
        let year = self.years.entry(year);
        let before = year.bytes();
        year.waiting.extend_from_slice(&words.short);
        if year.waiting.len() >= Year::BATCH || !words.long.is_empty() {
            year.settle(&mut self.words, Fields(&words.long));
        }
        self.bytes += year.bytes() - before;
        self.total += words.short.len() + words.long.len();
    }

    /// Each word, year and count. A word may come more than once for a year.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], i64, u64)> {
        self.years
            .iter()
            .flat_map(move |(year, Year { counts, waiting })| {
                let used = counts.iter().enumerate().filter(|(_, count)| **count > 0);
                let settled =
                    used.map(move |(place, &count)| (self.words.text(place), year, count.into()));
                settled.chain(waiting.iter().map(move |word| (word.as_bytes(), year, 1)))
            })
    }
}

impl Totals for WordCounts {
    fn memory(&self) -> usize {
        // Being flushed in time keeps the narrow counts from overflowing.
        let is_full = self.total > u32::MAX as usize / 2;
        if is_full {
            usize::MAX
        } else {
            self.words.memory() + self.bytes
        }
    }

    fn empty(&self) -> Self {
        Self::default()
    }
}
