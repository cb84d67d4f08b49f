//! A few ids, for a map that asks about every row.

/// So many remainders tell most other ids apart, and stay in the nearest cache.
const REMAINDERS: usize = 4096;

/// A set of ids that is quick to say no.
#[derive(Clone)]
pub struct IdSet {
    has_remainder: Box<[bool; REMAINDERS]>,
    sorted: Vec<i64>,
}

impl FromIterator<i64> for IdSet {
    fn from_iter<I: IntoIterator<Item = i64>>(ids: I) -> Self {
        let mut set = Self {
            has_remainder: Box::new([false; REMAINDERS]),
            sorted: Vec::new(),
        };
        for id in ids {
            set.has_remainder[id as usize % REMAINDERS] = true;
            set.sorted
                .insert(set.sorted.partition_point(|&other| other < id), id);
        }
        set
    }
}

impl IdSet {
    /// Whether it has `id`.
    #[inline(always)]
    pub fn contains(&self, id: i64) -> bool {
        self.has_remainder[id as usize % REMAINDERS] && self.sorted.binary_search(&id).is_ok()
    }

    /// Whether it has no id.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.sorted.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_with_one_remainder_are_told_apart() {
        let ids = [5, -5, 1 << 40, 5 + REMAINDERS as i64, i64::MIN];
        let set = IdSet::from_iter(ids);
        for id in (-9000..9000).chain(ids) {
            assert_eq!(set.contains(id), ids.contains(&id), "{id}");
        }
    }
}
