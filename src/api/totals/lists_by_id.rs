//! Gathers the values of each id, so that one record carries many rows.

use super::text_arena::{ArenaText, STRIDE, TextArena};
use super::{ById, Totals};
use crate::layers::api::{Lane, Lanes, Number, NumberList};
use crate::layers::input::scanner::prefetch;
use anyhow::Result;

/// A list is handed on after the batch that makes its text this long.
const FULL: usize = 14 << 10;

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
    texts: TextArena,
    waiting: Vec<Waiting<T>>,
    /// The waiting items as text, end to end.
    packed: Vec<u8>,
}

struct Waiting<T> {
    id: i64,
    lane: Lane,
    item: T,
}

#[repr(align(32))] // Within one cache line.
struct List<T: Number> {
    text: ArenaText,
    count: u32,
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
            text: ArenaText::default(),
            count: 0,
            previous: T::Previous::default(),
        }
    }

    fn items<'a>(&self, texts: &'a TextArena) -> NumberList<'a, T> {
        NumberList::new(self.count.into(), texts.get(self.text))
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
            texts: TextArena::default(),
            waiting: Vec::new(),
            packed: Vec::new(),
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
        self.ids.foresee(id);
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
            texts,
            waiting,
            packed,
        } = self;
        let mut places = [0; BATCH];
        let places = &mut places[..waiting.len()];
        for (place, next) in places.iter_mut().zip(&*waiting) {
            *place = ids.place(next.id) * lanes.count() + next.lane.number();
            lists.get(*place).inspect(|&list| prefetch(list));
        }
        lists.resize_with(ids.len() * lanes.count(), List::new);

        let mut ends = [0; BATCH];
        packed.clear();
        for ((&place, next), end) in places.iter().zip(&*waiting).zip(&mut ends) {
            let list = &mut lists[place];
            texts.foresee(list.text);
            next.item.pack(&mut list.previous, packed);
            list.count += 1;
            *end = packed.len();
        }
        packed.extend_from_slice(&[0; STRIDE]);

        let mut start = 0;
        for (&place, end) in places.iter().zip(ends) {
            texts.append(&mut lists[place].text, &packed[start..], end - start);
            start = end;
        }

        for (&place, Waiting { id, lane, .. }) in places.iter().zip(waiting.drain(..)) {
            if lists[place].text.len() >= FULL {
                let full = std::mem::replace(&mut lists[place], List::new());
                let items = full.items(texts);
                send(IdList { id, lane, items })?;
                texts.release(full.text);
            }
        }
        Ok(())
    }

    /// Gives `send` every list that has items, and forgets the ids. It takes time in step with those.
    pub fn drain(&mut self, mut send: impl FnMut(IdList<T>) -> Result<()>) -> Result<()> {
        self.settle(&mut send)?;
        for ((id, ()), lists) in self.ids.iter().zip(self.lists.chunks(self.lanes.count())) {
            for (lane, list) in self.lanes.all().zip(lists) {
                if list.count > 0 {
                    let items = list.items(&self.texts);
                    send(IdList { id, lane, items })?;
                }
            }
        }
        self.ids.clear();
        self.lists.clear();
        self.texts.clear();
        Ok(())
    }
}

impl<T: Number> Totals for ListsById<T> {
    fn memory(&self) -> usize {
        self.ids.memory() + size_of_val(&self.lists[..]) + self.texts.memory()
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
            (FULL / 13..FULL / 12 + BATCH).contains(&(longest as usize)),
            "{longest}"
        );
    }
}
