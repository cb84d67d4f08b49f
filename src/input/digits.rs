//! Plain numbers, read a machine word at a time. Anything else is left to `numbers`.

use super::scanner::sixteen_places;
use crate::layers::exact::Decimal;
use crate::layers::exact::digits::{self, non_digits, number};

const UNIT: u64 = Decimal::ONE.0 as u64;

/// The eight bytes at `start`, with each digit replaced by its value.
#[inline(always)]
fn values(bytes: &[u8], start: usize) -> Option<u64> {
    bytes
        .get(start..start + 8)?
        .first_chunk()
        .copied()
        .map(digits::values)
}

/// One to eight digits.
#[inline(always)]
fn short(bytes: &[u8], start: usize, length: usize) -> Option<u64> {
    let values = values(bytes, start)? << (64 - 8 * length);
    (non_digits(values) == 0).then(|| number(values))
}

/// The field of `length` bytes at `start`, if it is 1 to 16 digits.
#[inline(always)]
pub fn whole(bytes: &[u8], start: usize, length: usize) -> Option<i64> {
    let value = match length {
        1..=8 => short(bytes, start, length)?,
        9..=16 => {
            short(bytes, start, length - 8)? * 100_000_000 + short(bytes, start + length - 8, 8)?
        }
        _ => return None,
    };
    Some(value as i64)
}

/// The field of `length` bytes at `start`, if it is up to 7 digits, a point and up to 16 more.
#[inline(always)]
pub fn decimal(bytes: &[u8], start: usize, length: usize) -> Option<Decimal> {
    let field: &[u8; 24] = bytes.get(start..start + 24)?.first_chunk()?;
    let first = values(field, 0)?;
    let point = non_digits(first).trailing_zeros() as usize / 8;
    if point >= length.min(8) {
        return whole(bytes, start, length).map(Decimal::whole);
    }
    let places = length - point - 1;
    if point == 0 || field[point] != b'.' || places > 16 {
        return None;
    }
    let whole = number(first << (64 - 8 * point));
    let fraction = sixteen_places(field[point + 1..].first_chunk()?, places)? * 100;
    Some(Decimal(
        (u128::from(whole) * u128::from(UNIT) + u128::from(fraction)) as i128,
    ))
}
