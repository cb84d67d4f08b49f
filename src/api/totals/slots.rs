//! The index of a hash table whose items lie elsewhere, in the order in which they came.

use crate::layers::input::scanner::prefetch;

const FEWEST: usize = 64;

/// A slot is zero where free, and at most half are taken.
///
/// Its low bits are an item's place plus one. The others are those of the item's hash, so that a search
/// seldom has to fetch an item other than the one that it wants.
#[derive(Debug, Clone)]
pub struct Slots(Vec<u32>);

impl Default for Slots {
    fn default() -> Self {
        Self(vec![0; FEWEST])
    }
}

impl Slots {
    #[inline(always)]
    fn low_bits(&self) -> u32 {
        (self.0.len() - 1) as u32
    }

    #[inline(always)]
    pub fn foresee(&self, hash: u32) {
        prefetch(&self.0[(hash & self.low_bits()) as usize]);
    }

    /// The first place with such a hash that `is_wanted`, or else the free slot that it would take.
    #[inline(always)]
    pub fn search(&self, hash: u32, is_wanted: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let low_bits = self.low_bits();
        let mut slot = hash & low_bits;
        loop {
            let held = self.0[slot as usize];
            // It is among the low bits only if the slot is taken and the high ones agree.
            let place = (held ^ hash & !low_bits).wrapping_sub(1);
            if place < low_bits && is_wanted(place as usize) {
                return Ok(place as usize);
            }
            if held == 0 {
                return Err(slot as usize);
            }
            slot = (slot + 1) & low_bits;
        }
    }

    #[inline(always)]
    pub fn take(&mut self, slot: usize, hash: u32, place: usize) {
        self.0[slot] = hash & !self.low_bits() | (place as u32 + 1);
    }

    #[inline(always)]
    pub fn are_crowded_by(&self, items: usize) -> bool {
        items * 2 > self.0.len()
    }

    /// Indexes so many items anew, with more room.
    #[inline(always)]
    pub fn grow(&mut self, items: usize, hash_at: impl Fn(usize) -> u32) {
        const AHEAD: usize = 16;
        self.reset(self.0.len() * 4);
        for place in 0..items {
            if place + AHEAD < items {
                self.foresee(hash_at(place + AHEAD));
            }
            let hash = hash_at(place);
            if let Err(slot) = self.search(hash, |_| false) {
                self.take(slot, hash, place);
            }
        }
    }

    /// Frees them all, and keeps room for about as many `items` as there were.
    pub fn clear(&mut self, items: usize) {
        self.reset((items * 4).next_power_of_two().clamp(FEWEST, self.0.len()));
    }

    fn reset(&mut self, length: usize) {
        // Zeros that are written cost one fault a page. Untouched pages would cost two, and interrupt every thread.
        self.0.clear();
        self.0.resize(length, 0);
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.0[..])
    }
}
