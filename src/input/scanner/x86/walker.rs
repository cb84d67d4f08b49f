//! Hands a kernel the fields of one column, with their bounds checked once for all rows.

use crate::layers::input::scanner::ColumnFields;
use std::arch::x86_64::__m128i;
use std::mem::MaybeUninit;
use std::ops::Range;

/// No kernel reads further than this past a field's start.
const REACH: usize = 32;

/// Walks a column. While it has rows left, `REACH` bytes can be read from the field's start.
pub struct Walker<'a> {
    bytes: &'a [u8],
    /// The present field's start; the next field's follows it.
    pair: *const u32,
    width: usize,
    pub separator: usize,
    rows: usize,
}

impl<'a> Walker<'a> {
    /// Leaves out the last rows if they are too near the end of the bytes.
    pub fn new(column: ColumnFields<'a>, rows: Range<usize>) -> Option<Self> {
        let ColumnFields {
            bytes,
            starts,
            width,
            field,
            separator,
            ..
        } = column;
        // A row past the last would wrap around in the sums below.
        let whole_rows = starts.len().checked_sub(1)? / width;
        let rows = rows.start.min(whole_rows)..rows.end.min(whole_rows);
        // The starts ascend, so the last row's end bounds every field before it.
        let end = (rows.start + 1..=rows.end)
            .rfind(|&end| starts[end * width] as usize + REACH <= bytes.len())?;
        let pair = starts[rows.start * width + field..].as_ptr();
        Some(Self {
            bytes,
            pair,
            width,
            separator: separator?,
            rows: end - rows.start,
        })
    }

    /// Fills `out` by `N` rows at a time until `read` declines, and returns how many it filled.
    #[inline(always)]
    pub fn push<T, const N: usize>(
        &mut self,
        out: &mut Vec<T>,
        mut read: impl FnMut([Field; N]) -> Option<[T; N]>,
    ) -> usize {
        out.reserve(self.rows);
        let mut done = 0;
        for slots in out.spare_capacity_mut()[..self.rows].as_chunks_mut::<N>().0 {
            let fields = std::array::from_fn(|ahead| {
                // SAFETY: there is one slot for each row that `new` checked, so the pair is in `starts`.
                let [start, next] =
                    unsafe { self.pair.add(ahead * self.width).cast::<[u32; 2]>().read() };
                Field {
                    start: self.bytes.as_ptr().wrapping_add(start as usize),
                    extent: next - start,
                }
            });
            let Some(values) = read(fields) else { break };
            *slots = values.map(MaybeUninit::new);
            self.pair = self.pair.wrapping_add(N * self.width);
            done += N;
        }
        // SAFETY: the loop has written that many slots.
        unsafe { out.set_len(out.len() + done) };
        self.rows -= done;
        done
    }
}

/// A field with `REACH` readable bytes from its start.
#[derive(Clone, Copy)]
pub struct Field {
    start: *const u8,
    /// Its length with its separator.
    pub extent: u32,
}

impl Field {
    /// Where it starts in `bytes`, which are the walker's.
    #[inline(always)]
    pub fn offset_in(self, bytes: &[u8]) -> usize {
        self.start.addr() - bytes.as_ptr().addr()
    }

    #[inline(always)]
    pub fn eight(self) -> i64 {
        // SAFETY: within `REACH`.
        unsafe { self.start.cast::<i64>().read_unaligned() }
    }

    #[inline(always)]
    pub fn sixteen<const FROM: usize>(self) -> __m128i {
        const { assert!(FROM + 16 <= REACH) };
        // SAFETY: within `REACH`.
        unsafe { self.start.add(FROM).cast::<__m128i>().read_unaligned() }
    }
}
