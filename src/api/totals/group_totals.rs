//! Rows and spreads of values by a key, for few keys and for millions.

use super::group_table::{GroupTable, GroupTotal, Key, Queue, Values};
use super::shared_table::{PARTS, SharedTable, part_of};
use super::{InlineText, Totals};
use crate::layers::exact::{Decimal, Overflow};
use anyhow::Result;
use std::ops::Range;
use std::sync::Arc;

/// So many keys stay in a core's cache.
const RECENT_KEYS: usize = 4096;
/// With fewer rows for each key, adding them up in `recent` first costs more than it saves.
const ROWS_WORTH_ADDING: usize = 3;
/// After so many queued rows, `recent` gets another try.
const ROWS_TO_QUEUE: usize = 128 * RECENT_KEYS;
/// These first parts get all their keys, and so show whether keys come again.
const SAMPLE_PARTS: usize = 8;

/// For each key of a text and a number, its number of rows and a [`Spread`](super::Spread) for each of some columns.
///
/// A thread adds to a table that stays in its cache. When that is full, it goes into a table that all threads
/// share, so that a key takes memory once. Rows of scattered keys wait in a queue for their part of that table.
/// Keys that seldom come again, as in a sorted file, are handed over at once instead.
pub struct GroupTotals {
    recent: GroupTable,
    recent_rows: usize,
    /// For each row of a batch, its key's place in `recent`.
    places: Vec<usize>,
    rows_to_queue: usize,
    /// One for each shared part, as are the lists in `leaving`.
    queues: Vec<Queue>,
    /// The keys in `recent`, with their places, on their way to the shared parts.
    leaving: Vec<Vec<(Key, usize)>>,
    shared: Arc<SharedTable>,
}

type Take<'a> = dyn FnMut(GroupTotal) -> Result<()> + 'a;

impl GroupTotals {
    /// With a spread for each of so many columns.
    pub fn new(columns: usize) -> Self {
        Self::sharing(Arc::new(SharedTable::new(columns)), columns)
    }

    fn sharing(shared: Arc<SharedTable>, columns: usize) -> Self {
        Self {
            recent: GroupTable::new(columns),
            recent_rows: 0,
            places: Vec::new(),
            rows_to_queue: 0,
            queues: vec![Queue::default(); PARTS],
            leaving: vec![Vec::new(); PARTS],
            shared,
        }
    }

    /// Adds a batch: each row's key, and for each column a function from a row's number, from 0, to its value.
    ///
    /// `take` may get some totals meanwhile, which are then forgotten. Their keys can come again later.
    #[inline(always)]
    pub fn add<'k>(
        &mut self,
        keys: impl Iterator<Item = (&'k [u8], i64)>,
        columns: &[impl Fn(usize) -> Option<Decimal> + Copy],
        mut take: impl FnMut(GroupTotal) -> Result<()>,
    ) -> Result<()> {
        if self.rows_to_queue > 0 {
            for (row, key) in keys.enumerate() {
                self.queue(key, row, columns)?;
            }
        } else {
            self.places.clear();
            self.places
                .extend(keys.map(|key| self.recent.place_of(key)));
            self.recent.add_rows(0, &self.places, columns)?;
            self.recent_rows += self.places.len();
        }
        if self.recent.len() >= RECENT_KEYS {
            let is_scattered = self.recent_rows < ROWS_WORTH_ADDING * self.recent.len();
            self.rows_to_queue = if is_scattered { ROWS_TO_QUEUE } else { 0 };
            self.empty_recent(if is_scattered { None } else { Some(&mut take) })?;
        }
        Ok(())
    }

    #[inline(always)]
    fn queue(
        &mut self,
        (text, number): (&[u8], i64),
        row: usize,
        columns: &[impl Values],
    ) -> Result<(), Overflow> {
        self.rows_to_queue = self.rows_to_queue.saturating_sub(1);
        if let Some(inline) = InlineText::new(text) {
            let part = part_of((inline.halves(), number));
            let queue = &mut self.queues[part];
            if queue.push((inline, number), row, columns) {
                return if queue.is_full() {
                    self.share_queue(part)
                } else {
                    Ok(())
                };
            }
        }
        // A queue takes neither a long key nor a missing value.
        self.recent_rows += 1;
        let place = self.recent.place_of((text, number));
        self.recent.add_rows(row, &[place], columns)
    }

    #[inline(never)]
    fn share_queue(&mut self, part: usize) -> Result<(), Overflow> {
        self.shared
            .add_to(part, |table| table.add_queue(&mut self.queues[part]))
            .map(drop)
    }

    /// Returns how many of the keys were new to those parts.
    fn share_leaving(&mut self, parts: Range<usize>) -> Result<usize, Overflow> {
        let share = |part| {
            self.shared.add_to(part, |table| {
                table.add_from(&self.recent, &mut self.leaving[part])
            })
        };
        parts.map(share).sum()
    }

