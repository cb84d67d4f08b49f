//! Parts of records that stay as text: lists, and values that are only passed on.

use super::{Field, Text, Writes, Written, read_all};
use crate::layers::api::Answer;
use crate::layers::streaming::{self, Each, Encode, Fields, Lane};
use anyhow::Result;
use bstr::BStr;
use std::marker::PhantomData;

/// The [`Field`] for any number of `F`. Write it with [`Each`]; it reads as [`Items`].
pub struct Many<F>(PhantomData<F>);

/// What is left of a [`Many`]. That of texts is an iterator.
pub struct Items<'a, F> {
    pub(crate) fields: Fields<'a>,
    item: PhantomData<fn(F)>,
}

impl<F> Clone for Items<'_, F> {
    fn clone(&self) -> Self {
        Self::over(self.fields)
    }
}

impl<'a, F> Items<'a, F> {
    #[inline(always)]
    pub(in crate::layers::api) fn over(fields: Fields<'a>) -> Self {
        Self {
            fields,
            item: PhantomData,
        }
    }

    /// Whether none is left.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.fields.0.is_empty()
    }
}

impl<'a, F: Field> Items<'a, F> {
    /// The next one.
    #[inline]
    pub fn take_next(&mut self) -> Result<Option<F::Value<'a>>> {
        let before = self.fields;
        if self.is_empty() {
            return Ok(None);
        }
        F::read(&mut self.fields)
            .map(Some)
            .ok_or_else(|| before.damaged())
    }
}

impl<'a> Iterator for Items<'a, Text> {
    type Item = &'a BStr;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a BStr> {
        Text::read(&mut self.fields)
    }
}

impl<F: Field> Field for Many<F> {
    type Value<'a> = Items<'a, F>;
    const WIDTH: Option<usize> = None;

    #[inline(always)]
    fn read<'a>(fields: &mut Fields<'a>) -> Option<Items<'a, F>> {
        const {
            assert!(
                matches!(F::WIDTH, Some(1..)),
                "the items of a Many have a fixed number of fields"
            )
        };
        Some(Items::over(std::mem::take(fields)))
    }
}

impl<F> Writes<Many<F>> for Items<'_, F> {
    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        self.fields.encode(out);
    }
}

/// Each text becomes a column.
impl Writes<Answer> for Items<'_, Text> {
    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        self.fields.encode(out);
    }
}

impl<F, I: Iterator<Item: Writes<F>> + Clone> Writes<Many<F>> for Each<I> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        self.0.clone().for_each(|item| item.write(out));
    }
}

impl<I: Iterator<Item: Writes<Answer>> + Clone> Writes<Answer> for Each<I> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        self.0.clone().for_each(|item| item.write(out));
    }
}

/// Texts that are gathered to be written as a [`Many`], whole or from some place on.
#[derive(Debug, Clone, Default)]
pub struct TextList {
    fields: Vec<u8>,
    length: usize,
    last_start: usize,
}

impl TextList {
    /// Empties it, and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.fields.clear();
        self.length = 0;
    }

    /// Adds a text at the end.
    #[inline(always)]
    pub fn push(&mut self, text: impl Writes<Text>) {
        self.last_start = self.fields.len();
        self.length += 1;
        text.write(&mut self.fields);
    }

    /// The text that was added last.
    #[inline(always)]
    pub fn last(&self) -> Option<&BStr> {
        (self.length > 0).then(|| BStr::new(&self.fields[self.last_start..self.fields.len() - 1]))
    }

    /// How many texts it has.
    #[inline]
    pub fn len(&self) -> usize {
        self.length
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// All of them, in order.
    #[inline]
    pub fn items(&self) -> Items<'_, Text> {
        Items::over(Fields(&self.fields))
    }

    /// Those that `lane` owns. `scratch` is working space.
    #[inline]
    pub fn owned_by<'a>(&'a self, lane: Lane, scratch: &'a mut Self) -> Items<'a, Text> {
        if lane == Lane::ONLY {
            return self.items();
        }
        scratch.clear();
        self.items()
            .filter(|text| lane.owns(text))
            .for_each(|text| scratch.push(text));
        scratch.items()
    }
}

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

/// An `F`, or with [`Answer`] some columns, turned into text once so as to be written often.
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

/// An id as a column of the answer. It is turned into text only when it changes, for input that is grouped by it.
#[derive(Clone, Default)]
pub struct IdColumn {
    id: Option<i64>,
    text: Encoded<Answer>,
}

impl IdColumn {
    /// The column for `id`.
    #[inline(always)]
    pub fn of(&mut self, id: i64) -> &Encoded<Answer> {
        if self.id.replace(id) != Some(id) {
            self.text.set(id);
        }
        &self.text
    }
}
