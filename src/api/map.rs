//! A job's map: a function of one row, and the totals that it keeps between rows.

use super::chosen::{ChosenRows, ChosenTable};
use super::erased::{ErasedMapper, StartMap, UnusedRows};
use super::tables::{Reads, TableList};
use super::{Batch, Opt, Options, Out, Row, Totals};
use crate::layers::input::Rows;
use crate::layers::streaming;
use anyhow::Result;
use std::marker::PhantomData;

/// What a map did with a row. Every row is accounted for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowStatus {
    /// It counts towards the answer.
    Used,
    /// The job passes over it on purpose.
    Filtered,
    /// It lacks a value that the job needs after all. The user is told how many such rows there were.
    Missing,
}

/// What a job's map is set up with: it reads `R` and emits `Next`.
pub struct MapTask<'a, R, Next> {
    /// Those that the user gave.
    pub options: &'a Options,
    types: PhantomData<fn(R, Next)>,
}

/// A map that is ready to run. Only a [`MapTask`] makes one.
pub struct Mapper(pub(super) Box<dyn ErasedMapper>);

/// A job's map, for [`super::Draft::map`].
pub struct Map<R, Next> {
    pub(super) tables: &'static TableList,
    start: fn(MapTask<R, Next>) -> Result<Mapper>,
}

impl<R: Reads, Next> Map<R, Next> {
    /// `start` reads the options, once in each process.
    pub const fn new(start: fn(MapTask<R, Next>) -> Result<Mapper>) -> Self {
        Self {
            tables: R::TABLES,
            start,
        }
    }
}

impl<Next> Map<ChosenRows, Next> {
    /// Reads these columns. Without any, it stands for the job in help texts.
    pub fn of(self, table: &ChosenTable) -> Self {
        Self {
            tables: table.declare(),
            ..self
        }
    }
}

impl<R, Next> StartMap for Map<R, Next> {
    fn start(&self, options: &Options) -> Result<Box<dyn ErasedMapper>> {
        Ok((self.start)(MapTask::new(options))?.0)
    }
}

impl<'a, R, Next> MapTask<'a, R, Next> {
    pub(super) fn new(options: &'a Options) -> Self {
        Self {
            options,
            types: PhantomData,
        }
    }

    /// An option that filters rows. Plain records have been filtered, so for them it has no default.
    pub fn filter<T>(&self, option: &Opt<T>) -> Result<Option<T>> {
        if self.options.are_for_plain_records() {
            self.options.given(option)
        } else {
            self.options.get(option).map(Some)
        }
    }
}

