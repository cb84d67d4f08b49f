//! Lists of numbers in few bytes, for records that carry a value of every row.
//!
//! A list is two fields: its length, and its items one after another. A number takes a character for
//! every five bits, the lowest first, and its last character is from a range of its own.

use super::{Field, Writes};
use crate::layers::api::totals::ONES;
use crate::layers::exact::Decimal;
use crate::layers::streaming::{Decode, Encode, Fields};
use anyhow::Result;
use std::marker::PhantomData;

/// The first of 32 characters each. Neither range has a space or a backslash.
const LAST: u8 = b'!';
const MORE: u8 = b'_';

/// Up to eight characters are made side by side in a word, without a branch on how many they are.
#[inline(always)]
fn write_bits(bits: u64, out: &mut Vec<u8>) {
    if bits >> 40 != 0 {
        return write_one_by_one(bits, out);
    }
    // Each step moves the upper half of every part away, until each five bits have a byte.
    let halves = bits & 0xf_ffff | (bits & 0xff_fff0_0000) << 12;
    let quarters = halves & 0x0000_03ff_0000_03ff | (halves & 0x000f_fc00_000f_fc00) << 6;
    let digits = quarters & 0x001f_001f_001f_001f | (quarters & 0x03e0_03e0_03e0_03e0) << 3;
    let last = (digits | 1).ilog2() / 8;
    let characters = digits + ONES * u64::from(MORE) - (u64::from(MORE - LAST) << (8 * last));
    let end = out.len() + last as usize + 1;
    out.extend_from_slice(&characters.to_le_bytes());
    out.truncate(end);
}

#[inline(never)]
fn write_one_by_one(mut bits: u64, out: &mut Vec<u8>) {
    while bits >= 32 {
        out.push(MORE + (bits % 32) as u8);
        bits /= 32;
    }
    out.push(LAST + bits as u8);
}

#[inline(always)]
fn read_bits(text: &mut &[u8]) -> Option<u64> {
    let mut bits = 0;
    for shift in (0..u64::BITS).step_by(5) {
        let character = *text.split_off_first()?;
        match character.wrapping_sub(MORE) {
            digit @ ..32 => bits |= u64::from(digit) << shift,
            _ => {
                let digit = character.checked_sub(LAST).filter(|&digit| digit < 32)?;
                return Some(bits | u64::from(digit) << shift);
            }
        }
    }
    None
}

/// An item of [`Numbers`]: an `i64`, a [`Decimal`], or a tuple of two or three.
pub trait Number: Copy + Send + 'static {
    /// What the next item is written against.
    #[doc(hidden)]
    type Previous: Default + Send;

    #[doc(hidden)]
    fn pack(self, previous: &mut Self::Previous, out: &mut Vec<u8>);

    #[doc(hidden)]
    fn unpack(previous: &mut Self::Previous, text: &mut &[u8]) -> Option<Self>;
}

/// Its step from the one before, with the sign in the lowest bit, since ids often come in order.
impl Number for i64 {
    type Previous = i64;

    #[inline(always)]
    fn pack(self, previous: &mut i64, out: &mut Vec<u8>) {
        let step = self.wrapping_sub(std::mem::replace(previous, self));
        write_bits((step << 1 ^ step >> 63) as u64, out);
    }

    #[inline(always)]
    fn unpack(previous: &mut i64, text: &mut &[u8]) -> Option<Self> {
        let bits = read_bits(text)?;
        *previous = previous.wrapping_add((bits >> 1) as i64 ^ -((bits & 1) as i64));
        Some(*previous)
    }
}

/// 0.1, in the units of a [`Decimal`].
pub const TENTH: i128 = Decimal::ONE.0 / 10;
/// Both halves of the value follow.
const IN_FULL: u64 = 3;

/// Scores are mostly halves or tenths, which the lowest bits, 0 or 01, tell apart.
impl Number for Decimal {
    type Previous = ();

    #[inline(always)]
    fn pack(self, (): &mut (), out: &mut Vec<u8>) {
        match self.tenths() {
            Some(tenths) if tenths % 5 == 0 => write_bits((tenths / 5) << 1, out),
            Some(tenths) => write_bits(tenths << 2 | 1, out),
            None => [IN_FULL, (self.0 >> 64) as u64, self.0 as u64]
                .into_iter()
                .for_each(|bits| write_bits(bits, out)),
        }
    }

    #[inline(always)]
    fn unpack((): &mut (), text: &mut &[u8]) -> Option<Self> {
        Some(Self(match read_bits(text)? {
            IN_FULL => i128::from(read_bits(text)?) << 64 | i128::from(read_bits(text)?),
            halves if halves % 2 == 0 => i128::from(halves >> 1) * (5 * TENTH),
            tenths => i128::from(tenths >> 2) * TENTH,
        }))
    }
}

