//! Counts distinct values in bounded memory, by sorting their fingerprints.
//!
//! A fingerprint keeps 120 bits, so the chance of any clash among a billion values is below 1e-18.

use crate::layers::input::{Cell, Time};
use crate::layers::streaming::{Out, SortedRuns, Sorter, Stream};
use anyhow::Result;
use twox_hash::XxHash3_128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fingerprint(u128);

impl Fingerprint {
    pub const MISSING: Self = Self(0);

    #[inline]
    pub fn of(cell: Cell) -> Self {
        let number = match cell {
            Cell::Missing => return Self::MISSING,
            Cell::Text(text) => return Self(XxHash3_128::oneshot(text)),
            Cell::Integer(value) | Cell::Time(Time(value)) => value.into(),
            Cell::Date(day) => day.code().into(),
            Cell::Decimal(value) => value.0,
        };
        Self(XxHash3_128::oneshot(&number.to_le_bytes()))
    }

    #[inline]
    pub fn of_all(parts: impl Iterator<Item = Self>) -> Self {
        let chain = |sum: u128, part: Self| {
            XxHash3_128::oneshot([sum, part.0].map(u128::to_le_bytes).as_flattened())
        };
        Self(parts.fold(0, chain))
    }
}

/// One thread's additions to some numbered sets.
pub struct Fingerprints<'a> {
    out: Out<'a>,
    /// Most repeats are caught here and never sorted.
    recent: Vec<u128>,
}

/// A key has six bits to a byte, as it must hold no tab. The first bytes are the set.
const ZERO: u8 = b'0';
const SET_BYTES: usize = 3;

impl<'a> Fingerprints<'a> {
    pub fn new(sorter: &'a Sorter) -> Self {
        Self {
            out: Out::new(sorter),
            recent: vec![u128::MAX; 1 << 16],
        }
    }

    #[inline]
    pub fn add(&mut self, set: usize, value: Fingerprint) -> Result<()> {
        let member = value.0 ^ set as u128;
        let slots = self.recent.len();
        if std::mem::replace(&mut self.recent[member as usize & (slots - 1)], member) == member {
            return Ok(());
        }
        let key: [u8; SET_BYTES + 20] = std::array::from_fn(|at| match at.checked_sub(SET_BYTES) {
            None => ZERO + (set >> (6 * at) & 63) as u8,
            Some(at) => ZERO + (value.0 >> (6 * at) & 63) as u8,
        });
        self.out.emit(&key[..], ())
    }

    pub fn finish(&mut self) -> Result<()> {
        self.out.finish()
    }
}

/// The size of each set.
pub fn count(sorted: &SortedRuns, sets: usize) -> Result<Vec<u64>> {
    let mut sizes = vec![0; sets];
    let mut last = Vec::new();
    let mut stream = sorted.stream(None, None);
    while let Some(record) = stream.advance()? {
        if record.key() != last {
            record.key().clone_into(&mut last);
            sizes[last[..SET_BYTES]
                .iter()
                .rfold(0, |set, byte| set << 6 | usize::from(byte - ZERO))] += 1;
        }
    }
    Ok(sizes)
}