impl<R: Reads, Next: 'static> MapTask<'_, R, Next> {
    /// A map that emits as it goes. Each thread gets a copy of it.
    pub fn each_row(
        self,
        mut map: impl FnMut(Row<'_, R>, &mut Out<Next>) -> Result<RowStatus> + Clone + Send + 'static,
    ) -> Result<Mapper> {
        self.totalling(
            (),
            #[inline(always)]
            move |row, (), out| map(row, out),
            |(), _| Ok(()),
        )
    }

    /// As [`Self::each_row`], with many rows at a time.
    pub fn each_batch(
        self,
        mut map: impl FnMut(Batch<'_, R>, &mut Out<Next>) -> Result<UnusedRows> + Clone + Send + 'static,
    ) -> Result<Mapper> {
        self.totalling_batches((), move |batch, (), out| map(batch, out), |(), _| Ok(()))
    }

    /// A map that adds rows to `totals`, which begin empty. It is the faster way where keys repeat.
    ///
    /// `emit` gets the totals at the end, and whenever memory is short, so a key can be emitted many times.
    ///
    /// ```
    /// use millrace::api::*;
    ///
    /// fn map(task: MapTask<Line, Grouped<Text, u64>>) -> Result<Mapper> {
    ///     task.totalling(
    ///         Tally::<u64>::default(),
    ///         |line, counts, _| {
    ///             *counts.entry(line.as_bytes(), TEXT_ONLY) += 1;
    ///             Ok(RowStatus::Used)
    ///         },
    ///         |counts, out| {
    ///             for (line, _, count) in counts.iter() {
    ///                 out.emit(line, count)?;
    ///             }
    ///             Ok(())
    ///         },
    ///     )
    /// }
    /// ```
    pub fn totalling<T: Totals>(
        self,
        totals: T,
        mut add: impl FnMut(Row<'_, R>, &mut T, &mut Out<Next>) -> Result<RowStatus>
        + Clone
        + Send
        + 'static,
        emit: impl Fn(&mut T, &mut Out<Next>) -> Result<()> + Clone + Send + 'static,
    ) -> Result<Mapper> {
        self.totalling_batches(
            totals,
            move |batch, totals, out| {
                batch.each_row(
                    #[inline(always)]
                    |row| add(row, totals, out),
                )
            },
            emit,
        )
    }

    /// As [`Self::totalling`], with many rows at a time.
    ///
    /// ```
    /// use millrace::api::*;
    ///
    /// table! { Orders("orders") { Shop: Integer = "shop", Amount: Decimal = "amount" } }
    /// row! { struct Sale { shop: Shop, amount: Amount } }
    ///
    /// fn map(task: MapTask<Sale, Grouped<i64, Mean>>) -> Result<Mapper> {
    ///     task.totalling_batches(
    ///         IdMeans::default(),
    ///         |sales, means, _| {
    ///             sales.each_run(|sale| sale.shop, |shop, sales| {
    ///                 means.add_all(shop, sales.map(|sale| sale.amount))?;
    ///                 Ok(RowStatus::Used)
    ///             })
    ///         },
    ///         |means, out| {
    ///             for (shop, mean) in means.iter() {
    ///                 out.emit(shop, mean)?;
    ///             }
    ///             Ok(())
    ///         },
    ///     )
    /// }
    /// ```
    pub fn totalling_batches<T: Totals>(
        self,
        totals: T,
        add: impl FnMut(Batch<'_, R>, &mut T, &mut Out<Next>) -> Result<UnusedRows>
        + Clone
        + Send
        + 'static,
        emit: impl Fn(&mut T, &mut Out<Next>) -> Result<()> + Clone + Send + 'static,
    ) -> Result<Mapper> {
        Ok(Mapper(Box::new(Totalling {
            totals,
            add,
            emit,
            types: self.types,
        })))
    }
}

/// Aligned, or the totals of two threads could share a cache line.
#[repr(align(128))]
struct Totalling<R, Next, T, A, E> {
    totals: T,
    add: A,
    emit: E,
    types: PhantomData<fn(R, Next)>,
}

impl<R: Reads, Next: 'static, T: Totals, A, E> ErasedMapper for Totalling<R, Next, T, A, E>
where
    A: FnMut(Batch<'_, R>, &mut T, &mut Out<Next>) -> Result<UnusedRows> + Clone + Send + 'static,
    E: Fn(&mut T, &mut Out<Next>) -> Result<()> + Clone + Send + 'static,
{
    fn map(&mut self, rows: &Rows, out: &mut streaming::Out) -> Result<UnusedRows> {
        let Some(batch) = Batch::of(rows) else {
            return Ok(UnusedRows::default());
        };
        (self.add)(batch, &mut self.totals, &mut Out::new(out))
    }

    fn memory(&self) -> usize {
        self.totals.memory()
    }

    fn flush(&mut self, out: &mut streaming::Out) -> Result<()> {
        let empty = self.totals.empty();
        (self.emit)(
            &mut std::mem::replace(&mut self.totals, empty),
            &mut Out::new(out),
        )
    }

    fn fork(&self) -> Box<dyn ErasedMapper> {
        let totals = self.totals.empty();
        Box::new(Self {
            totals,
            add: self.add.clone(),
            emit: self.emit.clone(),
            types: PhantomData,
        })
    }
}
