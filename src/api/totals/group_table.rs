//! One table of [`GroupTotals`](super::GroupTotals), and the rows that wait for it.

use super::{InlineText, Spread, Tally};
use crate::layers::exact::{Decimal, Merge, Overflow};
use crate::layers::input::scanner::prefetch;

pub type Key = (InlineText, i64);

/// What [`GroupTotals`](super::GroupTotals) has added up for one key.
pub struct GroupTotal<'a> {
    /// Its text and its number.
    pub key: (&'a [u8], i64),
    /// How many rows had it.
    pub rows: u64,
    /// One for each column.
    pub spreads: &'a [Spread],
}

/// Gives a column's value in each row of a batch.
pub trait Values: Fn(usize) -> Option<Decimal> + Copy {}
impl<F: Fn(usize) -> Option<Decimal> + Copy> Values for F {}

/// Rows with a short key and every value.
#[derive(Clone, Default)]
pub struct Queue {
    keys: Vec<Key>,
    /// Row after row.
    values: Vec<Decimal>,
}

impl Queue {
    const LONGEST: usize = 256;

    /// Returns whether it took the row.
    #[inline(always)]
    pub fn push(&mut self, key: Key, row: usize, columns: &[impl Values]) -> bool {
        for column in columns {
            let Some(value) = column(row) else {
                self.values.truncate(self.keys.len() * columns.len());
                return false;
            };
            self.values.push(value);
        }
        self.keys.push(key);
        true
    }

    pub fn memory(&self) -> usize {
        self.keys.capacity() * size_of::<Key>() + self.values.capacity() * size_of::<Decimal>()
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.keys.len().max(self.values.len()) >= Self::LONGEST
    }
}

/// For each key, its rows and a spread for each column.
pub struct GroupTable {
    rows: Tally<u64>,
    /// `columns` of them for each place in `rows`.
    spreads: Vec<Spread>,
    columns: usize,
}

/// Those at `place`, which may be the next new one.
#[inline(always)]
fn spreads_at(spreads: &mut Vec<Spread>, place: usize, columns: usize) -> &mut [Spread] {
    if spreads.len() == place * columns {
        spreads.extend((0..columns).map(|_| Spread::default()));
    }
    &mut spreads[place * columns..][..columns]
}

impl GroupTable {
    pub fn new(columns: usize) -> Self {
        Self {
            rows: Tally::default(),
            spreads: Vec::new(),
            columns,
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn memory(&self) -> usize {
        self.rows.memory() + size_of_val(&self.spreads[..])
    }

    /// A long text's form holds only in this table.
    #[inline(always)]
    pub fn key_at(&self, place: usize) -> Key {
        self.rows.key_at(place)
    }

    pub fn text_at(&self, place: usize) -> &[u8] {
        self.rows.text(place)
    }

    #[inline(always)]
    fn spreads(&self, place: usize) -> &[Spread] {
        &self.spreads[place * self.columns..][..self.columns]
    }

    #[inline(always)]
    pub fn total(&self, place: usize) -> GroupTotal<'_> {
        let key = (self.text_at(place), self.key_at(place).1);
        GroupTotal {
            key,
            rows: self.rows[place],
            spreads: self.spreads(place),
        }
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.spreads.clear();
    }

    #[inline(always)]
    pub fn place_of(&mut self, (text, number): (&[u8], i64)) -> usize {
        self.rows.entry_place(text, number)
    }

    /// Adds the rows from `first` on, given the place of each one's key.
    #[inline(always)]
    pub fn add_rows(
        &mut self,
        first: usize,
        places: &[usize],
        columns: &[impl Values],
    ) -> Result<(), Overflow> {
        self.spreads
            .resize(self.rows.len() * self.columns, Spread::default());
        let mut start = first;
        for run in places.chunk_by(usize::eq) {
            let place = run[0];
            self.rows[place] += run.len() as u64;
            for (total, &column) in self.spreads[place * self.columns..].iter_mut().zip(columns) {
                // A copy, which stays in registers.
                let mut spread = *total;
                (start..start + run.len())
                    .filter_map(column)
                    .try_for_each(|value| spread.add(value))?;
                *total = spread;
            }
            start += run.len();
        }
        Ok(())
    }

    /// Adds the queue's rows, and empties it.
    pub fn add_queue(&mut self, queue: &mut Queue) -> Result<(), Overflow> {
        let mut values = queue.values.iter();
        let add = |_: &Key, rows: &mut u64, spreads: &mut [Spread]| {
            *rows += 1;
            spreads
                .iter_mut()
                .zip(&mut values)
                .try_for_each(|(total, &value)| total.add(value))
        };
        self.update(&queue.keys, |&key| key, add)?;
        queue.keys.clear();
        queue.values.clear();
        Ok(())
    }

    /// Adds the totals of some of `other`'s keys, each given with its place there.
    pub fn add_from(&mut self, other: &Self, keys: &mut [(Key, usize)]) -> Result<(), Overflow> {
        for ((text, _), place) in keys
            .iter_mut()
            .filter(|((text, _), _)| text.rank().is_none())
        {
            *text = self.rows.key(other.text_at(*place));
        }
        let add = |&(_, place): &(Key, usize), rows: &mut u64, spreads: &mut [Spread]| {
            rows.merge(other.rows[place])?;
            spreads
                .iter_mut()
                .zip(other.spreads(place))
                .try_for_each(|(total, &more)| total.merge(more))
        };
        self.update(keys, |&(key, _)| key, add)
    }

    /// Calls `add` with each item, and the rows and spreads of its key.
    #[inline(always)]
    fn update<T>(
        &mut self,
        items: &[T],
        key_of: impl Fn(&T) -> Key,
        mut add: impl FnMut(&T, &mut u64, &mut [Spread]) -> Result<(), Overflow>,
    ) -> Result<(), Overflow> {
        let Self {
            rows,
            spreads,
            columns,
        } = self;
        let spreads = std::cell::RefCell::new(spreads);
        let foresee = |place: usize| {
            spreads
                .borrow()
                .get(place.wrapping_mul(*columns))
                .map_or((), prefetch)
        };
        let mut outcome = Ok(());
        rows.places(items, key_of, foresee, |rows, item, place| {
            let mut spreads = spreads.borrow_mut();
            outcome = outcome.and(add(
                item,
                &mut rows[place],
                spreads_at(&mut spreads, place, *columns),
            ));
        });
        outcome
    }
}
