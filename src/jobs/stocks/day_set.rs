//! Some days of one year, at a bit each.

use crate::api::{Parts, record};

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

    /// As [`Self::insert`] for each. The bits of neighbouring days gather in a register, and are stored once.
    #[inline(always)]
    pub fn insert_run<T>(&mut self, run: impl Parts<T>, ordinal_of: impl Fn(T) -> usize) {
        let mut word = 0;
        let mut bits = 0;
        for part in run {
            let ordinal = ordinal_of(part);
            if ordinal / 64 != word {
                self.words[word % WORDS] |= std::mem::take(&mut bits);
                word = ordinal / 64;
            }
            bits |= 1 << (ordinal % 64);
        }
        self.words[word % WORDS] |= bits;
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

    #[test]
    fn a_run_inserts_what_its_days_do() {
        let days = [365, 0, 1, 63, 64, 65, 64, 200, 3];
        let mut one_by_one = DaySet::default();
        let mut at_once = DaySet::default();
        days.into_iter().for_each(|day| one_by_one.insert(day));
        at_once.insert_run(days.into_iter(), |day| day);
        assert_eq!(at_once.words, one_by_one.words);
    }
}
