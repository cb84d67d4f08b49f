//! Counts by integer id, in an array small enough to stay in the processor's cache.

use super::by_id::ById;
use super::id_array::IdArray;

/// How often each id occurs. It is faster than a [`ById`] of counts where ids come in no order.
#[derive(Default)]
pub struct IdCounts {
    dense: IdArray<u16>,
    /// Of other ids, and what the array cannot hold.
    rest: ById<u64>,
}

impl IdCounts {
    /// Counts `id` once.
    #[inline(always)]
    pub fn add(&mut self, id: i64) {
        match self.dense.get_mut(id) {
            Some(count) if *count < u16::MAX => *count += 1,
            _ => self.add_to_rest(id),
        }
    }

    #[inline(never)]
    fn add_to_rest(&mut self, id: i64) {
        let so_far = self.dense.reach(id).map_or(0, std::mem::take);
        *self.rest.entry(id) += u64::from(so_far) + 1;
    }

    /// An id's count may come in two parts.
    pub fn iter(&self) -> impl Iterator<Item = (i64, u64)> {
        let dense = self.dense.iter().filter(|(_, count)| **count > 0);
        let rest = self.rest.iter().map(|(id, &count)| (id, count));
        dense.map(|(id, &count)| (id, u64::from(count))).chain(rest)
    }

    /// About how many bytes it holds, without the array, whose size is bounded.
    pub fn memory(&self) -> usize {
        self.rest.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn the_parts_add_up_for_any_id_and_past_the_width_of_a_count() {
        let expected = BTreeMap::from([(-3, 2), (0, 1), (7, 140_000), (1 << 40, 5)]);
        let mut counts = IdCounts::default();
        for (&id, &count) in &expected {
            (0..count).for_each(|_| counts.add(id));
        }
        let mut totals = BTreeMap::new();
        counts
            .iter()
            .for_each(|(id, count)| *totals.entry(id).or_insert(0) += count);
        assert_eq!(totals, expected);
    }
}
