//! Gathers the values of each id, so that one record carries many rows.

use super::{ById, Totals};
use crate::layers::api::{Lane, Lanes, Number, NumberList};
use crate::layers::input::scanner::prefetch;
use anyhow::Result;

/// A list is handed on when its text is this long.
const FULL: usize = 14 << 10;
/// Doubling it comes to just above [`FULL`].
const FIRST_SIZE: usize = 60;

/// Items are added so many at a time, so that their cache misses overlap.
const BATCH: usize = 128;

/// A list of numbers for each id, and for each of its lanes.
///
/// It suits a join that has to send every row of its large table.
pub struct ListsById<T: Number> {
    lanes: Lanes,
    ids: ById<()>,
    /// For each place in `ids`, one for each lane.
    lists: Vec<List<T>>,
    /// What the lists' texts have allocated.
    text_bytes: usize,
    waiting: Vec<Waiting<T>>,
}

struct Waiting<T> {
    id: i64,
    lane: Lane,
    item: T,
}

#[repr(align(64))] // One cache line.
struct List<T: Number> {
    text: Vec<u8>,
    length: u64,
    previous: T::Previous,
}

/// Some of an id's items, in the order in which they were added.
pub struct IdList<'a, T> {
    /// The id.
    pub id: i64,
    /// The lane that they were added to.
    pub lane: Lane,
    /// The value for a [`Numbers`](crate::api::Numbers).
    pub items: NumberList<'a, T>,
}

impl<T: Number> List<T> {
    fn new() -> Self {
        Self {
            text: Vec::new(),
            length: 0,
            previous: T::Previous::default(),
        }
    }

    fn hand_on(
        &mut self,
        id: i64,
        lane: Lane,
        send: impl FnOnce(IdList<T>) -> Result<()>,
    ) -> Result<()> {
        if self.length > 0 {
            send(IdList {
                id,
                lane,
                items: NumberList::new(self.length, &self.text),
            })?;
        }
        self.text.clear();
        self.length = 0;
        self.previous = T::Previous::default();
        Ok(())
    }
}

/// With one lane.
impl<T: Number> Default for ListsById<T> {
    fn default() -> Self {
        Self::in_lanes(Lanes::new(1))
    }
}

impl<T: Number> ListsById<T> {
    /// For records that are [`Laned`](crate::api::Laned).
    pub fn in_lanes(lanes: Lanes) -> Self {
        Self {
            lanes,
            ids: ById::default(),
            lists: Vec::new(),
            text_bytes: 0,
            waiting: Vec::new(),
        }
    }

    /// Adds an item to the list of `id`. `send` may get lists that are full, which then start anew.
    #[inline(always)]
    pub fn add(
        &mut self,
        id: i64,
        item: T,
        send: impl FnMut(IdList<T>) -> Result<()>,
    ) -> Result<()> {
        self.add_to(Lane::ONLY, id, item, send)
    }

    /// As [`Self::add`], in one of the lanes.
    #[inline(always)]
    pub fn add_to(
        &mut self,
        lane: Lane,
        id: i64,
        item: T,
        send: impl FnMut(IdList<T>) -> Result<()>,
    ) -> Result<()> {
        self.waiting.push(Waiting { id, lane, item });
        if self.waiting.len() == BATCH {
            self.settle(&mut { send })
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn settle(&mut self, send: &mut dyn FnMut(IdList<T>) -> Result<()>) -> Result<()> {
        let Self {
            lanes,
            ids,
            lists,
            text_bytes,
            waiting,
        } = self;
        let mut places = [0; BATCH];
        let places = &mut places[..waiting.len()];
        for (place, next) in places.iter_mut().zip(&*waiting) {
            *place = ids.place(next.id) * lanes.count() + next.lane.number();
            lists.get(*place).inspect(|&list| prefetch(list));
        }
        lists.resize_with(lists.len().max(ids.len() * lanes.count()), List::new);
        places
            .iter()
            .filter_map(|&place| lists[place].text.last())
            .for_each(prefetch);
        for (&place, Waiting { id, lane, item }) in places.iter().zip(waiting.drain(..)) {
            let list = &mut lists[place];
            let before = list.text.capacity();
            list.text.reserve(if before == 0 { FIRST_SIZE } else { 0 });
            item.pack(&mut list.previous, &mut list.text);
            *text_bytes += list.text.capacity() - before;
            list.length += 1;
            if list.text.len() >= FULL {
                list.hand_on(id, lane, &mut *send)?;
            }
        }
        Ok(())
    }

    /// Gives `send` every list that has items, and forgets the ids. It takes time in step with those.
    pub fn drain(&mut self, mut send: impl FnMut(IdList<T>) -> Result<()>) -> Result<()> {
        self.settle(&mut send)?;
        for ((id, ()), lists) in self
            .ids
            .iter()
            .zip(self.lists.chunks_mut(self.lanes.count()))
        {
            for (lane, list) in self.lanes.all().zip(lists) {
                list.hand_on(id, lane, &mut send)?;
            }
        }
        self.ids.clear();
        Ok(())
    }
}

impl<T: Number> Totals for ListsById<T> {
    fn memory(&self) -> usize {
        self.ids.memory() + size_of_val(&self.lists[..]) + self.text_bytes
    }

    fn empty(&self) -> Self {
        Self::in_lanes(self.lanes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn every_item_is_sent_once_in_order_under_its_id_and_lane() {
        let mut random = fastrand::Rng::with_seed(17);
        let lanes = Lanes::new(3);
        let mut lists = ListsById::<i64>::in_lanes(lanes);
        let mut added = BTreeMap::<_, Vec<i64>>::new();
        let mut sent = added.clone();
        let mut longest = 0;
        let mut send = |list: IdList<i64>| {
            longest = longest.max(list.items.count());
            let items = sent.entry((list.id, list.lane.number())).or_default();
            list.items.try_for_each(|item| {
                items.push(item);
                Ok(())
            })
        };
        for round in [20_000, 10, 500] {
            for _ in 0..round {
                let id = if random.bool() {
                    7
                } else {
                    random.i64(-20..20) << random.u32(..40)
                };
                let item = random.i64(..);
                let lane = lanes.of_integer(item);
                added.entry((id, lane.number())).or_default().push(item);
                lists.add_to(lane, id, item, &mut send).unwrap();
            }
            lists.drain(&mut send).unwrap();
        }
        assert_eq!(sent, added);
        assert!(
            (FULL / 13..FULL / 12).contains(&(longest as usize)),
            "{longest}"
        );
    }
}
