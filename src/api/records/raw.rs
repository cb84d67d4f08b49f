//! Parts of records that stay as text, because they are only passed on or are written often.

use super::{Field, Writes, Written, read_all};
use crate::layers::streaming::{self, Encode, Fields};
use anyhow::Result;
use std::marker::PhantomData;

/// The [`Field`] for an `F` that a reduce may pass on without reading it. Write it with [`Encoded`].
pub struct Raw<F>(PhantomData<F>);

/// An `F` that has not been read. It can be written wherever an `F` can.
pub struct RawFields<'a, F> {
    fields: Fields<'a>,
    field: PhantomData<fn(F)>,
}

impl<'a, F: Field> RawFields<'a, F> {
    /// Its value.
    #[inline]
    pub fn read(&self) -> Result<F::Value<'a>> {
        read_all::<F>(self.fields)
    }

    /// Its value as `Same`, which has the same parts. With [`Text`](super::Text) for a `String`, nothing is copied.
    #[inline]
    pub fn read_as<Same: Field>(&self) -> Result<Same::Value<'a>> {
        read_all::<Same>(self.fields)
    }
}

impl<F: 'static> Field for Raw<F> {
    type Value<'a> = RawFields<'a, F>;
    const WIDTH: Option<usize> = None;

    #[inline(always)]
    fn read<'a>(fields: &mut Fields<'a>) -> Option<RawFields<'a, F>> {
        Some(RawFields {
            fields: std::mem::take(fields),
            field: PhantomData,
        })
    }
}

impl<F> Writes<F> for RawFields<'_, F> {
    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        self.fields.encode(out);
    }
}

impl<F> Writes<Raw<F>> for RawFields<'_, F> {
    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        self.fields.encode(out);
    }
}

/// An `F`, or with [`Answer`](crate::api::Answer) some columns, turned into text once so as to be written often.
pub struct Encoded<F> {
    encoded: streaming::Encoded,
    field: PhantomData<fn(F)>,
}

impl<F> Default for Encoded<F> {
    fn default() -> Self {
        Self {
            encoded: streaming::Encoded::default(),
            field: PhantomData,
        }
    }
}

impl<F> Clone for Encoded<F> {
    fn clone(&self) -> Self {
        Self {
            encoded: self.encoded.clone(),
            field: PhantomData,
        }
    }
}

impl<F> Encoded<F> {
    /// Holds `value`.
    pub fn of(value: impl Writes<F>) -> Self {
        let mut encoded = Self::default();
        encoded.set(value);
        encoded
    }

    /// Holds `value` from now on, in the same memory.
    #[inline(always)]
    pub fn set(&mut self, value: impl Writes<F>) -> &Self {
        self.encoded.set(Written::new(value));
        self
    }

    /// As the value of a [`Raw`].
    #[inline(always)]
    pub fn raw(&self) -> RawFields<'_, F> {
        RawFields {
            fields: self.encoded.fields(),
            field: PhantomData,
        }
    }
}

impl<F> Writes<F> for Encoded<F> {
    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        self.encoded.encode(out);
    }
}
