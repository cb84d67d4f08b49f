//! Values as the tab-separated fields of a record.
//!
//! A record is the same text in memory, on disk and between processes. Every field is written
//! with a tab after it.

use crate::layers::exact::digits::{self, read_whole};
use crate::layers::exact::{Decimal, Mean};
use crate::layers::input::scanner::position_in_sixteen;
use anyhow::{Result, anyhow};
use bstr::ByteSlice;
use ethnum::I256;

pub trait Encode {
    /// Appends zero or more fields, each followed by a tab.
    fn encode(&self, out: &mut Vec<u8>);
}

pub trait Decode<'a>: Sized {
    /// Takes the fields that `encode` wrote.
    fn decode(fields: &mut Fields<'a>) -> Option<Self>;
}

/// Fields that have not been decoded. As the last member of a tuple, it takes all that are left.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    /// Decodes all the fields.
    #[inline]
    pub fn read<T: Decode<'a>>(self) -> Result<T> {
        let mut rest = self;
        T::decode(&mut rest)
            .filter(|_| rest.0.is_empty())
            .ok_or_else(|| self.damaged())
    }

    /// Decodes the next fields, if any are left.
    #[inline]
    pub fn read_next<T: Decode<'a>>(&mut self) -> Result<Option<T>> {
        let before = *self;
        if before.0.is_empty() {
            return Ok(None);
        }
        T::decode(self).map(Some).ok_or_else(|| before.damaged())
    }

    #[cold]
    pub fn damaged(self) -> anyhow::Error {
        let shown: String = self.0.chars().take(60).collect();
        anyhow!(
            "a record is damaged at {shown:?}; the reducer reads only what this job's mapper writes"
        )
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = &'a [u8];

    #[inline(always)]
    fn next(&mut self) -> Option<&'a [u8]> {
        let end = find_tab(self.0)?;
        let field = &self.0[..end];
        self.0 = &self.0[end + 1..];
        Some(field)
    }
}

/// Most fields are short, and found without a call.
#[inline(always)]
fn find_tab(bytes: &[u8]) -> Option<usize> {
    let Some(head) = bytes.first_chunk() else {
        return find_tab_in_few(bytes);
    };
    match position_in_sixteen(head, b'\t') {
        16 => bytes[16..].find_byte(b'\t').map(|at| at + 16),
        at => Some(at),
    }
}

/// For fewer than sixteen bytes.
#[inline(always)]
fn find_tab_in_few(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let Some((first, last)) = bytes.first_chunk().zip(bytes.last_chunk()) else {
        return bytes.iter().position(|&byte| byte == b'\t');
    };
    // Of the bytes that are zero, the lowest is the first to borrow.
    let place = |word: &[u8; 8]| {
        let word = u64::from_le_bytes(*word) ^ (ONES * u64::from(b'\t'));
        (word.wrapping_sub(ONES) & !word & (ONES << 7)).trailing_zeros() as usize / 8
    };
    let found = std::hint::select_unpredictable(
        place(first) < 8,
        place(first),
        bytes.len() - 8 + place(last),
    );
    (found < bytes.len()).then_some(found)
}

impl Encode for Fields<'_> {
    #[inline]
    fn encode(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.0);
    }
}

impl<'a> Decode<'a> for Fields<'a> {
    #[inline]
    fn decode(fields: &mut Fields<'a>) -> Option<Self> {
        Some(std::mem::take(fields))
    }
}

/// Text, which must hold no tab or line break. Text from the input layer never does.
impl Encode for [u8] {
    #[inline]
    fn encode(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self);
        out.push(b'\t');
    }
}

impl<'a> Decode<'a> for &'a [u8] {
    #[inline]
    fn decode(fields: &mut Fields<'a>) -> Option<Self> {
        fields.next()
    }
}

impl Encode for Vec<u8> {
    fn encode(&self, out: &mut Vec<u8>) {
        self[..].encode(out);
    }
}

