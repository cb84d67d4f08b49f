//! The word rules of jobs 1, 4 and 7.

mod stop_words;

pub use stop_words::STOP_WORDS;

use super::html;
use super::options::{Opt, Options, UsedBy};
use crate::input::scanner::WordIndex;
use crate::streaming::{Short, Tally};
use anyhow::Result;
use bstr::ByteSlice;
use hashbrown::HashSet;
use std::sync::Arc;
use unicode_general_category::get_general_category;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    Natural,
    Spaces,
    Strip,
    Split,
}

pub const RULE: Opt<Rule> = Opt::new(
    ["words", "RULE", "natural"],
    UsedBy::Mapper,
    "what a word is: natural, spaces, strip or split",
    |text| {
        let rules = [
            ("natural", Rule::Natural),
            ("spaces", Rule::Spaces),
            ("strip", Rule::Strip),
            ("split", Rule::Split),
        ];
        rules
            .iter()
            .find(|(name, _)| *name == text)
            .map(|&(_, rule)| rule)
            .ok_or("natural, spaces, strip or split")
    },
);

pub const fn min_length(default: &'static str) -> Opt<usize> {
    let parse = |text: &str| text.parse().map_err(|_| "a whole number");
    Opt::new(["min-length", "N", default], UsedBy::Mapper, "drop words of fewer characters", parse)
}

#[derive(Debug, Clone, Copy)]
pub enum Word<'a> {
    Short(Short),
    Other(&'a [u8]),
}

impl Word<'_> {
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Short(word) => word.as_bytes(),
            Self::Other(word) => word,
        }
    }

    /// Its count among the words of `year`.
    #[inline(always)]
    pub fn count_in(self, counts: &mut Tally<u64>, year: i64) {
        match self {
            Self::Short(word) => *counts.short_entry(word, year) += 1,
            Self::Other(word) => count_other(word, counts, year),
        }
    }
}

#[inline(never)]
fn count_other(word: &[u8], counts: &mut Tally<u64>, year: i64) {
    *counts.entry(word, year) += 1;
}

/// Cuts texts into words.
#[derive(Debug, Clone)]
pub struct Splitter {
    rule: Rule,
    min_length: usize,
    stop_words: Arc<HashSet<Vec<u8>>>,
    index: WordIndex,
    cleaned: Vec<u8>,
}

impl Splitter {
    pub fn new(options: &Options, min_length: &Opt<usize>) -> Result<Self> {
        let rule = options.get(&RULE)?;
        Ok(Self {
            rule,
            min_length: options.get(min_length)?,
            stop_words: Arc::new(stop_words::load(options, rule)?),
            index: WordIndex::default(),
            cleaned: Vec::new(),
        })
    }

    /// Calls `take` with each word of `text`, which is UTF-8, in no particular order.
    #[inline(always)]
    pub fn split(&mut self, text: &[u8], mut take: impl FnMut(Word)) {
        let mut text = text;
        if self.rule == Rule::Natural && memchr::memchr2(b'<', b'&', text).is_some() {
            html::plain_text(text, &mut self.cleaned);
            text = &self.cleaned;
        }
        let (min_length, stop_words) = (self.min_length, &*self.stop_words);
        let mut plainly = |text: &[u8]| {
            split_plainly(self.rule, &text.to_str_lossy(), &mut |word| {
                if word.chars().count() >= min_length && !stop_words.contains(word.as_bytes()) {
                    take(Word::Other(word.as_bytes()));
                }
            });
        };
        if self.rule != Rule::Natural {
            return plainly(text);
        }
        if !self.index.scan(text) {
            let ascii = without_other_scripts(text, &mut plainly);
            self.index.scan(&ascii);
        }
        let (lowered, has_stop_words) = (self.index.lowered(), !stop_words.is_empty());
        for &[start, end] in self.index.spans() {
            let (rest, length) = (&lowered[start as usize..], (end - start) as usize);
            if length < min_length || has_stop_words && stop_words.contains(&rest[..length]) {
                continue;
            }
            take(match rest.first_chunk() {
                Some(padded) if length <= Short::LONGEST => Word::Short(Short::leading(padded, length)),
                _ => Word::Other(&rest[..length]),
            });
        }
    }
}

/// Blanks each run between spaces that is not ASCII, and hands it to `take`.
fn without_other_scripts(text: &[u8], take: &mut dyn FnMut(&[u8])) -> Vec<u8> {
    let (mut ascii, mut from) = (text.to_vec(), 0);
    while let Some(found) = text[from..].find_non_ascii_byte().map(|found| from + found) {
        let start = text[..found].rfind_byte(b' ').map_or(0, |space| space + 1);
        from = text[found..].find_byte(b' ').map_or(text.len(), |space| found + space);
        take(&text[start..from]);
        ascii[start..from].fill(b' ');
    }
    ascii
}

/// Every rule, a character at a time. For `natural`, the HTML is already gone.
fn split_plainly(rule: Rule, text: &str, take: &mut dyn FnMut(&str)) {
    let spaced = match rule {
        Rule::Natural => return natural_words(&text.replace('’', "'"), take),
        Rule::Spaces => text.replace(',', " "),
        Rule::Strip => {
            let text = html::without_brackets(text).replace('.', " ");
            text.replace(|character: char| character.is_ascii_punctuation(), "").to_lowercase()
        }
        Rule::Split => {
            text.replace(|character| r#"_|$#<>^=[]*/\,;.-:()?!"'"#.contains(character), " ").to_lowercase()
        }
    };
    spaced.split_whitespace().for_each(take);
}

fn natural_words(text: &str, take: &mut dyn FnMut(&str)) {
    let is_in_word = |character| get_general_category(character).abbreviation().starts_with(['L', 'M', 'N']);
    let runs = text.split(|character| character != '\'' && !is_in_word(character));
    let words = runs.flat_map(|run| run.split("''")).map(|word| word.trim_matches('\''));
    words.filter(|word| !word.is_empty()).for_each(|word| take(&word.to_lowercase()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scanner_finds_the_words_of_the_plain_rule() {
        let mut random = fastrand::Rng::with_seed(7);
        let pieces = ["a", "Tea", "'", "'", " ", " ", "-", "7", "É", "’", "averyveryverylongword"];
        let mut splitter = Splitter::new(&Options::default(), &min_length("1")).unwrap();
        for _ in 0..3000 {
            let text: String =
                (0..random.usize(..80)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let (mut fast, mut plain) = (Vec::new(), Vec::new());
            splitter.split(text.as_bytes(), |word| fast.push(word.as_bytes().to_vec()));
            split_plainly(Rule::Natural, &text, &mut |word| plain.push(word.as_bytes().to_vec()));
            fast.sort();
            plain.sort();
            assert_eq!(fast, plain, "{text}");
        }
    }
}
