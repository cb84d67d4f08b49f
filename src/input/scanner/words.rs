//! Finds the words of ASCII text.

use super::{BLOCK, Instructions, Masks, portable::Portable, room, try_vectors};

/// Runs of letters and digits, with single apostrophes inside them kept.
#[derive(Debug, Clone, Default)]
pub struct WordIndex {
    instructions: Instructions,
    lowered: Vec<u8>,
    edges: Vec<u32>,
    count: usize,
}

impl WordIndex {
    pub fn new(instructions: Instructions) -> Self {
        Self {
            instructions,
            ..Self::default()
        }
    }

    /// Indexes `text` and says whether it is all ASCII. If not, the index is of no use.
    pub fn scan(&mut self, text: &[u8]) -> bool {
        try_vectors!(self.scan_words(text), scan_with);
        self.scan_with(Portable, text)
    }

    /// The text in lower case, followed by at least a block of padding.
    pub fn lowered(&self) -> &[u8] {
        &self.lowered
    }

    /// The start and end of each word.
    pub fn spans(&self) -> &[[u32; 2]] {
        self.edges[..self.count].as_chunks().0
    }

    #[inline(always)]
    pub(super) fn scan_with(&mut self, masks: impl Masks, text: &[u8]) -> bool {
        if self.lowered.len() < text.len() + 2 * BLOCK {
            self.lowered.resize(text.len() + 2 * BLOCK, 0);
            self.edges.resize(text.len() + 2 * BLOCK, 0);
        }
        let lowered = self.lowered.as_chunks_mut::<BLOCK>().0;
        let edges = &mut self.edges[..];
        let (blocks, rest) = text.as_chunks::<BLOCK>();
        let last = masks.padded(rest);
        let mut count = 0;
        let mut non_ascii = 0;
        let mut after_letter = 0;
        let mut after_word = 0;
        for (number, lowered) in lowered[..=blocks.len()].iter_mut().enumerate() {
            let block = blocks.get(number).unwrap_or(&last);
            let base = number * BLOCK;
            non_ascii |= masks.non_ascii(block);
            let letters = masks.alphanumeric(block, lowered);
            let mut joints = masks.equal(block, b'\'') & (letters << 1 | after_letter);
            let goes_on = joints >> 63 != 0
                && text
                    .get(base + BLOCK)
                    .is_some_and(u8::is_ascii_alphanumeric);
            joints &= letters >> 1 | u64::from(goes_on) << 63;
            let words = letters | joints;
            let changes = words ^ (words << 1 | after_word);
            count += masks.write_many(changes, base as u32, room(&mut edges[count..]));
            after_letter = letters >> 63;
            after_word = words >> 63;
        }
        self.count = count;
        non_ascii == 0
    }
}
