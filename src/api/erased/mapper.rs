//! A map that takes a batch of rows at a time.

use super::HeldRows;
use crate::layers::api::{Options, RowStatus};
use crate::layers::input::Rows;
use crate::layers::streaming::Out;
use anyhow::{Result, bail};

/// How many rows of a batch were not used. The default says that all were.
#[derive(Debug, Clone, Copy, Default)]
pub struct UnusedRows {
    /// See [`RowStatus::Filtered`].
    pub filtered: u64,
    /// See [`RowStatus::Missing`].
    pub missing: u64,
}

impl UnusedRows {
    #[inline(always)]
    pub(crate) fn count(&mut self, status: RowStatus, rows: usize) {
        match status {
            RowStatus::Used => {}
            RowStatus::Filtered => self.filtered += rows as u64,
            RowStatus::Missing => self.missing += rows as u64,
        }
    }
}

impl std::ops::AddAssign for UnusedRows {
    fn add_assign(&mut self, other: Self) {
        self.filtered += other.filtered;
        self.missing += other.missing;
    }
}

/// One thread's map.
pub trait ErasedMapper: Send {
    fn map(&mut self, rows: &Rows, out: &mut Out) -> Result<UnusedRows>;

    /// The bytes that `flush` would free.
    fn memory(&self) -> usize;

    /// Emits the totals so far, and forgets them.
    fn flush(&mut self, out: &mut Out) -> Result<()>;

    /// Another like it, for another thread.
    fn fork(&self) -> Box<dyn ErasedMapper>;
}

pub trait StartMap: Sync {
    fn start(&self, options: &Options) -> Result<Box<dyn ErasedMapper>>;
}

/// That of a draft, which no runner gets.
impl StartMap for () {
    fn start(&self, _: &Options) -> Result<Box<dyn ErasedMapper>> {
        bail!("the job has no map")
    }
}

pub trait StartSideMap: Sync {
    fn start(&self, options: &Options, held: &HeldRows) -> Result<Box<dyn ErasedMapper>>;
}
