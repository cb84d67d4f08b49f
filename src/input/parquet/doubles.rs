//! A double stands for its shortest decimal, so that 0.1 in Parquet equals 0.1 in a CSV.

use crate::layers::exact::{Decimal, POWERS_OF_TEN};
use crate::layers::input::numbers::{self, Notation};

/// From a thousandth up.
const FLOAT_POWERS: [f64; 22] = [
    1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
    1e16, 1e17, 1e18,
];

/// `value` rounded to 15 digits, and the double nearest to those digits.
///
/// No two decimals of 15 digits share a double. So if that double is `value`, they are its shortest.
#[inline(always)]
fn rounded(value: f64) -> Option<(Decimal, f64)> {
    let size = Some(value.abs()).filter(|size| *size < 1e15)?;
    let binary_exponent = (size.to_bits() >> 52) as i64 - 1023;
    // 1233 / 4096 is log10(2), so this is the decimal exponent or one more.
    let guess = ((((binary_exponent + 1) * 1233) >> 12) + 3).max(0) as usize;
    let places = 18 - guess - usize::from(size >= FLOAT_POWERS[guess]);
    let unit = FLOAT_POWERS[places + 3];
    let digits = (size * unit + 0.5) as i64;
    let scaled = (digits as u128 * u128::from(POWERS_OF_TEN[18 - places] as u64)) as i128;
    // Both operands are exact, so the quotient is correctly rounded.
    Some((Decimal(if value < 0.0 { -scaled } else { scaled }), (digits as f64 / unit).copysign(value)))
}

/// The shortest decimal of `value`. `None` if that needs an exponent or over 18 places.
#[inline(always)]
pub fn to_decimal(value: f64) -> Option<Decimal> {
    match rounded(value) {
        Some((decimal, double)) if double == value => Some(decimal),
        _ => long_decimal(value),
    }
}

#[inline(never)]
fn long_decimal(value: f64) -> Option<Decimal> {
    Decimal::read(ryu::Buffer::new().format(value).as_bytes())
}

/// The double that stands for `value`, if one does.
#[inline]
pub fn from_decimal(value: Decimal) -> Option<f64> {
    match rounded(value.0 as f64 / 1e18) {
        Some((decimal, double)) if decimal == value => Some(double),
        _ => {
            let double: f64 = format!("{}e-18", value.0).parse().ok()?;
            (printed(double) == Some(value)).then_some(double)
        }
    }
}

/// What the reader makes of any double. Of two shortest decimals ryu takes the even one, as Python does.
fn printed(double: f64) -> Option<Decimal> {
    numbers::decimal(ryu::Buffer::new().format(double).as_bytes(), Notation::PLAIN).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_double_reads_as_its_shortest_decimal() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..20_000 {
            let digits = random.i64(..) % 10i64.pow(random.u32(1..18));
            let double: f64 = format!("{digits}e-{}", random.u32(..19)).parse().unwrap();
            if (1e-2..1e16).contains(&double.abs()) || to_decimal(double).is_some() {
                assert_eq!(to_decimal(double), printed(double), "{double}");
            }
            assert_eq!(printed(double).and_then(from_decimal), Some(double));
        }
    }

    #[test]
    fn no_double_stands_for_too_many_digits() {
        for text in ["0.123456789012345678", "9007199254740993", "1.000000000000000001", "76097068467208.13"]
        {
            assert_eq!(from_decimal(Decimal::read(text.as_bytes()).unwrap()), None);
        }
        assert_eq!([f64::NAN, f64::INFINITY, 1e-30].map(to_decimal), [None; 3]);
    }
}
