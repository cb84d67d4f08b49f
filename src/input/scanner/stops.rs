//! Finds the bytes at which a JSON string ends or needs a closer look.

use super::{BLOCK, Instructions, Masks, portable::Portable, try_vectors};

/// A bit for each quote, backslash and control character.
#[derive(Debug, Clone, Default)]
pub struct StopIndex {
    instructions: Instructions,
    blocks: Vec<u64>,
}

impl StopIndex {
    pub fn scan(&mut self, bytes: &[u8]) {
        try_vectors!(self.scan_stops(bytes), scan_with);
        self.scan_with(Portable, bytes);
    }

    /// The first stop at or after `at`.
    #[inline(always)]
    pub fn next(&self, at: usize) -> Option<usize> {
        let mut block = at / BLOCK;
        let mut stops = self.blocks.get(block)? & u64::MAX << (at % BLOCK);
        while stops == 0 {
            block += 1;
            stops = *self.blocks.get(block)?;
        }
        Some(block * BLOCK + stops.trailing_zeros() as usize)
    }

    #[inline(always)]
    pub(super) fn scan_with(&mut self, masks: impl Masks, bytes: &[u8]) {
        let (blocks, rest) = bytes.as_chunks::<BLOCK>();
        let last = masks.padded(rest);
        self.blocks.resize(blocks.len() + 1, 0);
        for (number, stops) in self.blocks.iter_mut().enumerate() {
            let block = blocks.get(number).unwrap_or(&last);
            let controls = masks.unusual(block, b' ') & !masks.non_ascii(block);
            *stops = masks.either(block, b'"', b'\\') | controls;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_twin_finds_the_stops_of_a_plain_search() {
        let mut random = fastrand::Rng::with_seed(12);
        for instructions in [
            Instructions::Best,
            Instructions::AtMostAvx2,
            Instructions::Portable,
        ] {
            let mut index = StopIndex {
                instructions,
                blocks: Vec::new(),
            };
            for _ in 0..2000 {
                let length = random.usize(1..300);
                let byte = |_| {
                    if random.u8(..8) == 0 {
                        random.u8(..)
                    } else {
                        b'a'
                    }
                };
                let bytes: Vec<u8> = (0..length).map(byte).collect();
                let at = random.usize(..length);
                index.scan(&bytes);
                let plain = (at..length).find(|&at| matches!(bytes[at], b'"' | b'\\' | ..b' '));
                assert_eq!(index.next(at), plain);
            }
        }
    }
}
