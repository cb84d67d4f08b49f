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
        let chain =
            |sum: u128, part: Self| XxHash3_128::oneshot([sum, part.0].map(u128::to_le_bytes).as_flattened());
        Self(parts.fold(0, chain))
    }
}

/// One thread's additions to some numbered sets.
pub struct Fingerprints<'a> {
    out: Out<'a>,
    /// Most repeats are caught here and never sorted.
    recent: Vec<u128>,
}

const FIRST_SET: u8 = b'0';

impl<'a> Fingerprints<'a> {
    pub fn new(sorter: &'a Sorter) -> Self {
        Self { out: Out::new(sorter), recent: vec![u128::MAX; 1 << 16] }
    }

    #[inline]
    pub fn add(&mut self, set: usize, value: Fingerprint) -> Result<()> {
        let (member, slots) = (value.0 >> 8 | (set as u128) << 120, self.recent.len());
        if std::mem::replace(&mut self.recent[(member as usize ^ set) & (slots - 1)], member) == member {
            return Ok(());
        }
        // Six bits to a byte, as a key must hold no tab. The first byte is the set.
        let key: [u8; 21] = std::array::from_fn(|at| FIRST_SET + (member >> (120 - 6 * at) & 63) as u8);
        self.out.emit(&key[..], ())
    }

    pub fn finish(&mut self) -> Result<()> {
        self.out.finish()
    }
}

/// The size of each set.
pub fn count(sorted: &SortedRuns, sets: usize) -> Result<Vec<u64>> {
    let (mut sizes, mut last, mut stream) = (vec![0; sets], Vec::new(), sorted.stream(None, None));
    while let Some(record) = stream.advance()? {
        if record.key() != last {
            record.key().clone_into(&mut last);
            sizes[usize::from(last[0] - FIRST_SET)] += 1;
        }
    }
    Ok(sizes)
}
