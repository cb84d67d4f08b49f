//! A few huge pages that blocks of middling size share, such as a thread's chunks and columns.
//!
//! The pool only says which of its bytes are taken, so it has no unsafe code. `huge_pages` hands them out.

/// How many bytes it has. It bounds what is held for blocks that have been freed.
pub const LENGTH: usize = UNIT * u128::BITS as usize;
/// A block takes whole units, so it is aligned to one.
pub const UNIT: usize = 64 << 10;

/// A bit for each unit, which is set while it is taken.
pub struct Pool(u128);

/// The bits of a block at offset 0.
fn units_of(size: usize) -> u128 {
    u128::MAX >> (u128::BITS as usize - size.div_ceil(UNIT))
}

impl Pool {
    pub const EMPTY: Self = Self(0);

    /// The offset of the first gap with room for `size` bytes, which are from 1 to [`LENGTH`].
    pub fn take(&mut self, size: usize) -> Option<usize> {
        let units = units_of(size);
        let first = (0..=units.leading_zeros()).find(|first| self.0 & units << first == 0)?;
        self.0 |= units << first;
        Some(first as usize * UNIT)
    }

    pub fn give_back(&mut self, offset: usize, size: usize) {
        self.0 &= !(units_of(size) << (offset / UNIT));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::ops::Range;

    #[test]
    fn blocks_never_overlap_and_all_room_comes_back() {
        let mut random = fastrand::Rng::with_seed(29);
        let mut pool = Pool::EMPTY;
        let mut blocks: Vec<Range<usize>> = Vec::new();
        for _ in 0..5000 {
            let size = random.usize(1..LENGTH / 4);
            if let Some(start) = pool.take(size) {
                let end = start + size;
                assert!(end <= LENGTH && start.is_multiple_of(UNIT));
                assert!(blocks.iter().all(|it| it.end <= start || end <= it.start));
                blocks.push(start..end);
            } else {
                let freed = blocks.swap_remove(random.usize(..blocks.len()));
                pool.give_back(freed.start, freed.len());
            }
        }
        for block in blocks {
            pool.give_back(block.start, block.len());
        }
        assert_eq!(pool.take(LENGTH), Some(0));
    }
}
