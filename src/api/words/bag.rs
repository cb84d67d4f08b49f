//! Words that travel in records, and are counted only if they turn out to matter.

use super::Words;
use super::code_book::{UNCOUNTED, WordDecoder};
use crate::layers::api::{Items, Many, TEXT_ONLY, Tally, Text, Writes};
use crate::layers::exact::Merge;
use crate::layers::streaming::{Encode, Fields};
use anyhow::Result;
use std::cmp::Reverse;

/// The field for words and their counts. [`Words`] can be written as it, and a [`WordBag`] reads it.
pub type CountedWords = Many<(Text, u64)>;

impl Writes<CountedWords> for Words {
    fn write(&self, out: &mut Vec<u8>) {
        let start = out.len();
        out.resize(start + size_of_val(&self.short[..]), 0);
        let mut end = start;
        for word in &self.short {
            out[end..end + size_of_val(word)].copy_from_slice(word.padded());
            end += word.as_bytes().len();
            out[end] = b' ';
            end += 1;
        }
        out.truncate(end);
        out.extend(
            self.long
                .iter()
                .map(|&byte| if byte == b'\t' { b' ' } else { byte }),
        );
        out.push(b'\t');
        UNCOUNTED.encode(out);
    }
}

/// Adds up [`CountedWords`], but not before it is asked for the counts or holds much text.
#[derive(Default)]
pub struct WordBag {
    waiting: Vec<u8>,
    counts: Tally<u64>,
    decoder: WordDecoder,
}

impl WordBag {
    const MOST_WAITING: usize = 1 << 20;

    /// Empties it, and keeps its memory.
    pub fn clear(&mut self) {
        self.waiting.clear();
        if !self.counts.is_empty() {
            self.counts.clear();
        }
    }

    /// Takes the words of one record.
    pub fn add(&mut self, words: Items<(Text, u64)>) -> Result<()> {
        words.fields.encode(&mut self.waiting);
        if self.waiting.len() > Self::MOST_WAITING {
            self.counts().map(drop)
        } else {
            Ok(())
        }
    }

    /// How often each word has come.
    pub fn counts(&mut self) -> Result<&Tally<u64>> {
        let mut words = Items::<(Text, u64)>::over(Fields(&self.waiting));
        while let Some((text, count)) = words.take_next()? {
            if count != UNCOUNTED {
                self.counts.entry(text, TEXT_ONLY).merge(count)?;
                continue;
            }
            let mut outcome = Ok(());
            self.decoder.read(text, &mut |word| {
                outcome = outcome.and(self.counts.entry(word, TEXT_ONLY).merge(1))
            })?;
            outcome?;
        }
        self.waiting.clear();
        Ok(&self.counts)
    }

    /// The `top` words with their counts: the most frequent first, and ties in the order of the words.
    pub fn most_frequent(&mut self, top: usize) -> Result<Vec<(&[u8], u64)>> {
        let counts = self.counts()?.iter();
        let mut words = Vec::from_iter(counts.map(|(word, _, &count)| (word, count)));
        words.sort_unstable_by_key(|&(word, count)| (Reverse(count), word));
        words.truncate(top);
        Ok(words)
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Splitter, min_length};
    use super::*;
    use crate::layers::api::Options;

    #[test]
    fn the_most_frequent_words_come_first_and_ties_in_order() {
        let mut bag = WordBag::default();
        bag.add(Items::over(Fields(b"d\t1\tc\t2\tb\t2\te\t5\t")))
            .unwrap();
        let expected = [(&b"e"[..], 5), (b"b", 2), (b"c", 2)];
        assert_eq!(bag.most_frequent(3).unwrap(), expected);
    }

    #[test]
    fn words_add_up_whether_or_not_they_came_counted() {
        let mut splitter = Splitter::new(&Options::default(), &min_length("3")).unwrap();
        let mut record = b"green tea\t2\ttea\t5\t".to_vec();
        for text in [
            "Tea, a fifteenletterss thé; tea",
            "",
            "an averyveryverylongword",
        ] {
            splitter.split(text.as_bytes()).write(&mut record);
        }
        let mut bag = WordBag::default();
        let repeats = 2 * WordBag::MOST_WAITING as u64 / record.len() as u64;
        (0..repeats).for_each(|_| bag.add(Items::over(Fields(&record))).unwrap());
        let counts = bag.counts().unwrap().iter();
        let mut counts =
            Vec::from_iter(counts.map(|(word, _, &count)| (str::from_utf8(word).unwrap(), count)));
        counts.sort();
        let expected = [
            ("averyveryverylongword", 1),
            ("fifteenletterss", 1),
            ("green tea", 2),
            ("tea", 7),
            ("thé", 1),
        ];
        assert_eq!(
            counts,
            expected.map(|(word, count)| (word, count * repeats))
        );
    }
}
