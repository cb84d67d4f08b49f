//! Exact quotients, rounded once, when they are printed.

use super::Decimal;
use ethnum::{I256, U256};
use std::cmp::Ordering;

/// A quotient with a positive denominator.
#[derive(Debug, Clone, Copy)]
pub struct Fraction {
    numerator: I256,
    denominator: i128,
}

impl Fraction {
    /// The quotient of the two.
    ///
    /// # Panics
    /// If the denominator is not positive.
    #[inline]
    pub fn new(numerator: impl Into<I256>, denominator: i128) -> Self {
        assert!(denominator > 0, "a fraction needs a positive denominator");
        Self {
            numerator: numerator.into(),
            denominator,
        }
    }

    /// How many units of `10^-places` this is, halves away from zero.
    pub fn units(self, places: u32) -> I256 {
        let size = self.numerator.unsigned_abs();
        let scale = 10u64.pow(places);
        let denominator = self.denominator as u128;
        let units = match u64::try_from(size >> 60u32) {
            Ok(high) if high < u64::MAX / scale => {
                U256::from((size.as_u128() * u128::from(scale) + denominator / 2) / denominator)
            }
            _ => (size * U256::from(scale) + denominator / 2) / denominator,
        };
        if self.numerator < 0 {
            -units.as_i256()
        } else {
            units.as_i256()
        }
    }

    /// Rounded to `places` decimals, halves away from zero.
    pub fn rounded(self, places: u32) -> Self {
        Self::new(self.units(places), 10i128.pow(places))
    }

    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        const EXACT: u128 = 1 << f64::MANTISSA_DIGITS;
        if let (0, size) = self.numerator.into_words() {
            // Scaled integers carry a power of two, without which most of them are exact as floats.
            let twos = (size | self.denominator).trailing_zeros();
            let size = size as u128 >> twos;
            let denominator = self.denominator as u128 >> twos;
            if size < EXACT && denominator < EXACT {
                return size as i64 as f64 / denominator as i64 as f64;
            }
        }
        let size = self.numerator.unsigned_abs();
        let denominator = U256::from(self.denominator as u128);
        // A quotient of 56 bits or more, with the remainder in its last bit, rounds correctly.
        let shift = 57 + size.leading_zeros() as i32 - denominator.leading_zeros() as i32;
        let (quotient, remainder) = match shift {
            0.. => (size << shift).div_rem(denominator),
            _ => size.div_rem(denominator << -shift),
        };
        let value = (quotient.as_u64() | u64::from(remainder != 0)) as f64 * 2f64.powi(-shift);
        if self.numerator < 0 { -value } else { value }
    }
}

/// How a growth becomes an integer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    /// Halves go away from zero.
    Nearest,
    /// Down.
    Floor,
}

/// The change from a positive first value to a last one, ordered exactly.
#[derive(Debug, Clone, Copy)]
pub struct Growth {
    first: i128,
    last: i128,
}

impl Growth {
    /// `None` unless `first` is above 0.
    pub fn between(first: Decimal, last: Decimal) -> Option<Self> {
        (first > Decimal::ZERO).then_some(Self {
            first: first.0,
            last: last.0,
        })
    }

    /// The change as a percentage of the first value.
    pub fn percent(self) -> Fraction {
        Fraction::new((I256::from(self.last) - self.first) * 100, self.first)
    }

    /// The same as an integer.
    pub fn whole_percent(self, rounding: Rounding) -> I256 {
        match rounding {
            Rounding::Nearest => self.percent().units(0),
            Rounding::Floor => self.percent().numerator.div_euclid(self.first.into()),
        }
    }
}

impl Ord for Growth {
    fn cmp(&self, other: &Self) -> Ordering {
        (I256::from(self.last) * other.first).cmp(&(I256::from(other.last) * self.first))
    }
}

impl PartialOrd for Growth {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Growth {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Growth {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_float_is_the_nearest_at_any_scale() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..5000 {
            let top = random.i64(-1 << 40..1 << 40);
            let bottom = random.i64(1..1 << 40);
            let scale = random.i128(1..1 << 80);
            let scaled = Fraction::new(i128::from(top) * scale, i128::from(bottom) * scale);
            assert_eq!(scaled.to_f64(), top as f64 / bottom as f64);
        }
    }

    #[test]
    fn halves_round_away_from_zero_and_floor_rounds_down() {
        let growth = |last| Growth::between(Decimal::whole(200), Decimal::whole(last)).unwrap();
        for (last, nearest, floor) in [(201, 1, 0), (199, -1, -1), (200, 0, 0), (197, -2, -2)] {
            assert_eq!(growth(last).whole_percent(Rounding::Nearest), nearest);
            assert_eq!(growth(last).whole_percent(Rounding::Floor), floor);
        }
    }
}