impl Decode<'_> for Vec<u8> {
    fn decode(fields: &mut Fields) -> Option<Self> {
        fields.next().map(Vec::from)
    }
}

impl Encode for str {
    fn encode(&self, out: &mut Vec<u8>) {
        self.as_bytes().encode(out);
    }
}

impl<T: Encode + ?Sized> Encode for &T {
    #[inline]
    fn encode(&self, out: &mut Vec<u8>) {
        (**self).encode(out);
    }
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Encode for $type {
            #[inline]
            fn encode(&self, out: &mut Vec<u8>) {
                match *self {
                    0..10 => out.extend_from_slice(&[b'0' + *self as u8, b'\t']),
                    _ => itoa::Buffer::new().format(*self).encode(out),
                }
            }
        }
    )*};
}

integers!(u64, i64, usize);

#[inline]
fn unsigned(digits: &[u8]) -> Option<u64> {
    if (1..=19).contains(&digits.len()) {
        return read_whole(digits);
    }
    let (zeros, digits) = digits.split_last_chunk::<20>()?;
    if zeros.iter().any(|&digit| digit != b'0') {
        return None;
    }
    let (high, low) = digits.split_at(4);
    read_whole(high)?
        .checked_mul(10u64.pow(16))?
        .checked_add(read_whole(low)?)
}

impl Fields<'_> {
    /// Takes a field of up to seven digits, without a branch on how many they are.
    #[inline(always)]
    fn short_unsigned(&mut self) -> Option<u64> {
        let word = *self.0.first_chunk()?;
        let values = digits::values(word);
        let length = digits::non_digits(values).trailing_zeros() as usize / 8;
        if length == 0 || word.get(length) != Some(&b'\t') {
            return None;
        }
        self.0 = &self.0[length + 1..];
        Some(digits::number(values << (64 - 8 * length)))
    }
}

#[inline(never)]
fn any_unsigned(fields: &mut Fields) -> Option<u64> {
    unsigned(fields.next()?)
}

impl Decode<'_> for u64 {
    #[inline(always)]
    fn decode(fields: &mut Fields) -> Option<Self> {
        match *fields.0 {
            [digit @ b'0'..=b'9', b'\t'] => {
                fields.0 = &[];
                Some((digit - b'0').into())
            }
            _ => fields.short_unsigned().or_else(|| any_unsigned(fields)),
        }
    }
}

impl Decode<'_> for i64 {
    #[inline]
    fn decode(fields: &mut Fields) -> Option<Self> {
        if let Some(short) = fields.short_unsigned() {
            return Some(short as i64);
        }
        match fields.next()? {
            [b'-', digits @ ..] => 0i64.checked_sub_unsigned(unsigned(digits)?),
            digits => unsigned(digits)?.try_into().ok(),
        }
    }
}

impl Encode for I256 {
    fn encode(&self, out: &mut Vec<u8>) {
        self.to_string().as_str().encode(out);
    }
}

impl Encode for Decimal {
    #[inline]
    fn encode(&self, out: &mut Vec<u8>) {
        self.write(out);
        out.push(b'\t');
    }
}

impl Decode<'_> for Decimal {
    #[inline]
    fn decode(fields: &mut Fields) -> Option<Self> {
        Self::read(fields.next()?)
    }
}

const ABSENT: &[u8] = b"\\N\t";

/// For a value of one field.
impl<T: Encode> Encode for Option<T> {
    #[inline]
    fn encode(&self, out: &mut Vec<u8>) {
        match self {
            Some(value) => value.encode(out),
            None => out.extend_from_slice(ABSENT),
        }
    }
}

impl<'a, T: Decode<'a>> Decode<'a> for Option<T> {
    fn decode(fields: &mut Fields<'a>) -> Option<Self> {
        let Some(rest) = fields.0.strip_prefix(ABSENT) else {
            return T::decode(fields).map(Some);
        };
        fields.0 = rest;
        Some(None)
    }
}

