//! Words, by the rules and with the options of the built-in jobs.

mod bag;
mod code_book;
mod counts;
mod html;
mod spaced;
mod stop_words;

pub use bag::{CountedWords, WordBag};
pub use code_book::{CodedWords, WordCoder};
pub use counts::WordCounts;
pub use html::decode_references;
pub use spaced::count_spaced;
pub use stop_words::STOP_WORDS;

use super::options::{Opt, Options, UsedBy};
use super::totals::InlineText;
use crate::layers::input::scanner::WordIndex;
use crate::layers::streaming::{Encode, Fields};
use anyhow::Result;
use bstr::{BStr, ByteSlice};
use hashbrown::HashSet;
use std::sync::Arc;

/// What a word is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    /// Letters, digits and inner apostrophes, in lower case, once HTML is taken out.
    Natural,
    /// What stands between white space and commas.
    Spaces,
    /// What stands between white space, without punctuation and in lower case.
    Strip,
    /// What stands between white space and punctuation, in lower case.
    Split,
}

/// `--words`.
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

/// `--min-length`, with this default.
pub const fn min_length(default: &'static str) -> Opt<usize> {
    let parse = |text: &str| text.parse().map_err(|_| "a whole number");
    Opt::new(
        ["min-length", "N", default],
        UsedBy::Mapper,
        "drop words of fewer characters",
        parse,
    )
}

/// The word in a field of a plain record. `\N` reads as a missing text, but is a word under [`Rule::Spaces`].
pub fn in_plain_record(field: Option<&BStr>) -> Option<&BStr> {
    Some(field.unwrap_or(BStr::new("\\N"))).filter(|word| !word.is_empty())
}

/// The words of one text, in no particular order.
#[derive(Debug, Clone, Default)]
pub struct Words {
    short: Vec<InlineText>,
    /// The others, as fields.
    long: Vec<u8>,
}

impl Words {
    fn push(&mut self, word: &[u8]) {
        match InlineText::new(word) {
            Some(short) => self.short.push(short),
            None => word.encode(&mut self.long),
        }
    }

    /// Each word, as often as it occurs.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.short
            .iter()
            .map(InlineText::as_bytes)
            .chain(Fields(&self.long))
    }
}

/// Cuts texts into words.
#[derive(Debug, Clone)]
pub struct Splitter {
    rule: Rule,
    min_length: usize,
    stop_words: Arc<HashSet<Vec<u8>>>,
    index: WordIndex,
    spans: Vec<[u32; 2]>,
    cleaned: Vec<u8>,
    ascii: Vec<u8>,
    words: Words,
}

impl Splitter {
    /// The job needs the options [`RULE`], [`STOP_WORDS`] and `min_length`.
    pub fn new(options: &Options, min_length: &Opt<usize>) -> Result<Self> {
        let rule = options.get(&RULE)?;
        Ok(Self {
            rule,
            min_length: options.get(min_length)?,
            stop_words: Arc::new(stop_words::load(options, rule)?),
            index: WordIndex::default(),
            spans: Vec::new(),
            cleaned: Vec::new(),
            ascii: Vec::new(),
            words: Words::default(),
        })
    }

    /// The words of `text`, which is UTF-8.
    pub fn split(&mut self, text: &[u8]) -> &Words {
        let Self {
            rule,
            min_length,
            stop_words,
            index,
            spans,
            cleaned,
            ascii,
            words,
        } = self;
        words.short.clear();
        words.long.clear();
        let mut text = text;
        if *rule == Rule::Natural && memchr::memchr2(b'<', b'&', text).is_some() {
            html::plain_text(text, cleaned);
            text = cleaned;
        }
        let mut plainly = |text: &[u8]| {
            split_plainly(*rule, &text.to_str_lossy(), &mut |word| {
                if word.chars().count() >= *min_length && !stop_words.contains(word.as_bytes()) {
                    words.push(word.as_bytes());
                }
            });
        };
        if *rule != Rule::Natural {
            plainly(text);
            return words;
        }
        if !index.scan(text) {
            without_other_scripts(text, ascii, &mut plainly);
            index.scan(ascii);
        }
        let lowered = index.lowered();
        let spans = if *min_length > 1 {
            long_enough(index.spans(), *min_length, spans)
        } else {
            index.spans()
        };
        let is_kept = |word: &&[u8]| !stop_words.contains(*word);
        if !stop_words.is_empty() || !push_all_short(lowered, spans, &mut words.short) {
            let all = spans
                .iter()
                .map(|&[start, end]| &lowered[start as usize..end as usize]);
            all.filter(is_kept).for_each(|word| words.push(word));
        }
        words
    }
}

