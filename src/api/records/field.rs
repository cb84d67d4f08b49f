//! The types that a record is made of, and the values that can be written as each.

use crate::layers::api::{Answer, Either, Merge, Overflow};
use crate::layers::exact::{Decimal, Fraction, Mean};
use crate::layers::streaming::{Decode, Descending, Encode, Fields, Float, Sorted};
use anyhow::Result;
use ethnum::I256;
use std::marker::PhantomData;

/// A type that a record's key or value may have.
///
/// | Type | Reads as | Note |
/// |---|---|---|
/// | [`Text`](super::Text), `String` | `&BStr`, `String` | |
/// | `u64`, `i64`, `bool`, [`Decimal`], [`Mean`] | itself | as a key it sorts as text, which suits only years |
/// | [`Sorted`], [`Descending`] | itself | a number that sorts as one |
/// | [`Ranked`](super::Ranked) | the same of values | a place in a top list |
/// | `()`, tuples, arrays, [`record!`](crate::record), [`variants!`](crate::variants) | the same of values | |
/// | [`Numbers`](super::Numbers) | a [`NumberList`](super::NumberList) | many numbers in few bytes |
/// | `Option` | an `Option` | of a single field |
/// | [`Many`](super::Many), [`Raw`](super::Raw), [`Either`] | see each | only as a record's last part |
///
/// There is no float: sums of floats depend on their order.
pub trait Field: 'static {
    /// What a reduce gets.
    type Value<'a>;

    /// How many tab-separated fields it takes, if that is always the same.
    #[doc(hidden)]
    const WIDTH: Option<usize>;

    #[doc(hidden)]
    fn read<'a>(fields: &mut Fields<'a>) -> Option<Self::Value<'a>>;
}

/// A value that can be emitted as the [`Field`] `F`, or printed where `F` is [`Answer`].
///
/// Every field's own value can, and so can a reference to it. Any text can be a [`Text`](super::Text).
/// What can be printed is text, integers, [`Decimal`], [`Float`], [`Date`](crate::api::Date),
/// [`List`](crate::api::List), a tuple of those, or an `Option`, whose `None` is `\N`.
#[diagnostic::on_unimplemented(message = "`{Self}` cannot be written as `{F}`")]
pub trait Writes<F> {
    #[doc(hidden)]
    fn write(&self, out: &mut Vec<u8>);
}

impl<T: Writes<F> + ?Sized, F> Writes<F> for &T {
    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        (**self).write(out);
    }
}

/// A value for the untyped layer, to be written as `F`.
pub struct Written<T, F>(T, PhantomData<F>);

impl<T, F> Written<T, F> {
    #[inline(always)]
    pub fn new(value: T) -> Self {
        Self(value, PhantomData)
    }
}

impl<T: Writes<F>, F> Encode for Written<T, F> {
    #[inline(always)]
    fn encode(&self, out: &mut Vec<u8>) {
        self.0.write(out);
    }
}

#[inline(always)]
pub fn read_all<F: Field>(fields: Fields<'_>) -> Result<F::Value<'_>> {
    let mut rest = fields;
    F::read(&mut rest)
        .filter(|_| rest.0.is_empty())
        .ok_or_else(|| fields.damaged())
}

/// Only the last part may vary in width, as nothing marks where it ends.
pub const fn sum_of_widths(widths: &[Option<usize>]) -> Option<usize> {
    match widths {
        [] => Some(0),
        [last] => *last,
        [Some(first), rest @ ..] => match sum_of_widths(rest) {
            Some(rest) => Some(*first + rest),
            None => None,
        },
        [None, ..] => panic!("only a record's last part can be Many, Raw, Either or variants"),
    }
}

macro_rules! writes {
    ($field:ty: $($type:ty),*) => {$(
        impl Writes<$field> for $type {
            #[inline(always)]
            fn write(&self, out: &mut Vec<u8>) {
                self.encode(out);
            }
        }
    )*};
}

macro_rules! fields {
    ($width:literal: $($type:ty),*) => {$(
        impl Field for $type {
            type Value<'a> = Self;
            const WIDTH: Option<usize> = Some($width);

            #[inline(always)]
            fn read(fields: &mut Fields) -> Option<Self> {
                Self::decode(fields)
            }
        }

        writes!($type: $type);
    )*};
}

fields!(0: ());
fields!(1: u64, i64, Decimal);
fields!(1: Sorted<u64>, Sorted<i64>, Sorted<i128>, Sorted<Decimal>);
fields!(1: Descending<u64>, Descending<i64>, Descending<i128>, Descending<Decimal>);
fields!(2: Mean);
writes!(Answer: u64, i64, usize, I256, Decimal, Float<f64>, Float<Decimal>, Float<Fraction>);

impl Field for bool {
    type Value<'a> = Self;
    const WIDTH: Option<usize> = Some(1);

    #[inline]
    fn read(fields: &mut Fields) -> Option<Self> {
        u64::decode(fields)
            .filter(|&number| number < 2)
            .map(|number| number == 1)
    }
}

impl Writes<bool> for bool {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        u64::from(*self).encode(out);
    }
}