macro_rules! tuples {
    ($(($($type:ident $index:tt),*))*) => {$(
        impl<$($type: Number),*> Number for ($($type,)*) {
            type Previous = ($($type::Previous,)*);

            #[inline(always)]
            fn pack(self, previous: &mut Self::Previous, out: &mut Vec<u8>) {
                $(self.$index.pack(&mut previous.$index, out);)*
            }

            #[inline(always)]
            fn unpack(previous: &mut Self::Previous, text: &mut &[u8]) -> Option<Self> {
                Some(($($type::unpack(&mut previous.$index, text)?,)*))
            }
        }
    )*};
}

tuples! { (A 0, B 1) (A 0, B 1, C 2) }

/// The [`Field`] for a list of `T`. [`ListsById`](crate::api::ListsById) makes such lists.
pub struct Numbers<T>(PhantomData<T>);

/// The value of a [`Numbers`].
#[derive(Clone, Copy)]
pub struct NumberList<'a, T> {
    length: u64,
    text: &'a [u8],
    item: PhantomData<fn(T)>,
}

impl<'a, T: Number> NumberList<'a, T> {
    /// `text` is what [`Number::pack`] made of `length` items.
    pub(in crate::layers::api) fn new(length: u64, text: &'a [u8]) -> Self {
        Self {
            length,
            text,
            item: PhantomData,
        }
    }

    /// How many items it has, which takes no reading.
    pub fn count(self) -> u64 {
        self.length
    }

    /// Calls `take` with each item, until that fails.
    #[inline(always)]
    pub fn try_for_each(self, mut take: impl FnMut(T) -> Result<()>) -> Result<()> {
        let damaged = || Fields(self.text).damaged();
        let mut previous = T::Previous::default();
        let mut rest = self.text;
        for _ in 0..self.length {
            take(T::unpack(&mut previous, &mut rest).ok_or_else(damaged)?)?;
        }
        if rest.is_empty() {
            Ok(())
        } else {
            Err(damaged())
        }
    }
}

impl<T: Number> Field for Numbers<T> {
    type Value<'a> = NumberList<'a, T>;
    const WIDTH: Option<usize> = Some(2);

    #[inline]
    fn read<'a>(fields: &mut Fields<'a>) -> Option<NumberList<'a, T>> {
        Some(NumberList::new(u64::decode(fields)?, fields.next()?))
    }
}

impl<T> Writes<Numbers<T>> for NumberList<'_, T> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        (self.length, self.text).encode(out);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Item = (i64, Decimal);

    fn unpacked(length: u64, text: &[u8]) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        NumberList::new(length, text).try_for_each(|item| {
            items.push(item);
            Ok(())
        })?;
        Ok(items)
    }

    #[test]
    fn numbers_of_every_size_read_back_from_printable_text() {
        let mut random = fastrand::Rng::with_seed(14);
        let mut items = vec![
            (i64::MIN, Decimal(i128::MIN)),
            (i64::MAX, Decimal(i128::MAX)),
            (0, Decimal::ZERO),
        ];
        for _ in 0..5000 {
            let decimal = if random.bool() {
                random.i128(-9..400) * TENTH
            } else {
                random.i128(..) >> random.u32(..128)
            };
            items.push((random.i64(..) >> random.u32(..64), Decimal(decimal)));
        }
        let mut previous = Default::default();
        let mut text = Vec::new();
        items
            .iter()
            .for_each(|item| item.pack(&mut previous, &mut text));
        assert!(
            text.iter()
                .all(|&byte| byte.is_ascii_graphic() && byte != b'\\')
        );
        assert_eq!(unpacked(items.len() as u64, &text).unwrap(), items);
    }

    #[test]
    fn a_word_of_characters_is_those_written_one_by_one() {
        let mut random = fastrand::Rng::with_seed(5);
        let edges = (0..64).flat_map(|shift| [1 << shift, (1 << shift) - 1]);
        for bits in edges.chain((0..5000).map(|_| random.u64(..) >> random.u32(..64))) {
            let mut fast = Vec::new();
            let mut plain = Vec::new();
            write_bits(bits, &mut fast);
            write_one_by_one(bits, &mut plain);
            assert_eq!(fast, plain, "{bits}");
        }
    }

    #[test]
    fn a_damaged_list_is_refused() {
        assert_eq!(
            unpacked(2, b"/3#1").unwrap(),
            [(7, Decimal(45 * TENTH)), (8, Decimal::whole(4))]
        );
        for (length, text) in [
            (1, "/3#1"),
            (3, "/3#1"),
            (2, "/3#_"),
            (2, "/3A1"),
            (1, "_____________!!"),
        ] {
            assert!(
                unpacked(length, text.as_bytes()).is_err(),
                "{length} {text}"
            );
        }
    }
}
