//! A user's products or a product's users, kept as the text of a record so that any tail is one copy.

use crate::api::*;

/// The distinct ids of one group of [`Neighbours`](super::likes::Neighbours), in order.
#[derive(Default)]
pub struct Ids {
    list: TextList,
}

impl Ids {
    /// Holds the group's ids from now on, in the same memory.
    #[inline]
    pub fn gather(&mut self, group: &mut Group<(Text, ())>) -> Result<&Self> {
        self.list.clear();
        while let Some((id, ())) = group.take()? {
            self.push(id);
        }
        Ok(self)
    }

    /// Ids come in order, so a repeated one follows itself.
    #[inline(always)]
    fn push(&mut self, id: &BStr) {
        if self.list.last() != Some(id) {
            self.list.push(id);
        }
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn all(&self) -> Items<'_, Text> {
        self.list.items()
    }

    /// Each id that has ids after it, with those.
    pub fn with_later(&self) -> impl Iterator<Item = (&BStr, Items<'_, Text>)> {
        let mut later = self.all();
        std::iter::from_fn(move || {
            let id = later.next()?;
            (!later.is_empty()).then(|| (id, later.clone()))
        })
    }

    /// Each id that has ids of `lane` after it, with those. `scratch` is working space.
    pub fn with_later_in<'a>(
        &'a self,
        lane: Lane,
        scratch: &'a mut TextList,
    ) -> impl Iterator<Item = (&'a BStr, Items<'a, Text>)> {
        let mut later = self.list.owned_by(lane, scratch);
        self.all().map_while(move |id| {
            if lane.owns(id) {
                later.next();
            }
            (!later.is_empty()).then(|| (id, later.clone()))
        })
    }

    /// The ids that can begin a set of `min_size` or more whose second id, or only one, is in `lane`.
    pub fn firsts_of_sets_in(&self, lane: Lane, min_size: usize) -> impl Iterator<Item = &BStr> {
        let after_second = min_size.saturating_sub(2);
        let seconds = self.all().take(self.len().saturating_sub(after_second));
        let last_second = seconds.enumerate().filter(|(_, id)| lane.owns(id)).last();
        // Any id before that one can begin a set, and so can that one if it may stand alone.
        let firsts = match last_second {
            Some((position, _)) if min_size == 1 => position + 1,
            Some((position, _)) => position,
            None => 0,
        };
        self.all().take(firsts)
    }
}

#[cfg(test)]
mod tests {
    use super::super::lanes;
    use super::*;

    fn ids(sorted: &str) -> Ids {
        let mut ids = Ids::default();
        for id in sorted.split(' ') {
            ids.push(id.into());
        }
        ids
    }

    fn pairs<'a>(tails: impl Iterator<Item = (&'a BStr, Items<'a, Text>)>) -> Vec<String> {
        let pairs = tails.flat_map(|(first, later)| later.map(move |id| format!("{first}{id}")));
        pairs.collect()
    }

    #[test]
    fn each_pair_comes_once_in_one_lane_or_among_several() {
        let ids = ids("a a b c c d");
        let expected = ["ab", "ac", "ad", "bc", "bd", "cd"];
        assert_eq!(pairs(ids.with_later()), expected);
        let mut found = Vec::new();
        for lane in lanes(3) {
            found.extend(pairs(ids.with_later_in(lane, &mut TextList::default())));
        }
        found.sort();
        assert_eq!(found, expected);
    }

    #[test]
    fn a_set_begins_only_where_enough_ids_follow() {
        let ids = ids("a b c");
        let only_lane = lanes(1).next().unwrap();
        for (min_size, expected) in [(1, "abc"), (2, "ab"), (3, "a"), (4, "")] {
            let firsts = ids.firsts_of_sets_in(only_lane, min_size);
            assert_eq!(String::from_iter(firsts.map(BStr::to_string)), expected);
        }
    }
}
