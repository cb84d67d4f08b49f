//! A table keyed by integer ids: an array while they are small, a hash map beyond.

use super::id_array::IdArray;
use crate::layers::input::scanner::prefetch;
use hashbrown::HashMap;

/// Values by id. Each id also has a place: 0 for the first seen, and so on.
#[derive(Debug, Clone, Default)]
pub struct ById<V> {
    /// A place plus one, or zero for an id not seen.
    dense: IdArray<u32>,
    sparse: HashMap<i64, u32>,
    ids: Vec<i64>,
    values: Vec<V>,
}

impl<V: Default> ById<V> {
    /// The value of `id`, which begins as the default.
    #[inline(always)]
    pub fn entry(&mut self, id: i64) -> &mut V {
        let place = self.place(id);
        &mut self.values[place]
    }

    /// The place of `id`, which is added if it is new.
    #[inline(always)]
    pub fn place(&mut self, id: i64) -> usize {
        match self.slot(id) {
            0 => self.add(id),
            slot => slot as usize - 1,
        }
    }

    /// The value of `id`, if it has one.
    #[inline(always)]
    pub fn get(&self, id: i64) -> Option<&V> {
        self.values.get((self.slot(id) as usize).wrapping_sub(1))
    }

    /// Starts fetching what [`Self::place`] will need.
    #[inline(always)]
    pub(super) fn foresee(&self, id: i64) {
        self.dense.get(id).inspect(|&slot| prefetch(slot));
    }

    #[inline(always)]
    fn slot(&self, id: i64) -> u32 {
        match self.dense.get(id) {
            Some(&slot) => slot,
            None => self.sparse_slot(id),
        }
    }

    #[inline(never)]
    fn sparse_slot(&self, id: i64) -> u32 {
        match self.ids.last() {
            Some(&last) if last == id => self.ids.len() as u32,
            _ => self.sparse.get(&id).copied().unwrap_or(0),
        }
    }

    #[inline(never)]
    fn add(&mut self, id: i64) -> usize {
        self.ids.push(id);
        self.values.push(V::default());
        let slot = self.ids.len() as u32;
        match self.dense.reach(id) {
            Some(dense) => *dense = slot,
            None => drop(self.sparse.insert(id, slot)),
        }
        self.ids.len() - 1
    }

    pub(super) fn len(&self) -> usize {
        self.ids.len()
    }

    /// In order of place.
    pub fn iter(&self) -> impl Iterator<Item = (i64, &V)> {
        self.ids.iter().copied().zip(&self.values)
    }

    /// Takes time in step with what it held, so one table can serve many small groups.
    pub fn clear(&mut self) {
        for id in self.ids.drain(..) {
            if let Some(slot) = self.dense.get_mut(id) {
                *slot = 0;
            }
        }
        self.sparse = HashMap::new();
        self.values.clear();
    }

    /// About how many bytes it holds, without the array, whose size is fixed.
    pub fn memory(&self) -> usize {
        self.ids.len() * (size_of::<i64>() + size_of::<V>())
            + self.sparse.len() * 3 * size_of::<(i64, u32)>()
    }
}

impl<V> std::ops::Index<usize> for ById<V> {
    type Output = V;

    #[inline(always)]
    fn index(&self, place: usize) -> &V {
        &self.values[place]
    }
}

impl<V> std::ops::IndexMut<usize> for ById<V> {
    #[inline(always)]
    fn index_mut(&mut self, place: usize) -> &mut V {
        &mut self.values[place]
    }
}
