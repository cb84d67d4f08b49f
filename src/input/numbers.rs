//! Numbers as people write them: signs, exponents, grouped thousands and decimal commas.

use super::settings::{DecimalMark, Delimiter};
use crate::layers::exact::Decimal;
use bstr::ByteSlice;

/// Why a cell cannot be read, and the way out if an option gives one.
pub type Fault = &'static str;

const NOT_A_NUMBER: Fault = "is not a number";
const TOO_LARGE: Fault = "is too large for exact sums (the limit is 1e20)";
const UNCERTAIN_MARK: Fault = "has a mark that could be decimal or group thousands; say which with --decimal point or --decimal comma";

/// What is known about how a column's numbers are written.
#[derive(Debug, Clone, Copy)]
pub struct Notation {
    pub mark: Option<DecimalMark>,
    pub delimiter: Delimiter,
    /// Whether the column holds counts or money, where three decimals are unlikely.
    pub usually_whole: bool,
}

impl Notation {
    /// Numbers in options and in typed files.
    pub const PLAIN: Self = Self {
        mark: Some(DecimalMark::Point),
        delimiter: Delimiter::COMMA,
        usually_whole: false,
    };

    /// Whether `1.500` is certainly one and a half.
    pub fn point_is_decimal(self) -> bool {
        match self.mark {
            Some(mark) => mark == DecimalMark::Point,
            None => !(self.usually_whole && self.delimiter == Delimiter::SEMICOLON),
        }
    }

    /// The byte that is the decimal mark in `number`, which has neither sign nor exponent.
    fn mark_in(self, number: &[u8]) -> Result<u8, Fault> {
        match self.mark {
            Some(DecimalMark::Point) => return Ok(b'.'),
            Some(DecimalMark::Comma) => return Ok(b','),
            None => {}
        }
        let Some(last) = number.rfind_byteset(b".,") else {
            return Ok(b'.');
        };
        let (mark, other) = if number[last] == b'.' {
            (b'.', b',')
        } else {
            (b',', b'.')
        };
        if number.contains(&other) {
            return Ok(mark);
        }
        if number[..last].contains(&mark) {
            return Ok(other);
        }
        let could_group = number.len() - last == 4 && (1..=3).contains(&last) && number[0] != b'0';
        match (mark, could_group, self.delimiter) {
            (b'.', true, _) if !self.point_is_decimal() => Err(UNCERTAIN_MARK),
            (b'.', ..) => Ok(b'.'),
            (_, true, Delimiter::COMMA) => Ok(b'.'),
            // Reading this one as a decimal would leave the file's `8,125` misread as thousands.
            (_, false, Delimiter::COMMA) => Err("has a decimal comma; add --decimal comma"),
            (_, false, _) => Ok(b','),
            (_, true, Delimiter::SEMICOLON) if !self.usually_whole => Ok(b','),
            (_, true, delimiter) if delimiter != Delimiter::SEMICOLON && self.usually_whole => {
                Ok(b'.')
            }
            _ => Err(UNCERTAIN_MARK),
        }
    }
}

/// Whether a trimmed number or date cell says that it has no value.
pub fn is_missing(cell: &[u8]) -> bool {
    let spellings = [
        "", "\\N", "null", "NA", "NaN", "N/A", "#N/A", "<NA>", "NaT", "None",
    ];
    spellings
        .iter()
        .any(|spelling| cell.eq_ignore_ascii_case(spelling.as_bytes()))
}

/// Reads a trimmed cell, rounding past the 18th decimal place.
pub fn decimal(cell: &[u8], notation: Notation) -> Result<Decimal, Fault> {
    let minus = cell
        .strip_prefix(b"-")
        .or_else(|| cell.strip_prefix("\u{2212}".as_bytes()));
    let unsigned = minus.or_else(|| cell.strip_prefix(b"+")).unwrap_or(cell);
    let (number, exponent) = match unsigned.find_byteset(b"eE") {
        Some(at) => (&unsigned[..at], exponent(&unsigned[at + 1..])?),
        None => (unsigned, 0),
    };
    if !number.iter().any(u8::is_ascii_digit) || number.iter().any(u8::is_ascii_alphabetic) {
        return Err(NOT_A_NUMBER);
    }
    let mark = notation.mark_in(number)?;
    let (whole, fraction) = number.split_once_str(&[mark]).unwrap_or((number, b""));
    if !is_grouped(whole) || !fraction.iter().all(u8::is_ascii_digit) {
        return Err(NOT_A_NUMBER);
    }
    let digits = whole.iter().filter(|byte| byte.is_ascii_digit());
    let kept = digits.clone().count() as i64 + exponent + i64::from(Decimal::PLACES);
    let size = scaled(digits.chain(fraction).map(|byte| byte - b'0'), kept)?;
    Ok(Decimal(if minus.is_some() { -size } else { size }))
}

