//! Numbers as key fields whose byte order is their numeric order, so no engine needs a comparator.
//!
//! A field is one character for the sign and the number of digits, then the digits without their
//! trailing zeros. A negative number has each digit taken from 9, and ends in `~`.

use super::fields::{Decode, Encode, Fields};
use crate::layers::exact::{Decimal, POWERS_OF_TEN};

/// A number in a key, smallest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sorted<T>(pub T);

/// A number in a key, largest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Descending<T>(pub T);

/// 39 digits either way stay within printable ASCII.
const ZERO: u8 = b'O';

#[inline]
fn write(value: i128, out: &mut Vec<u8>) {
    /// Most decimals end in many zeros, which need not be printed to be dropped.
    const ROUND_PLACES: u32 = 16;
    const ROUND: u64 = 10u64.pow(ROUND_PLACES);
    let mut buffer = itoa::Buffer::new();
    let (digits, zeros) = match u64::try_from(value.unsigned_abs()) {
        Ok(0) => ("", 0),
        Ok(small) if small.is_multiple_of(ROUND) => {
            (buffer.format((small / ROUND) as u16), ROUND_PLACES)
        }
        Ok(small) => (buffer.format(small), 0),
        Err(_) => (buffer.format(value.unsigned_abs()), 0),
    };
    let length = digits.len() as u8 + zeros as u8;
    let digits = digits.as_bytes();
    let digits = &digits[..digits
        .iter()
        .rposition(|&digit| digit != b'0')
        .map_or(0, |last| last + 1)];
    if value < 0 {
        out.push(ZERO - length);
        out.extend(digits.iter().map(|digit| b'9' - digit + b'0'));
        out.extend_from_slice(b"~\t");
    } else {
        out.push(ZERO + length);
        digits.encode(out);
    }
}

#[inline]
fn read(field: &[u8]) -> Option<i128> {
    let (&lead, digits) = field.split_first()?;
    let is_negative = lead < ZERO;
    let digits = if is_negative {
        digits.strip_suffix(b"~")?
    } else {
        digits
    };
    let zeros = usize::from(lead.abs_diff(ZERO)).checked_sub(digits.len())?;
    let digit = |&byte: &u8| {
        char::from(byte)
            .to_digit(10)
            .map(|digit| if is_negative { 9 - digit } else { digit })
    };
    let scale = *POWERS_OF_TEN.get(zeros)?;
    let size = if digits.len() + zeros <= 19 {
        let small = digits
            .iter()
            .try_fold(0, |sum, byte| Some(sum * 10 + u64::from(digit(byte)?)))?;
        i128::from(small * scale as u64)
    } else {
        let large = digits.iter().try_fold(0u128, |sum, byte| {
            sum.checked_mul(10)?.checked_add(digit(byte)?.into())
        })?;
        large.checked_mul(scale)?.try_into().ok()?
    };
    Some(if is_negative { -size } else { size })
}

macro_rules! sortable {
    ($($type:ty: $widen:expr, $narrow:expr;)*) => {$(
        impl Encode for Sorted<$type> {
            #[inline]
            fn encode(&self, out: &mut Vec<u8>) {
                write($widen(self.0), out);
            }
        }

        impl Encode for Descending<$type> {
            #[inline]
            fn encode(&self, out: &mut Vec<u8>) {
                write($widen(self.0).saturating_neg(), out);
            }
        }

        impl Decode<'_> for Sorted<$type> {
            #[inline]
            fn decode(fields: &mut Fields) -> Option<Self> {
                $narrow(read(fields.next()?)?).map(Self)
            }
        }

        impl Decode<'_> for Descending<$type> {
            #[inline]
            fn decode(fields: &mut Fields) -> Option<Self> {
                $narrow(-read(fields.next()?)?).map(Self)
            }
        }
    )*};
}

sortable! {
    u64: i128::from, |wide| u64::try_from(wide).ok();
    i64: i128::from, |wide| i64::try_from(wide).ok();
    i128: i128::from, Some;
    Decimal: |value: Decimal| value.0, |wide| Some(Decimal(wide));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn byte_order_is_numeric_order() {
        let mut random = fastrand::Rng::with_seed(6);
        let mut number = || match random.bool() {
            true => random.i128(-i128::MAX..) >> random.u32(..128),
            false => random.i128(-120..120) * 10i128.pow(random.u32(..20)),
        };
        let text = |value| {
            let mut text = Vec::new();
            Sorted::<i128>(value).encode(&mut text);
            assert_eq!(Fields(&text).read::<Sorted<i128>>().unwrap().0, value);
            text
        };
        for _ in 0..20_000 {
            let a = number();
            let b = number();
            assert_eq!(text(a).cmp(&text(b)), a.cmp(&b), "{a} and {b}");
        }
    }
}
