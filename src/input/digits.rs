//! Plain numbers, read a machine word at a time. Anything else is left to `numbers`.

use super::scanner::sixteen_places;
use crate::layers::exact::Decimal;

const ONES: u64 = u64::from_le_bytes([1; 8]);
const UNIT: u64 = Decimal::ONE.0 as u64;

/// The eight bytes at `start`, with each digit replaced by its value.
#[inline(always)]
fn values(bytes: &[u8], start: usize) -> Option<u64> {
    let word = bytes.get(start..start + 8)?.first_chunk()?;
    Some(u64::from_le_bytes(*word) ^ (ONES * u64::from(b'0')))
}

/// Zero if every byte is a digit's value; else its lowest set bit is in the first that is not.
#[inline(always)]
fn non_digits(values: u64) -> u64 {
    (values.wrapping_add(ONES * (127 - 9)) | values) & (ONES * 0x80)
}

#[inline(always)]
fn number(values: u64) -> u64 {
    let twos = (values.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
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
        9..=16 => short(bytes, start, length - 8)? * 100_000_000 + short(bytes, start + length - 8, 8)?,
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
    Some(Decimal((u128::from(whole) * u128::from(UNIT) + u128::from(fraction)) as i128))
}