    /// With `take`, keys that seem not to come again are handed over.
    #[inline(never)]
    fn empty_recent(&mut self, take: Option<&mut Take>) -> Result<()> {
        self.leaving.iter_mut().for_each(Vec::clear);
        for place in 0..self.recent.len() {
            let part = self.part_at(place);
            self.leaving[part].push((self.recent.key_at(place), place));
        }
        let sampled: usize = self.leaving[..SAMPLE_PARTS].iter().map(Vec::len).sum();
        let new_keys = self.share_leaving(0..SAMPLE_PARTS)?;
        let are_mostly_new = new_keys * 4 > sampled * 3;
        if let Some(take) = take.filter(|_| are_mostly_new) {
            // In their order of arrival, which is the quickest to sort.
            for place in 0..self.recent.len() {
                if self.part_at(place) >= SAMPLE_PARTS {
                    take(self.recent.total(place))?;
                }
            }
        } else {
            self.share_leaving(SAMPLE_PARTS..PARTS)?;
        }
        self.recent_rows = 0;
        self.recent.clear();
        Ok(())
    }

    /// The shared part for a key of `recent`.
    #[inline(always)]
    fn part_at(&self, place: usize) -> usize {
        let (text, number) = self.recent.key_at(place);
        match text.rank() {
            Some(_) => part_of((text.halves(), number)),
            None => part_of((self.recent.text_at(place), number)),
        }
    }

    /// Hands over every total, and forgets it.
    pub fn drain(&mut self, mut take: impl FnMut(GroupTotal) -> Result<()>) -> Result<()> {
        self.empty_recent(None)?;
        for part in 0..PARTS {
            // A table that served again would keep the room of its fullest time, which nothing counts.
            let mut table = GroupTable::new(self.recent.columns());
            self.shared.take(part, &mut table);
            // A row takes more room in a table than in a queue, so only one queue at a time goes into one.
            table.add_queue(&mut std::mem::take(&mut self.queues[part]))?;
            (0..table.len()).try_for_each(|place| take(table.total(place)))?;
        }
        Ok(())
    }
}

impl Totals for GroupTotals {
    /// With its share of what all threads hold.
    fn memory(&self) -> usize {
        // One holder is the map that the threads' maps were copied from.
        let threads = Arc::strong_count(&self.shared).saturating_sub(1).max(1);
        let queued: usize = self.queues.iter().map(Queue::memory).sum();
        // The queues grow side by side after each drain, and leave as much again in holes in the heap.
        self.recent.memory() + 2 * queued + self.shared.memory() / threads
    }

    fn empty(&self) -> Self {
        Self::sharing(self.shared.clone(), self.recent.columns())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layers::api::Spread;
    use crate::layers::exact::Merge;
    use fastrand::Rng;
    use std::collections::BTreeMap;

    /// The plain twin, which also counts the totals that it is handed.
    #[derive(Default)]
    struct Plain {
        totals: BTreeMap<(Vec<u8>, i64), (u64, [Spread; 2])>,
        handed: usize,
    }

    impl Plain {
        fn take(&mut self, group: GroupTotal) -> Result<()> {
            let (rows, spreads) = self
                .totals
                .entry((group.key.0.into(), group.key.1))
                .or_default();
            *rows += group.rows;
            self.handed += 1;
            Ok(spreads
                .iter_mut()
                .zip(group.spreads)
                .try_for_each(|(total, more)| total.merge(*more))?)
        }
    }

    /// Checks the totals of two threads. Returns how many were handed over before the end, and in all.
    fn handed_over(rows: usize, key_of: impl Fn(usize, &mut Rng) -> usize) -> (usize, usize) {
        const BATCH: usize = 1000;
        let mut random = Rng::with_seed(3);
        let first = GroupTotals::new(2);
        let mut threads = [first.empty(), first];
        let mut expected = Plain::default();
        let mut found = Plain::default();
        for start in (0..rows).step_by(BATCH) {
            let keys = Vec::from_iter((start..start + BATCH).map(|row| {
                let key = key_of(row, &mut random);
                let width = if key.is_multiple_of(31) { 20 } else { 4 };
                (format!("{:width$}", key / 3), (key % 3) as i64)
            }));
            let keys = keys.iter().map(|(text, number)| (text.as_bytes(), *number));
            let mut value = || (random.u8(..30) > 0).then(|| Decimal::whole(random.i64(-99..99)));
            let values = Vec::from_iter((0..BATCH).map(|_| [value(), value()]));
            for (key, row) in keys.clone().zip(&values) {
                let spreads = &row.map(|value| value.map(Spread::of).unwrap_or_default());
                expected
                    .take(GroupTotal {
                        key,
                        rows: 1,
                        spreads,
                    })
                    .unwrap();
            }
            let values = &values;
            let columns = [0, 1].map(|column| move |row: usize| values[row][column]);
            let thread = &mut threads[usize::from(random.u8(..10) == 0)];
            thread
                .add(keys, &columns, |group| found.take(group))
                .unwrap();
        }
        let early = found.handed;
        threads[1].empty_recent(None).unwrap();
        (0..PARTS).for_each(|part| threads[1].share_queue(part).unwrap());
        threads[0].drain(|group| found.take(group)).unwrap();
        assert!(found.totals == expected.totals);
        (early, found.handed)
    }

    #[test]
    fn scattered_keys_are_each_handed_over_once() {
        assert_eq!(
            handed_over(200_000, |_, random| random.usize(..6000)),
            (0, 6000)
        );
    }

    #[test]
    fn sorted_keys_are_not_kept_to_the_end() {
        let (early, all) = handed_over(100_000, |row, _| row / 4);
        assert!(early > 15_000 && all == 25_000, "{early} of {all}");
    }

    #[test]
    fn runs_of_keys_that_come_again_are_added_up() {
        let (_, all) = handed_over(200_000, |row, _| row / 4 % 6000);
        assert!(all <= 3 * 6000, "{all}");
    }
}