const ABSENT: &[u8] = b"\\N\t";

impl<F: Field> Field for Option<F> {
    type Value<'a> = Option<F::Value<'a>>;
    const WIDTH: Option<usize> = Some(1);

    #[inline]
    fn read<'a>(fields: &mut Fields<'a>) -> Option<Self::Value<'a>> {
        const {
            assert!(
                matches!(F::WIDTH, Some(1)),
                "an Option in a record holds a single field"
            )
        };
        let Some(rest) = fields.0.strip_prefix(ABSENT) else {
            return F::read(fields).map(Some);
        };
        fields.0 = rest;
        Some(None)
    }
}

#[inline(always)]
fn write_option<F>(value: &Option<impl Writes<F>>, out: &mut Vec<u8>) {
    match value {
        Some(value) => value.write(out),
        None => out.extend_from_slice(ABSENT),
    }
}

impl<T: Writes<F>, F> Writes<Option<F>> for Option<T> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        write_option(self, out);
    }
}

impl<T: Writes<Answer>> Writes<Answer> for Option<T> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        write_option(self, out);
    }
}

impl<const N: usize> Field for [u64; N] {
    type Value<'a> = Self;
    const WIDTH: Option<usize> = Some(N);

    fn read(fields: &mut Fields) -> Option<Self> {
        let mut numbers = [0; N];
        for number in &mut numbers {
            *number = u64::decode(fields)?;
        }
        Some(numbers)
    }
}

impl<const N: usize> Writes<[u64; N]> for [u64; N] {
    fn write(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|number| number.encode(out));
    }
}

macro_rules! tuples {
    ($(($($type:ident $field:ident $index:tt),*))*) => {$(
        impl<$($field: Field),*> Field for ($($field,)*) {
            type Value<'a> = ($($field::Value<'a>,)*);
            const WIDTH: Option<usize> = sum_of_widths(&[$($field::WIDTH),*]);

            #[inline(always)]
            fn read<'a>(fields: &mut Fields<'a>) -> Option<Self::Value<'a>> {
                let _checked = const { Self::WIDTH };
                Some(($($field::read(fields)?,)*))
            }
        }

        impl<$($type: Writes<$field>, $field),*> Writes<($($field,)*)> for ($($type,)*) {
            #[inline(always)]
            fn write(&self, out: &mut Vec<u8>) {
                $(self.$index.write(out);)*
            }
        }

        impl<$($type: Writes<Answer>),*> Writes<Answer> for ($($type,)*) {
            #[inline(always)]
            fn write(&self, out: &mut Vec<u8>) {
                $(self.$index.write(out);)*
            }
        }
    )*};
}

tuples! {
    (A S 0, B T 1)
    (A S 0, B T 1, C U 2)
    (A S 0, B T 1, C U 2, D V 3)
    (A S 0, B T 1, C U 2, D V 3, E W 4)
    (A S 0, B T 1, C U 2, D V 3, E W 4, F X 5)
    (A S 0, B T 1, C U 2, D V 3, E W 4, F X 5, G Y 6)
    (A S 0, B T 1, C U 2, D V 3, E W 4, F X 5, G Y 6, H Z 7)
}

impl<L: Field, R: Field> Field for Either<L, R> {
    type Value<'a> = Either<L::Value<'a>, R::Value<'a>>;
    const WIDTH: Option<usize> = None;

    fn read<'a>(fields: &mut Fields<'a>) -> Option<Self::Value<'a>> {
        let left_width = const {
            match (L::WIDTH, R::WIDTH) {
                (Some(left), Some(right)) if left != right => left,
                _ => panic!(
                    "the two sides of an Either in a record need different numbers of fields"
                ),
            }
        };
        let ahead = *fields;
        let is_left = ahead.take(left_width + 1).count() == left_width;
        if is_left {
            L::read(fields).map(Either::Left)
        } else {
            R::read(fields).map(Either::Right)
        }
    }
}

impl<A: Writes<L>, B: Writes<R>, L, R> Writes<Either<L, R>> for Either<A, B> {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Left(value) => value.write(out),
            Self::Right(value) => value.write(out),
        }
    }
}

/// Values of one side are merged. Between the two sides, the left one wins.
impl<L: Merge, R: Merge> Merge for Either<L, R> {
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        match (&mut *self, other) {
            (Self::Left(own), Self::Left(other)) => own.merge(other)?,
            (Self::Right(own), Self::Right(other)) => own.merge(other)?,
            (Self::Left(_), Self::Right(_)) => {}
            (Self::Right(_), left) => *self = left,
        }
        Ok(())
    }
}
