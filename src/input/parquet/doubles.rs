//! A double stands for its shortest decimal, so that 0.1 in Parquet equals 0.1 in a CSV.

use crate::layers::exact::{Decimal, POWERS_OF_TEN};
use crate::layers::input::numbers::{self, Notation};

/// From a thousandth up.
const FLOAT_POWERS: [f64; 22] = [
    1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13,
    1e14, 1e15, 1e16, 1e17, 1e18,
];

/// How the values from `least` up to `end` are rounded to 15 digits.
#[derive(Clone, Copy)]
struct Decade {
    least: f64,
    end: f64,
    unit: f64,
    /// Ten to the places that they lack of a `Decimal`'s.
    padding: u64,
}

impl Decade {
    /// For a size below 1e15. The first decade takes all below a thousandth, with 18 places.
    #[inline(always)]
    fn of(size: f64) -> Self {
        let binary_exponent = (size.to_bits() >> 52) as i64 - 1023;
        // 1233 / 4096 is log10(2), so this is the decimal exponent or one more.
        let guess = ((((binary_exponent + 1) * 1233) >> 12) + 3).max(0) as usize;
        let lacking = guess + usize::from(size >= FLOAT_POWERS[guess]);
        Self {
            least: lacking
                .checked_sub(1)
                .map_or(0.0, |below| FLOAT_POWERS[below]),
            end: FLOAT_POWERS[lacking],
            unit: FLOAT_POWERS[21 - lacking],
            padding: POWERS_OF_TEN[lacking] as u64,
        }
    }

    /// Becomes the decade of `value`, if it has one, and gives [`to_decimal`] of it.
    #[inline(always)]
    fn move_to(&mut self, value: f64) -> Option<Decimal> {
        if value.abs() < 1e15 {
            *self = Self::of(value.abs());
        }
        to_decimal(value)
    }

    /// `size` rounded, and the double nearest to that.
    ///
    /// No two decimals of 15 digits share a double. So if that double is `size`, they are its shortest.
    #[inline(always)]
    fn round(self, size: f64) -> (Decimal, f64) {
        /// From here on doubles are whole, so adding it rounds, and leaves the integer in the low bits.
        const WHOLE: f64 = (1u64 << 52) as f64;
        let shifted = size * self.unit + WHOLE;
        let digits = shifted.to_bits() - WHOLE.to_bits();
        // Both operands are exact, so the quotient is correctly rounded.
        (
            Decimal((u128::from(digits) * u128::from(self.padding)) as i128),
            (shifted - WHOLE) / self.unit,
        )
    }
}

#[inline(always)]
fn rounded(value: f64) -> Option<(Decimal, f64)> {
    let size = Some(value.abs()).filter(|size| *size < 1e15)?;
    let (decimal, nearest) = Decade::of(size).round(size);
    Some(if value < 0.0 {
        (Decimal(-decimal.0), -nearest)
    } else {
        (decimal, nearest)
    })
}

/// Appends [`to_decimal`] of each value, and says whether they all had one. If not, nothing is added.
pub fn push_decimals(values: &[f64], out: &mut Vec<Decimal>) -> bool {
    let before = out.len();
    out.resize(before + values.len(), Decimal::ZERO);
    // Neighbours in a column are mostly of one size.
    let mut decade = Decade::of(0.0);
    for (slot, &value) in out[before..].iter_mut().zip(values) {
        if (decade.least..decade.end).contains(&value)
            && let (decimal, nearest) = decade.round(value)
            && nearest == value
        {
            *slot = decimal;
        } else if let Some(decimal) = decade.move_to(value) {
            *slot = decimal;
        } else {
            out.truncate(before);
            return false;
        }
    }
    true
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
    numbers::decimal(
        ryu::Buffer::new().format(double).as_bytes(),
        Notation::PLAIN,
    )
    .ok()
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
    fn a_column_reads_as_its_values_do() {
        let mut random = fastrand::Rng::with_seed(26);
        for _ in 0..5000 {
            let mut value = |_| match random.u8(..40) {
                0 => *random
                    .choice(&[f64::NAN, 1e15, 1e-30, -0.0, 0.1 + 0.2])
                    .unwrap(),
                _ => format!("{}e-{}", random.i64(-99..2000), random.u32(..6))
                    .parse()
                    .unwrap(),
            };
            let values = Vec::from_iter((0..12).map(&mut value));
            let mut decimals = Vec::new();
            let is_whole = push_decimals(&values, &mut decimals);
            let expected: Option<Vec<Decimal>> = values.iter().copied().map(to_decimal).collect();
            assert_eq!(
                (is_whole, decimals),
                (expected.is_some(), expected.unwrap_or_default())
            );
        }
    }

    #[test]
    fn no_double_stands_for_too_many_digits() {
        for text in [
            "0.123456789012345678",
            "9007199254740993",
            "1.000000000000000001",
            "76097068467208.13",
        ] {
            assert_eq!(from_decimal(Decimal::read(text.as_bytes()).unwrap()), None);
        }
        assert_eq!([f64::NAN, f64::INFINITY, 1e-30].map(to_decimal), [None; 3]);
    }
}
