//! Two characters for each common word, so that less passes through `sort`.
//!
//! A mapper learns its book from its first words, and sends it to every reducer as a shared text: the
//! words in the order of their codes, with a space after each.

use super::{CountedWords, Words};
use crate::layers::api::totals::InlineText;
use crate::layers::api::{Out, Tally, Writes};
use crate::layers::streaming::shared_texts::{self, Name};
use crate::layers::streaming::{Encode, Sharer};
use anyhow::{Context, Result};
use std::sync::{Arc, OnceLock};

/// A code is two of the printable characters after the space.
const FIRST_CHARACTER: u8 = b'!';
const CHARACTERS: usize = 94;
/// On a cluster a book goes to 64 buckets, which pays only for more words than these.
const SAMPLE: usize = 500_000;
const SLOT_BITS: u32 = 16;

/// Writes [`Words`] in few bytes, where the records go through a pipe. Its copies share one book.
#[derive(Clone, Default)]
pub struct WordCoder {
    book: Arc<OnceLock<Book>>,
    /// How often each word has come, until there is a book.
    sample: Tally<u64>,
    sampled: usize,
    codes: Vec<[u8; 2]>,
    uncoded: Words,
}

/// What a [`WordCoder`] gives, to be written as [`CountedWords`].
pub struct CodedWords<'a> {
    /// The name of a book, and codes from it.
    coded: Option<(Name, &'a [[u8; 2]])>,
    uncoded: &'a Words,
}

impl WordCoder {
    /// `out` must be the one that gets the record.
    pub fn code<'a, Next>(
        &'a mut self,
        words: &'a Words,
        out: &Out<Next>,
    ) -> Result<CodedWords<'a>> {
        if self.book.get().is_none()
            && let Some(sharer) = out.sharer()
        {
            self.learn(words, sharer)?;
        }
        let Some(book) = self.book.get() else {
            return Ok(CodedWords {
                coded: None,
                uncoded: words,
            });
        };
        book.code(words, &mut self.codes, &mut self.uncoded);
        Ok(CodedWords {
            coded: Some((book.name, &self.codes)),
            uncoded: &self.uncoded,
        })
    }

    fn learn(&mut self, words: &Words, sharer: &dyn Sharer) -> Result<()> {
        for word in &words.short {
            *self.sample.entry(word.as_bytes(), 0) += 1;
        }
        self.sampled += words.short.len();
        // Where hardly a word repeats, the sample ends early, as it takes memory.
        if self.sampled < SAMPLE && self.sample.len() < SAMPLE / 8 {
            return Ok(());
        }
        let sample = std::mem::take(&mut self.sample);
        let mut ranks =
            Vec::from_iter((0..sample.len()).map(|place| !sample[place] << 32 | place as u64));
        ranks.sort_unstable();
        let (book, text) = Book::of(
            ranks
                .iter()
                .filter_map(|&rank| InlineText::new(sample.text(rank as u32 as usize))),
        )?;
        // Of threads that finish together, one wins.
        if self.book.set(book).is_ok() {
            sharer.share(&text)
        } else {
            Ok(())
        }
    }
}

/// In the place of a count, it says that the text is some words with a space after each, or else codes.
pub(super) const UNCOUNTED: u64 = 0;
/// Stands before a book's name and its codes. No text of words begins so.
const CODED: u8 = b' ';

impl Writes<CountedWords> for CodedWords<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        if let Some((name, codes @ [_, ..])) = self.coded {
            out.push(CODED);
            out.extend_from_slice(&name);
            (codes.as_flattened(), UNCOUNTED).encode(out);
        }
        self.uncoded.write(out);
    }
}

struct Book {
    name: Name,
    /// For a word's hash, the one entry that could be the word's.
    slots: Vec<u16>,
    entries: Vec<Entry>,
}

struct Entry {
    word: InlineText,
    code: [u8; 2],
}

#[inline(always)]
fn slot_of(word: InlineText) -> usize {
    let (low, high) = word.halves();
    ((low ^ high.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize
}

impl Book {
    /// Takes words, the commonest first, and also gives the text to share.
    fn of(words: impl Iterator<Item = InlineText>) -> Result<(Self, Vec<u8>)> {
        // Free slots lead to an entry for the empty word, which no text has.
        let mut entries = vec![Entry {
            word: InlineText::default(),
            code: [0; 2],
        }];
        let mut slots = vec![0; 1 << SLOT_BITS];
        let mut text = Vec::new();
        for word in words {
            let number = entries.len() - 1;
            if number < CHARACTERS * CHARACTERS && slots[slot_of(word)] == 0 {
                slots[slot_of(word)] = entries.len() as u16;
                let code = [number / CHARACTERS, number % CHARACTERS]
                    .map(|digit| FIRST_CHARACTER + digit as u8);
                entries.push(Entry { word, code });
                word.write_before(b' ', &mut text);
            }
        }
        Ok((
            Self {
                name: shared_texts::keep(&text)?,
                slots,
                entries,
            },
            text,
        ))
    }

    /// Each word is written both ways and kept in one, since a branch would often be mispredicted.
    fn code(&self, words: &Words, codes: &mut Vec<[u8; 2]>, uncoded: &mut Words) {
        codes.resize(words.short.len(), [0; 2]);
        uncoded
            .short
            .resize(words.short.len(), InlineText::default());
        let mut found = 0;
        for (done, &word) in words.short.iter().enumerate() {
            let entry = &self.entries[usize::from(self.slots[slot_of(word)])];
            codes[found] = entry.code;
            uncoded.short[done - found] = word;
            found += usize::from(entry.word == word);
        }
        codes.truncate(found);
        uncoded.short.truncate(words.short.len() - found);
        uncoded.long.clone_from(&words.long);
    }
}

/// Reads what coders wrote. It holds the latest books ready.
#[derive(Default)]
pub(super) struct WordDecoder(Vec<(Name, Vec<InlineText>)>);

impl WordDecoder {
    /// Gives `take` each word of a text that is [`UNCOUNTED`].
    pub fn read(&mut self, text: &[u8], take: &mut dyn FnMut(&[u8])) -> Result<()> {
        const DAMAGED: &str =
            "a record's words are damaged; the reducer reads only what this job's mapper writes";
        let [CODED, coded @ ..] = text else {
            spaced(text).for_each(take);
            return Ok(());
        };
        let (&name, codes) = coded.split_first_chunk().context(DAMAGED)?;
        let words = self.book(name)?;
        for code in codes.chunks(2) {
            let digit = |at: usize| {
                Some(usize::from(code.get(at)?.checked_sub(FIRST_CHARACTER)?))
                    .filter(|&digit| digit < CHARACTERS)
            };
            let word = digit(0)
                .zip(digit(1))
                .and_then(|(high, low)| words.get(high * CHARACTERS + low));
            take(word.context(DAMAGED)?.as_bytes());
        }
        Ok(())
    }

    fn book(&mut self, name: Name) -> Result<&[InlineText]> {
        const MOST_READY: usize = 32;
        if let Some(place) = self.0.iter().position(|(ready, _)| *ready == name) {
            return Ok(&self.0[place].1);
        }
        let text = shared_texts::find(name).context(
            "a line tagged #shared is missing. Pass on every line that the mapper writes",
        )?;
        self.0.truncate(MOST_READY - 1);
        self.0.insert(
            0,
            (name, spaced(&text).map_while(InlineText::new).collect()),
        );
        Ok(&self.0[0].1)
    }
}

fn spaced(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b' ')
        .filter(|word| !word.is_empty())
}
