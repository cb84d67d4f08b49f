//! Rows and spreads of values by a key, for few keys and for millions.

use super::{Short, Tally, Totals};

use crate::layers::exact::{Decimal, Mean, Merge, Overflow};
use crate::layers::input::scanner::prefetch;
use crate::layers::threads::lock;
use anyhow::Result;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

crate::record! {
    /// The count, sum and extremes of some values. The default is that of no values.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    #[repr(align(64))] // One cache line.
    pub struct Spread {
        count: u64,
        sum: Decimal,
        least: Decimal,
        greatest: Decimal,
    }
}

impl Spread {
    /// Of one value.
    #[inline(always)]
    pub fn of(value: Decimal) -> Self {
        Self { count: 1, sum: value, least: value, greatest: value }
    }

    /// The sum and the count; `None` without values, as for the extremes.
    pub fn mean(&self) -> Option<Mean> {
        (self.count > 0).then_some(Mean { sum: self.sum, count: self.count })
    }

    /// The least value.
    pub fn least(&self) -> Option<Decimal> {
        (self.count > 0).then_some(self.least)
    }

    /// The greatest value.
    pub fn greatest(&self) -> Option<Decimal> {
        (self.count > 0).then_some(self.greatest)
    }
}

impl Merge for Spread {
    #[inline(always)]
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        if self.count == 0 {
            *self = other;
        } else if other.count > 0 {
            self.count.merge(other.count)?;
            self.sum.merge(other.sum)?;
            self.least = self.least.min(other.least);
            self.greatest = self.greatest.max(other.greatest);
        }
        Ok(())
    }
}

/// For each key of a text and a number, its number of rows and a [`Spread`] for each of some columns.
///
/// A thread adds to a table that stays in its cache. When that is full, it goes into tables that all threads
/// share, so that a key takes memory once.
pub struct GroupTotals {
    recent: Part,
    /// The rows in `recent`.
    recent_rows: usize,
    /// For how many more fillings `recent` only lists rows, as searching it seldom found their keys.
    listing_rounds: usize,
    shared: Arc<Shared>,
    /// For each shared part, the places in `recent` that are on their way to it.
    leaving: Vec<Vec<Leaving>>,
}

#[derive(Clone, Copy)]
struct Leaving {
    key: (Short, i64),
    place: usize,
}

struct Shared {
    parts: Vec<Mutex<Part>>,
    bytes: AtomicUsize,
}

const RECENT_KEYS: usize = 4096;
const LISTING_ROUNDS: usize = 32;
const PARTS: usize = 16;

struct Part {
    rows: Tally<u64>,
    /// `columns` for each place in `rows`.
    spreads: Vec<Spread>,
    columns: usize,
}

impl Part {
    fn new(columns: usize) -> Self {
        Self { rows: Tally::default(), spreads: Vec::new(), columns }
    }

    fn memory(&self) -> usize {
        self.rows.memory() + size_of_val(&self.spreads[..])
    }

    #[inline(always)]
    fn spreads(&self, place: usize) -> &[Spread] {
        &self.spreads[place * self.columns..][..self.columns]
    }

    /// Adds the totals that `from` has at some places. Their keys are in this part's form.
    fn absorb(&mut self, from: &Self, places: &[Leaving]) -> Result<(), Overflow> {
        let Self { rows, spreads, columns } = self;
        // A key's slot, and then its totals, are loaded while earlier keys are added.
        const AHEAD: usize = 8;
        places.iter().take(2 * AHEAD).for_each(|soon| rows.foresee_slot(soon.key));
        for (turn, leaving) in places.iter().enumerate() {
            if let Some(later) = places.get(turn + 2 * AHEAD) {
                rows.foresee_slot(later.key);
            }
            if let Some(soon) = places.get(turn + AHEAD)
                && let Some(first) = spreads.get(rows.foresee_item(soon.key).wrapping_mul(*columns))
            {
                prefetch(first);
            }
            let place = rows.find(leaving.key.0, leaving.key.1);
            rows[place].merge(from.rows[leaving.place])?;
            if spreads.len() == place * *columns {
                spreads.extend_from_slice(from.spreads(leaving.place));
            } else {
                let mut pairs = spreads[place * *columns..].iter_mut().zip(from.spreads(leaving.place));
                pairs.try_for_each(|(total, more)| total.merge(*more))?;
            }
        }
        Ok(())
    }
}

