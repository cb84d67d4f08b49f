//! Lists in records. They stay as text until an item is asked for.

use super::{Field, Text, Writes};
use crate::layers::api::{Answer, Merge};
use crate::layers::streaming::{Each, Encode, Fields, Lane};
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

    /// Merges the first into the first of `totals`, and so on. `totals` grows to as many as there are.
    #[inline]
    pub fn merge_into(mut self, totals: &mut Vec<F>) -> Result<()>
    where
        F: for<'v> Field<Value<'v> = F> + Merge,
    {
        let mut position = 0;
        while let Some(item) = self.take_next()? {
            match totals.get_mut(position) {
                Some(total) => total.merge(item)?,
                None => totals.push(item),
            }
            position += 1;
        }
        Ok(())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_of_any_lengths_merge_position_by_position() {
        let mut totals = Vec::<u64>::new();
        for list in ["1\t2\t", "", "10\t20\t30\t", "100\t"] {
            let items = Items::<u64>::over(Fields(list.as_bytes()));
            items.merge_into(&mut totals).unwrap();
        }
        assert_eq!(totals, [111, 22, 30]);
    }
}
