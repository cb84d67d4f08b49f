//! Many growing texts in one block of memory, without the allocator's cost for each.

use crate::layers::input::scanner::prefetch;

/// So many bytes are copied at once, so every text has that much room to spare.
pub const STRIDE: usize = 16;
const LEAST_ROOM: usize = 64;

/// Gives each text a room whose size is a power of two, and lets the rooms that texts outgrow again.
#[derive(Default)]
pub struct TextArena {
    bytes: Vec<u8>,
    /// The starts of vacant rooms, by the logarithm of their size.
    vacant: [Vec<usize>; u16::BITS as usize],
}

/// Where a text is in its arena. The default is the empty text.
#[derive(Default, Clone, Copy)]
#[repr(Rust, packed(4))] // Twelve bytes, so that a list's count fits beside it.
pub struct ArenaText {
    start: usize,
    length: u16,
    room: u16,
}

impl ArenaText {
    pub const LONGEST: usize = (32 << 10) - STRIDE;

    #[inline(always)]
    pub fn len(self) -> usize {
        self.length.into()
    }
}

impl TextArena {
    #[inline]
    pub fn get(&self, text: ArenaText) -> &[u8] {
        &self.bytes[text.start..][..text.len()]
    }

    /// Starts fetching the end of `text`.
    #[inline(always)]
    pub fn foresee(&self, text: ArenaText) {
        if let Some(end) = self.bytes.get(text.start + text.len()) {
            prefetch(end);
        }
    }

    /// Appends the first `length` bytes of `more`, which is best a [`STRIDE`] longer.
    #[inline(always)]
    pub fn append(&mut self, text: &mut ArenaText, more: &[u8], length: usize) {
        let new_length = text.len() + length;
        if new_length + STRIDE > text.room.into() {
            self.relocate(text, new_length);
        }
        let end = &mut self.bytes[text.start + text.len()..];
        match more.first_chunk::<STRIDE>() {
            Some(stride) if length <= STRIDE => end[..STRIDE].copy_from_slice(stride),
            _ => end[..length].copy_from_slice(&more[..length]),
        }
        text.length = new_length as u16;
    }

    /// Moves `text` to a room for `length` bytes.
    #[inline(never)]
    fn relocate(&mut self, text: &mut ArenaText, length: usize) {
        assert!(length <= ArenaText::LONGEST);
        let room = (length + STRIDE).next_power_of_two().max(LEAST_ROOM);
        let vacant = self.vacant[room.trailing_zeros() as usize].pop();
        let start = vacant.unwrap_or_else(|| {
            self.bytes.resize(self.bytes.len() + room, 0);
            self.bytes.len() - room
        });
        self.bytes
            .copy_within(text.start..text.start + text.len(), start);
        self.release(*text);
        text.start = start;
        text.room = room as u16;
    }

    /// Takes back the room of a text that is not used again.
    #[inline]
    pub fn release(&mut self, text: ArenaText) {
        if text.room > 0 {
            self.vacant[text.room.trailing_zeros() as usize].push(text.start);
        }
    }

    /// Takes back every room, and keeps the memory.
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.vacant.iter_mut().for_each(Vec::clear);
    }

    pub fn memory(&self) -> usize {
        self.bytes.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_hold_what_vectors_hold_as_they_grow_and_are_released() {
        let mut random = fastrand::Rng::with_seed(30);
        let mut arena = TextArena::default();
        let mut texts = vec![(ArenaText::default(), Vec::new()); 9];
        for _ in 0..30_000 {
            let (text, twin) = &mut texts[random.usize(..9)];
            let mut more = vec![0; random.usize(..60)];
            random.fill(&mut more);
            let length = random.usize(..=more.len());
            if twin.len() + length > ArenaText::LONGEST || random.u32(..3000) == 0 {
                arena.release(std::mem::take(text));
                twin.clear();
            }
            arena.append(text, &more, length);
            twin.extend_from_slice(&more[..length]);
            assert!(arena.get(*text) == twin);
        }
        // At worst each text has had a room of every size.
        assert!(arena.memory() <= texts.len() * (64 << 10));
    }
}
