//! A map that gets untyped rows.

use super::{Fate, Fates, Mapper};
use crate::layers::api::words::WordCounts;
use crate::layers::api::{self, ById, Merge, Sums, Tally};
use crate::layers::input::{Row, Rows};
use crate::layers::streaming::Out;
use anyhow::Result;

pub trait Totals: Default + Send + 'static {
    fn memory(&self) -> usize;
}

macro_rules! totals {
    ($([$($bounds:tt)*] $type:ty;)*) => {$(
        impl<$($bounds)*> Totals for $type {
            fn memory(&self) -> usize {
                api::Totals::memory(self)
            }
        }
    )*};
}

totals! {
    [] ();
    [] WordCounts;
    [V: Send + 'static] Tally<V>;
    [V: Merge + Default + Copy + Send + 'static] Sums<V>;
    [V: Default + Send + 'static] ById<V>;
}

pub fn each_row(
    mut map: impl FnMut(Row, &mut Out) -> Result<Fate> + Clone + Send + 'static,
) -> Result<Box<dyn Mapper>> {
    totalling(move |row, (): &mut (), out| map(row, out), |(), _| Ok(()))
}

pub fn totalling<T: Totals>(
    add: impl FnMut(Row, &mut T, &mut Out) -> Result<Fate> + Clone + Send + 'static,
    emit: impl Fn(&mut T, &mut Out) -> Result<()> + Clone + Send + 'static,
) -> Result<Box<dyn Mapper>> {
    Ok(Box::new(Totalling {
        totals: T::default(),
        add,
        emit,
    }))
}

#[repr(align(128))]
struct Totalling<T, A, E> {
    totals: T,
    add: A,
    emit: E,
}

impl<T: Totals, A, E> Mapper for Totalling<T, A, E>
where
    A: FnMut(Row, &mut T, &mut Out) -> Result<Fate> + Clone + Send + 'static,
    E: Fn(&mut T, &mut Out) -> Result<()> + Clone + Send + 'static,
{
    fn map(&mut self, rows: &Rows, out: &mut Out) -> Result<Fates> {
        let mut fates = Fates::default();
        for row in rows.iter() {
            fates.count((self.add)(row, &mut self.totals, out)?, 1);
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
        Box::new(Self {
            totals: T::default(),
            add: self.add.clone(),
            emit: self.emit.clone(),
        })
    }
}
