//! A job's map: a function of one row, and the totals that it keeps between rows.

use crate::layers::exact::Merge;
use crate::layers::input::{Row, Rows};
use crate::layers::streaming::{ById, IdCounts, Out, Partners, Sums, Tally};
use anyhow::Result;

/// What a map did with a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Used,
    Filtered,
    /// It lacks a value in a column that was not declared as required.
    Missing,
}

/// How many rows were not used.
#[derive(Debug, Clone, Copy, Default)]
pub struct Fates {
    pub filtered: u64,
    pub missing: u64,
}

impl std::ops::AddAssign for Fates {
    fn add_assign(&mut self, other: Self) {
        self.filtered += other.filtered;
        self.missing += other.missing;
    }
}

/// One thread's map. Make one with [`each_row`] or [`totalling`].
pub trait Mapper: Send {
    fn map(&mut self, rows: &Rows, out: &mut Out) -> Result<Fates>;

    /// The bytes that `flush` would free.
    fn memory(&self) -> usize;

    /// Emits the totals so far, and forgets them.
    fn flush(&mut self, out: &mut Out) -> Result<()>;

    /// Another like it, for another thread.
    fn fork(&self) -> Box<dyn Mapper>;
}

/// What a map aggregates in.
pub trait Totals: Default + Send + 'static {
    fn memory(&self) -> usize;
}

impl Totals for () {
    fn memory(&self) -> usize {
        0
    }
}

impl Totals for IdCounts {
    fn memory(&self) -> usize {
        self.memory()
    }
}

impl Totals for Partners {
    fn memory(&self) -> usize {
        0
    }
}

impl<V: Send + 'static> Totals for Tally<V> {
    fn memory(&self) -> usize {
        self.memory()
    }
}

impl<V: Merge + Default + Copy + Send + 'static> Totals for Sums<V> {
    fn memory(&self) -> usize {
        self.memory()
    }
}

impl<V: Default + Send + 'static> Totals for ById<V> {
    fn memory(&self) -> usize {
        self.memory()
    }
}

/// A map that emits as it goes.
pub fn each_row(
    mut map: impl FnMut(Row, &mut Out) -> Result<Fate> + Clone + Send + 'static,
) -> Result<Box<dyn Mapper>> {
    totalling(
        #[inline(always)]
        move |row, (): &mut (), out| map(row, out),
        |(), _| Ok(()),
    )
}

/// A map that adds rows to totals. `emit` gets them at the end, and whenever memory is short.
pub fn totalling<T: Totals>(
    add: impl FnMut(Row, &mut T, &mut Out) -> Result<Fate> + Clone + Send + 'static,
    emit: impl Fn(&mut T, &mut Out) -> Result<()> + Clone + Send + 'static,
) -> Result<Box<dyn Mapper>> {
    Ok(Box::new(Totalling { totals: T::default(), add, emit }))
}

/// Aligned, or the totals of two threads could share a cache line.
#[repr(align(128))]
struct Totalling<T, A, E> {
    totals: T,
    add: A,
    emit: E,
}

impl<T, A, E> Mapper for Totalling<T, A, E>
where
    T: Totals,
    A: FnMut(Row, &mut T, &mut Out) -> Result<Fate> + Clone + Send + 'static,
    E: Fn(&mut T, &mut Out) -> Result<()> + Clone + Send + 'static,
{
    fn map(&mut self, rows: &Rows, out: &mut Out) -> Result<Fates> {
        let mut fates = Fates::default();
        for row in rows.iter() {
            match (self.add)(row, &mut self.totals, out)? {
                Fate::Used => {}
                Fate::Filtered => fates.filtered += 1,
                Fate::Missing => fates.missing += 1,
            }
        }
        Ok(fates)
    }

    fn memory(&self) -> usize {
        self.totals.memory()
    }

    fn flush(&mut self, out: &mut Out) -> Result<()> {
        (self.emit)(&mut std::mem::take(&mut self.totals), out)
    }

    fn fork(&self) -> Box<dyn Mapper> {
        Box::new(Self { totals: T::default(), add: self.add.clone(), emit: self.emit.clone() })
    }
}
