//! Neighbouring rows of one table, for a map that takes many at a time.

use super::erased::UnusedRows;
use super::tables::Reads;
use super::{Either, Row, RowStatus};
use anyhow::Result;
use bstr::BStr;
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
    pub fn map<T, F: Fn(Row<'a, R>) -> T>(
        self,
        part_of: F,
    ) -> impl ExactSizeIterator<Item = T> + use<'a, R, T, F> {
        Mapped {
            batch: self,
            part_of,
        }
    }

    /// Calls `map` with each row.
    #[inline(always)]
    pub fn each_row(
        self,
        mut map: impl FnMut(Row<'a, R>) -> Result<RowStatus>,
    ) -> Result<UnusedRows> {
        let mut unused = UnusedRows::default();
        for place in self.places {
            unused.count(map(R::row(self.cells, place))?, 1);
        }
        Ok(unused)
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
        let mut unused = UnusedRows::default();
        let mut start = places.start;
        let mut next = key(R::row(cells, start));
        while start < places.end {
            let shared = next;
            let mut end = start + 1;
            while end < places.end {
                next = key(R::row(cells, end));
                if !shared.is_same(next) {
                    break;
                }
                end += 1;
            }
            // The compiler sees from this that no row of the run needs a check.
            let run = Self {
                cells,
                places: start..end.min(places.end),
            };
            unused.count(map(shared, run)?, end - start);
            start = end;
        }
        Ok(unused)
    }
}

/// The standard adapter would do, but for a call that it may leave in the loop of every row.
struct Mapped<'a, R: Reads, F> {
    batch: Batch<'a, R>,
    part_of: F,
}

impl<'a, R: Reads, T, F: Fn(Row<'a, R>) -> T> Iterator for Mapped<'a, R, F> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        let place = self.batch.places.next()?;
        Some((self.part_of)(R::row(self.batch.cells, place)))
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.batch.places.size_hint()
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

/// What [`Batch::each_run`] can compare rows by: a whole number, a text, or a pair of those.
pub trait RunKey: Copy {
    #[doc(hidden)]
    fn is_same(self, other: Self) -> bool;
}

impl RunKey for i64 {
    #[inline(always)]
    fn is_same(self, other: Self) -> bool {
        self == other
    }
}

impl RunKey for &BStr {
    #[inline(always)]
    fn is_same(self, other: Self) -> bool {
        // Cells from one entry of a Parquet dictionary are the very same bytes.
        self.len() == other.len()
            && (self.as_ptr() == other.as_ptr() || are_same_bytes(self, other))
    }
}

impl<A: RunKey, B: RunKey> RunKey for (A, B) {
    #[inline(always)]
    fn is_same(self, other: Self) -> bool {
        self.0.is_same(other.0) && self.1.is_same(other.1)
    }
}

/// For texts of one length. Short ones are compared by their two ends, without a call.
#[inline(always)]
fn are_same_bytes(one: &[u8], other: &[u8]) -> bool {
    #[inline(always)]
    fn have_same_ends<const N: usize>(one: &[u8], other: &[u8]) -> bool {
        one.first_chunk::<N>() == other.first_chunk() && one.last_chunk::<N>() == other.last_chunk()
    }
    match one.len() {
        2..=4 => have_same_ends::<2>(one, other),
        5..=8 => have_same_ends::<4>(one, other),
        9..=16 => have_same_ends::<8>(one, other),
        0..=1 => one.first() == other.first(),
        _ => one == other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_are_the_same_just_if_their_bytes_are() {
        for length in 0..40 {
            let text = vec![b'a'; length];
            let is_same = |other: &[u8]| BStr::new(&text).is_same(BStr::new(other));
            assert!(is_same(&text) && is_same(&text.clone()));
            for at in 0..length {
                let mut other = text.clone();
                other[at] = b'b';
                assert!(!is_same(&other) && !is_same(&text[..at]));
            }
        }
    }
}
