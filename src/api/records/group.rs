//! The records of one key, as a reduce gets them.

use super::{Field, Raw, RawFields, read_all};
use crate::layers::exact::Merge;
use crate::layers::streaming::{self, Fields, Lane};
use anyhow::{Context, Result};
use std::marker::PhantomData;

/// The records of one key, as a stream of `F`. It has at least one, and need not fit in memory.
pub struct Group<'a, 's, F> {
    untyped: &'a mut streaming::Group<'s>,
    lane: Lane,
    field: PhantomData<fn(F)>,
}

impl<'a, 's, F: Field> Group<'a, 's, F> {
    #[inline(always)]
    pub(in crate::layers::api) fn new(untyped: &'a mut streaming::Group<'s>, lane: Lane) -> Self {
        Self {
            untyped,
            lane,
            field: PhantomData,
        }
    }

    /// The next record. What it borrows lasts until the next call.
    #[inline(always)]
    pub fn take(&mut self) -> Result<Option<F::Value<'_>>> {
        self.lane
            .take::<Fields>(self.untyped)?
            .map(read_all::<F>)
            .transpose()
    }

    /// As [`Self::take`], without reading the record.
    #[inline(always)]
    pub fn take_raw(&mut self) -> Result<Option<RawFields<'_, F>>> {
        self.lane
            .take::<Fields>(self.untyped)?
            .map(read_all::<Raw<F>>)
            .transpose()
    }

    /// Merges all the records that are left, of which there must be one.
    pub fn merged(&mut self) -> Result<F>
    where
        F: for<'v> Field<Value<'v> = F> + Merge,
    {
        let mut total: F = self
            .take()?
            .context("a reduce merged a group that it had already taken")?;
        while let Some(value) = self.take()? {
            total.merge(value)?;
        }
        Ok(total)
    }
}