macro_rules! tuples {
    ($(($($type:ident $index:tt),*))*) => {$(
        impl<$($type: Encode),*> Encode for ($($type,)*) {
            #[inline(always)]
            fn encode(&self, _out: &mut Vec<u8>) {
                $(self.$index.encode(_out);)*
            }
        }

        impl<'a, $($type: Decode<'a>),*> Decode<'a> for ($($type,)*) {
            #[inline(always)]
            fn decode(_fields: &mut Fields<'a>) -> Option<Self> {
                Some(($($type::decode(_fields)?,)*))
            }
        }
    )*};
}

tuples! {
    ()
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
}

impl Encode for Mean {
    #[inline]
    fn encode(&self, out: &mut Vec<u8>) {
        (self.sum, self.count).encode(out);
    }
}

impl Decode<'_> for Mean {
    #[inline]
    fn decode(fields: &mut Fields) -> Option<Self> {
        Some(Self {
            sum: Decimal::decode(fields)?,
            count: u64::decode(fields)?,
        })
    }
}

/// Writes every item of an iterator, one after another.
#[derive(Debug, Clone, Copy)]
pub struct Each<I>(pub I);

impl<I: Iterator<Item: Encode> + Clone> Encode for Each<I> {
    #[inline]
    fn encode(&self, out: &mut Vec<u8>) {
        self.0.clone().for_each(|item| item.encode(out));
    }
}

/// Fields that are encoded once and written often. Short ones are copied without a branch.
#[derive(Debug, Clone, Default)]
pub struct Encoded {
    /// Padded to at least `PADDED` bytes.
    bytes: Vec<u8>,
    length: usize,
}

impl Encoded {
    const PADDED: usize = 32;

    pub fn of(value: impl Encode) -> Self {
        let mut encoded = Self::default();
        encoded.set(value);
        encoded
    }

    #[inline(always)]
    pub fn set(&mut self, value: impl Encode) {
        self.bytes.clear();
        value.encode(&mut self.bytes);
        self.length = self.bytes.len();
        self.bytes.extend_from_slice(&[0; Self::PADDED]);
    }

    #[inline(always)]
    pub(crate) fn fields(&self) -> Fields<'_> {
        Fields(&self.bytes[..self.length])
    }
}

impl Encode for Encoded {
    #[inline(always)]
    fn encode(&self, out: &mut Vec<u8>) {
        match self.bytes.first_chunk::<{ Self::PADDED }>() {
            Some(padded) if self.length <= Self::PADDED => {
                let end = out.len() + self.length;
                out.extend_from_slice(padded);
                out.truncate(end);
            }
            _ => out.extend_from_slice(&self.bytes[..self.length]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_tab_is_found_at_every_length() {
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..20_000 {
            let bytes = Vec::from_iter(
                (0..random.usize(..24)).map(|_| b"\taaa\x08\x89\n\0\xff1"[random.usize(..10)]),
            );
            assert_eq!(
                find_tab(&bytes),
                bytes.iter().position(|&byte| byte == b'\t'),
                "{bytes:?}"
            );
        }
    }

    #[test]
    fn a_count_is_read_the_same_with_or_without_more_fields() {
        let odd = [
            "",
            "-1",
            "1x",
            "1 ",
            "007",
            "\u{e9}",
            "18446744073709551615",
            "18446744073709551616",
            "99999999999999999999",
            "100000000000000000000",
            "0000018446744073709551615",
        ]
        .map(String::from);
        for text in (0..20)
            .map(|zeros| (10u64.pow(zeros) - 1).to_string())
            .chain(odd)
        {
            let record = format!("{text}\tand another\t");
            let mut fields = Fields(record.as_bytes());
            assert_eq!(u64::decode(&mut fields), text.parse().ok(), "{text}");
            assert_eq!(fields.next(), Some(&b"and another"[..]));
        }
    }
}
