//! The table of [`GroupTotals`](super::GroupTotals) that all threads share, in parts with a lock each.

use super::group_table::GroupTable;
use crate::layers::exact::Overflow;
use crate::layers::threads::lock;
use std::hash::{BuildHasher, Hash};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// With a million keys, a part lies on so few pages that the processor keeps their addresses at hand.
pub const PARTS: usize = 256;
/// The parts grow side by side, which leaves holes in the heap. So many bytes are set aside for those, at most.
const HEAP_HOLES: usize = 10 << 20;

pub struct SharedTable {
    parts: Vec<Mutex<GroupTable>>,
    bytes: AtomicUsize,
}

impl SharedTable {
    pub fn new(columns: usize) -> Self {
        let empty_part = |_| Mutex::new(GroupTable::new(columns));
        Self {
            parts: (0..PARTS).map(empty_part).collect(),
            bytes: AtomicUsize::new(PARTS * GroupTable::new(columns).memory()),
        }
    }

    /// About how many bytes it takes of the heap.
    pub fn memory(&self) -> usize {
        let bytes = self.bytes.load(Relaxed);
        bytes + bytes.min(HEAP_HOLES)
    }

    /// Returns how many keys the part has gained.
    pub fn add_to(
        &self,
        part: usize,
        add: impl FnOnce(&mut GroupTable) -> Result<(), Overflow>,
    ) -> Result<usize, Overflow> {
        let mut table = lock(&self.parts[part]);
        let keys = table.len();
        let bytes = table.memory();
        let outcome = add(&mut table);
        self.bytes.fetch_add(table.memory() - bytes, Relaxed);
        outcome?;
        Ok(table.len() - keys)
    }

    /// Exchanges a part for an empty table.
    pub fn take(&self, part: usize, empty: &mut GroupTable) {
        let mut table = lock(&self.parts[part]);
        self.bytes.fetch_add(empty.memory(), Relaxed);
        self.bytes.fetch_sub(table.memory(), Relaxed);
        std::mem::swap(&mut *table, empty);
    }
}

#[inline(always)]
pub fn part_of(key: impl Hash) -> usize {
    foldhash::fast::FixedState::default().hash_one(key) as usize % PARTS
}