impl GroupTotals {
    /// With a spread for each of so many columns.
    pub fn new(columns: usize) -> Self {
        let parts = (0..PARTS).map(|_| Mutex::new(Part::new(columns))).collect();
        Self::sharing(Arc::new(Shared { parts, bytes: AtomicUsize::new(0) }), columns)
    }

    fn sharing(shared: Arc<Shared>, columns: usize) -> Self {
        Self {
            recent: Part::new(columns),
            recent_rows: 0,
            listing_rounds: 0,
            shared,
            leaving: vec![Vec::new(); PARTS],
        }
    }

    /// Counts a row of a key, and returns the key's spreads, for the row's values to be merged into.
    #[inline(always)]
    pub fn add_row(&mut self, text: &[u8], number: i64) -> Result<&mut [Spread], Overflow> {
        if self.recent.rows.len() == RECENT_KEYS {
            self.share_recent()?;
        }
        let Part { rows, spreads, columns } = &mut self.recent;
        self.recent_rows += 1;
        let place =
            if self.listing_rounds > 0 { rows.append(text, number) } else { rows.entry_place(text, number) };
        rows[place] += 1;
        if spreads.len() == place * *columns {
            spreads.extend((0..*columns).map(|_| Spread::default()));
        }
        Ok(&mut spreads[place * *columns..][..*columns])
    }

    #[inline(never)]
    fn share_recent(&mut self) -> Result<(), Overflow> {
        for place in 0..self.recent.rows.len() {
            let key = self.recent.rows.key_at(place);
            let part = match key.0.rank() {
                Some(short) => hash_of((short, key.1)),
                None => hash_of((self.recent.rows.text(place), key.1)),
            };
            self.leaving[part % PARTS].push(Leaving { key, place });
        }
        for (part, places) in self.shared.parts.iter().zip(&mut self.leaving) {
            let mut part = lock(part);
            let before = part.memory();
            for long in places.iter_mut().filter(|leaving| leaving.key.0.rank().is_none()) {
                long.key.0 = part.rows.key(self.recent.rows.text(long.place));
            }
            part.absorb(&self.recent, places)?;
            self.shared.bytes.fetch_add(part.memory() - before, Relaxed);
            places.clear();
        }
        self.listing_rounds = match self.listing_rounds {
            0 if self.recent_rows < RECENT_KEYS * 5 / 4 => LISTING_ROUNDS,
            rounds => rounds.saturating_sub(1),
        };
        self.recent_rows = 0;
        self.recent.rows.clear();
        self.recent.spreads.clear();
        Ok(())
    }

    /// Hands over each key with its rows and spreads, and forgets them. A key may come again later.
    pub fn drain(&mut self, mut take: impl FnMut((&[u8], i64), u64, &[Spread]) -> Result<()>) -> Result<()> {
        self.share_recent()?;
        for shared in &self.shared.parts {
            let empty = Part::new(self.recent.columns);
            let unused = empty.memory();
            let part = std::mem::replace(&mut *lock(shared), empty);
            self.shared.bytes.fetch_sub(part.memory() - unused, Relaxed);
            for (place, (text, number, &rows)) in part.rows.iter().enumerate() {
                take((text, number), rows, part.spreads(place))?;
            }
        }
        Ok(())
    }
}

#[inline]
fn hash_of(key: impl std::hash::Hash) -> usize {
    std::hash::BuildHasher::hash_one(&foldhash::fast::FixedState::default(), key) as usize
}

impl Totals for GroupTotals {
    /// Its share of what all threads hold.
    fn memory(&self) -> usize {
        // One holder is the map that the threads' maps were copied from.
        let threads = Arc::strong_count(&self.shared).saturating_sub(1).max(1);
        self.recent.memory() + self.shared.bytes.load(Relaxed) / threads
    }

    fn empty(&self) -> Self {
        Self::sharing(self.shared.clone(), self.recent.columns)
    }
}
