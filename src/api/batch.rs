//! Neighbouring rows of one table, for a map that takes many at a time.

use super::erased::UnusedRows;
use super::tables::Reads;
use super::{Either, Row, RowStatus, RunKey};
use anyhow::Result;
use std::ops::Range;

/// One or more neighbouring rows. A job cannot know where the input is cut into batches.
pub struct Batch<'a, R: Reads> {
    cells: R::Cells<'a>,
    places: Range<usize>,
}

impl<'a, R: Reads> Batch<'a, R> {
    /// `None` if the rows are none, or of another table.
    #[inline(always)]
    pub(super) fn of(rows: &crate::layers::input::Rows<'a>) -> Option<Self> {
        Some(Self {
            cells: R::cells(rows).filter(|_| !rows.is_empty())?,
            places: 0..rows.len(),
        })
    }

    pub(super) fn cells(&self) -> R::Cells<'a> {
        self.cells
    }

    /// What `part_of` makes of each row, in their order.
    #[inline(always)]
    pub fn map<T, F: Fn(Row<'a, R>) -> T + Clone>(
        self,
        part_of: F,
    ) -> impl Parts<T> + use<'a, R, T, F> {
        Mapped::<R, F> {
            cells: R::first(self.cells, self.places.end),
            places: self.places,
            part_of,
        }
    }

    /// Calls `map` with each row.
    #[inline(always)]
    pub fn each_row(
        self,
        mut map: impl FnMut(Row<'a, R>) -> Result<RowStatus>,
    ) -> Result<UnusedRows> {
        let mut unused_rows = UnusedRows::default();
        for place in self.places {
            unused_rows.count(map(R::row(self.cells, place))?, 1);
        }
        Ok(unused_rows)
    }

    /// Calls `map` with each run of rows that have one `key`. What it returns holds for them all.
    ///
    /// Files are often grouped, and a run is added up much faster than its rows are looked up one by one.
    /// A key may have many runs. Of several parts, put first the one that differs most often.
    #[inline(always)]
    pub fn each_run<K: RunKey>(
        self,
        key: impl Fn(Row<'a, R>) -> K,
        mut map: impl FnMut(K, Self) -> Result<RowStatus>,
    ) -> Result<UnusedRows> {
        let Self { cells, places } = self;
        let mut unused_rows = UnusedRows::default();
        let mut start = places.start;
        let mut next_key = key(R::row(cells, start));
        while start < places.end {
            let run_key = next_key;
            let mut end = start + 1;
            // Where keys are scattered, a run ends at once, and the call would not pay.
            if end < places.end {
                next_key = key(R::row(cells, end));
                if run_key.is_same(next_key) {
                    end = end_of_run::<R>(cells, end + 1..places.end, |row| {
                        run_key.is_same(key(row))
                    });
                    next_key = key(R::row(cells, end.min(places.end - 1)));
                }
            }
            let run = Self {
                cells,
                places: start..end,
            };
            unused_rows.count(map(run_key, run)?, end - start);
            start = end;
        }
        Ok(unused_rows)
    }
}

/// The first of `places` whose row does not `belong`, or else their end. It is a call, to have the registers to itself.
#[inline(never)]
fn end_of_run<'a, R: Reads>(
    cells: R::Cells<'a>,
    places: Range<usize>,
    belongs: impl Fn(Row<'a, R>) -> bool,
) -> usize {
    let cells = R::first(cells, places.end);
    for place in places.clone() {
        if !belongs(R::row(cells, place)) {
            return place;
        }
    }
    places.end
}

/// What a job makes of each row of a run. It can be read again, and from either end.
pub trait Parts<T>: ExactSizeIterator<Item = T> + DoubleEndedIterator + Clone {}

impl<T, I: ExactSizeIterator<Item = T> + DoubleEndedIterator + Clone> Parts<T> for I {}

/// The standard adapter would do, but for a call that it may leave in the loop of every row.
struct Mapped<'a, R: Reads, F> {
    cells: R::Cells<'a>,
    places: Range<usize>,
    part_of: F,
}

impl<R: Reads, F: Clone> Clone for Mapped<'_, R, F> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self {
            cells: self.cells,
            places: self.places.clone(),
            part_of: self.part_of.clone(),
        }
    }
}

impl<'a, R: Reads, T, F: Fn(Row<'a, R>) -> T> Iterator for Mapped<'a, R, F> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        let place = self.places.next()?;
        Some((self.part_of)(R::row(self.cells, place)))
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.places.size_hint()
    }
}

impl<'a, R: Reads, T, F: Fn(Row<'a, R>) -> T> DoubleEndedIterator for Mapped<'a, R, F> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<T> {
        let place = self.places.next_back()?;
        Some((self.part_of)(R::row(self.cells, place)))
    }
}

impl<'a, R: Reads, T, F: Fn(Row<'a, R>) -> T> ExactSizeIterator for Mapped<'a, R, F> {}

impl<'a, L: Reads, R: Reads> Batch<'a, Either<L, R>> {
    /// The same rows, as those of the one table that they are from.
    #[inline(always)]
    pub fn of_table(self) -> Either<Batch<'a, L>, Batch<'a, R>> {
        let places = self.places;
        match self.cells {
            Either::Left(cells) => Either::Left(Batch { cells, places }),
            Either::Right(cells) => Either::Right(Batch { cells, places }),
        }
    }
}