/// Pushes every word without a branch on its length, or none if one is too long.
#[inline(never)]
fn push_all_short(lowered: &[u8], spans: &[[u32; 2]], out: &mut Vec<InlineText>) -> bool {
    let before = out.len();
    let mut lengths = 0;
    out.extend(spans.iter().map(|&[start, end]| {
        lengths |= end - start;
        let padded = lowered
            .get(start as usize..start as usize + 16)
            .and_then(<[u8]>::first_chunk);
        InlineText::leading(
            padded.expect("the index pads its text"),
            (end - start) as usize,
        )
    }));
    let fits = lengths as usize <= InlineText::LONGEST;
    out.truncate(if fits { out.len() } else { before });
    fits
}

/// As `filter`, without a branch on each word's length.
fn long_enough<'a>(
    spans: &[[u32; 2]],
    min_length: usize,
    kept: &'a mut Vec<[u32; 2]>,
) -> &'a [[u32; 2]] {
    kept.resize(kept.len().max(spans.len()), [0; 2]);
    let mut count = 0;
    for &[start, end] in spans {
        kept[count] = [start, end];
        count += usize::from((end - start) as usize >= min_length);
    }
    &kept[..count]
}

/// Copies `text` to `ascii`, but hands each run between spaces that is not ASCII to `take` instead.
fn without_other_scripts(text: &[u8], ascii: &mut Vec<u8>, take: &mut dyn FnMut(&[u8])) {
    text.clone_into(ascii);
    let mut from = 0;
    while let Some(found) = text[from..].find_non_ascii_byte().map(|found| from + found) {
        let start = text[..found].rfind_byte(b' ').map_or(0, |space| space + 1);
        from = text[found..]
            .find_byte(b' ')
            .map_or(text.len(), |space| found + space);
        take(&text[start..from]);
        ascii[start..from].fill(b' ');
    }
}

/// Every rule, a character at a time. For `natural`, the HTML is already gone.
fn split_plainly(rule: Rule, text: &str, take: &mut dyn FnMut(&str)) {
    let spaced = match rule {
        Rule::Natural => return natural_words(&text.replace('’', "'"), take),
        Rule::Spaces => text.replace(',', " "),
        Rule::Strip => {
            let text = html::without_brackets(text).replace('.', " ");
            text.replace(|character: char| character.is_ascii_punctuation(), "")
                .to_lowercase()
        }
        Rule::Split => text
            .replace(
                |character| r#"_|$#<>^=[]*/\,;.-:()?!"'"#.contains(character),
                " ",
            )
            .to_lowercase(),
    };
    spaced.split_whitespace().for_each(take);
}

fn natural_words(text: &str, take: &mut dyn FnMut(&str)) {
    static EDGES: &[u32] = &include!(concat!(env!("OUT_DIR"), "/word_edges.rs"));
    let is_in_word =
        |character: char| EDGES.partition_point(|&edge| edge <= character.into()) % 2 == 1;
    let runs = text.split(|character| character != '\'' && !is_in_word(character));
    let words = runs
        .flat_map(|run| run.split("''"))
        .map(|word| word.trim_matches('\''));
    words
        .filter(|word| !word.is_empty())
        .for_each(|word| take(&word.to_lowercase()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scanner_finds_the_words_of_the_plain_rule() {
        let mut random = fastrand::Rng::with_seed(7);
        let pieces = [
            "a",
            "Tea",
            "'",
            "'",
            " ",
            " ",
            "-",
            "7",
            "É",
            "’",
            "averyveryverylongword",
        ];
        for round in 0..3000 {
            let (least, option) = [(1, "1"), (2, "2"), (4, "4")][round % 3];
            let mut splitter = Splitter::new(&Options::default(), &min_length(option)).unwrap();
            let text: String = (0..random.usize(..80))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let mut fast = Vec::from_iter(splitter.split(text.as_bytes()).iter());
            let mut plain = Vec::new();
            split_plainly(Rule::Natural, &text, &mut |word| {
                plain.push(word.as_bytes().to_vec())
            });
            plain.retain(|word| word.chars().count() >= least);
            fast.sort();
            plain.sort();
            assert_eq!(fast, plain, "{text}");
        }
    }
}
