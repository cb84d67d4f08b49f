//! Some days of one year, at a bit each.

use crate::api::record;

/// Enough for 366 days.
const WORDS: usize = 6;

record! {
    #[derive(Default, Clone, Copy)]
    pub struct DaySet { words: [u64; WORDS] }
}

impl DaySet {
    /// `ordinal` counts from the first of January.
    #[inline(always)]
    pub fn insert(&mut self, ordinal: usize) {
        // The remainder by `WORDS` changes no day. It spares the loop over rows a bounds check.
        self.words[ordinal / 64 % WORDS] |= 1 << (ordinal % 64);
    }

    pub fn insert_all(&mut self, other: Self) {
        for (word, other_word) in self.words.iter_mut().zip(other.words) {
            *word |= other_word;
        }
    }

    pub fn count(&self) -> u64 {
        self.words
            .iter()
            .map(|word| u64::from(word.count_ones()))
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_day_of_a_leap_year_counts_once() {
        let mut early = DaySet::default();
        let mut late = DaySet::default();
        (0..200).for_each(|day| early.insert(day));
        (100..366).for_each(|day| late.insert(day));
        assert_eq!(early.count(), 200);
        early.insert_all(late);
        assert_eq!(early.count(), 366);
    }
}