/// Reads a trimmed cell whose value is whole, such as `5`, `5.0` or `3e2`.
pub fn integer(cell: &[u8], notation: Notation) -> Result<i64, Fault> {
    const OUT_OF_RANGE: Fault =
        "is too large for exact sums (the limit for whole numbers is 9.2e18)";
    let value = decimal(cell, notation).map_err(|fault| {
        if fault == TOO_LARGE {
            OUT_OF_RANGE
        } else {
            fault
        }
    })?;
    if value.0 % Decimal::ONE.0 != 0 {
        return Err("is not a whole number");
    }
    let whole = i64::try_from(value.0 / Decimal::ONE.0).ok();
    whole.filter(|&whole| whole != i64::MIN).ok_or(OUT_OF_RANGE)
}

fn exponent(text: &[u8]) -> Result<i64, Fault> {
    let digits = text
        .strip_prefix(b"-")
        .or_else(|| text.strip_prefix(b"+"))
        .unwrap_or(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(NOT_A_NUMBER);
    }
    let size = digits.iter().fold(0, |sum, byte| {
        (sum * 10 + i64::from(byte - b'0')).min(1 << 40)
    });
    Ok(if text[0] == b'-' { -size } else { size })
}

/// Whether `whole` is digits: alone, in threes with one separator throughout, or as India groups them.
fn is_grouped(whole: &[u8]) -> bool {
    let Some(first) = whole.iter().position(|byte| !byte.is_ascii_digit()) else {
        return true;
    };
    let separators = [",", ".", " ", "'", "\u{a0}", "\u{202f}", "\u{2019}"].map(str::as_bytes);
    let separator = separators
        .into_iter()
        .chain([&b"\xa0"[..]])
        .find(|it| whole[first..].starts_with(it));
    let is_three = |group: &[u8]| group.len() == 3 && group.iter().all(u8::is_ascii_digit);
    let is_in_threes =
        separator.is_some_and(|separator| whole.split_str(separator).skip(1).all(is_three));
    whole[0] != b'0'
        && ((1..=3).contains(&first) && is_in_threes
            || (1..=2).contains(&first) && is_in_lakhs(whole))
}

/// `12,34,567`: a last group of three, and twos before it.
fn is_in_lakhs(whole: &[u8]) -> bool {
    let is_in_place = |(place, byte): (usize, &u8)| match place > 0 && place % 3 == 0 {
        true => *byte == b',',
        false => byte.is_ascii_digit(),
    };
    whole.iter().rev().enumerate().all(is_in_place)
}

/// The integer made of the first `kept` digits, padded with zeros and rounded by the rest.
fn scaled(digits: impl Iterator<Item = u8>, kept: i64) -> Result<i128, Fault> {
    const LIMIT: i128 = 10i128.pow(38);
    let mut size = 0i128;
    let mut taken = 0;
    let mut round_up = false;
    let mut inexact = false;
    for (place, digit) in (0..).zip(digits) {
        if place >= kept {
            round_up |= place == kept && digit >= 5;
            inexact |= digit != 0;
        } else if size >= LIMIT / 10 {
            return Err(TOO_LARGE);
        } else {
            size = size * 10 + i128::from(digit);
            taken += 1;
        }
    }
    if size != 0 && kept > taken {
        let padding = u32::try_from(kept - taken)
            .ok()
            .and_then(|zeros| 10i128.checked_pow(zeros));
        size = padding
            .and_then(|padding| size.checked_mul(padding))
            .ok_or(TOO_LARGE)?;
    }
    if inexact && size < 1_000_000_000 {
        return Err("is too small for exact sums (the limit is 18 decimal places)");
    }
    Some(size + i128::from(round_up))
        .filter(|&size| size < LIMIT)
        .ok_or(TOO_LARGE)
}
