//! Decimal numbers as scaled integers.

use super::digits::read_whole;
use super::{Fraction, Merge, Overflow, POWERS_OF_TEN};

/// A number with 18 decimal places, as a count of units of the last place.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal(pub i128);

const UNIT: u64 = 10u64.pow(Decimal::PLACES);
const TENTH: u64 = UNIT / 10;

impl Decimal {
    /// How many decimal places it has.
    pub const PLACES: u32 = 18;
    /// 0.
    pub const ZERO: Self = Self(0);
    /// 1.
    pub const ONE: Self = Self(UNIT as i128);

    /// A whole number.
    #[inline]
    pub const fn whole(value: i64) -> Self {
        Self(value as i128 * Self::ONE.0)
    }

    /// Rounded up, so that a mean of quotients that is exactly on a half still rounds away from zero.
    #[inline]
    pub fn quotient(numerator: u64, denominator: u64) -> Self {
        match numerator.checked_mul(UNIT) {
            Some(scaled) => Self(scaled.div_ceil(denominator).into()),
            None => {
                let scaled = u128::from(numerator) * u128::from(UNIT);
                Self(scaled.div_ceil(denominator.into()) as i128)
            }
        }
    }

    /// The same number, to be rounded or printed.
    pub fn fraction(self) -> Fraction {
        Fraction::new(self.0, Self::ONE.0)
    }

    /// The number of tenths, if this is a small number of them, as scores and ratings are.
    #[inline]
    pub fn tenths(self) -> Option<u64> {
        /// A tenth is 2^17 times 5^17, and this times 5^17 wraps around to 1.
        const INVERSE: u64 = 0xc754_29d9_e5c5_200d;
        // One product both divides a multiple of a tenth, and makes any other number too large.
        let small = u64::try_from(self.0).ok()?;
        let tenths = small.wrapping_mul(INVERSE).rotate_right(17);
        (tenths <= u64::MAX / TENTH).then_some(tenths)
    }

    /// Appends every digit: no exponent, no trailing zero, no point when whole.
    #[doc(hidden)]
    pub fn write(self, out: &mut Vec<u8>) {
        if self.0 < 0 {
            out.push(b'-');
        }
        let size = self.0.unsigned_abs();
        // Dividing out the twos first leaves most values to the fast 64-bit division.
        let whole = match u64::try_from(size >> Self::PLACES) {
            Ok(halved) => u128::from(halved / 5u64.pow(Self::PLACES)),
            Err(_) => size / u128::from(UNIT),
        };
        let fraction = (size - whole * u128::from(UNIT)) as u64;
        let mut buffer = itoa::Buffer::new();
        match u64::try_from(whole) {
            Ok(digit @ ..10) => out.push(b'0' + digit as u8),
            Ok(whole) => out.extend_from_slice(buffer.format(whole).as_bytes()),
            Err(_) => out.extend_from_slice(buffer.format(whole).as_bytes()),
        }
        if fraction == 0 {
            return;
        }
        out.push(b'.');
        if fraction.is_multiple_of(TENTH) {
            out.push(b'0' + (fraction / TENTH) as u8);
        } else {
            let padded = &buffer.format(UNIT + fraction).as_bytes()[1..];
            let zeros = padded
                .last_chunk()
                .map_or(0, |&last| trailing_zero_digits(last));
            // A copy of a fixed length is quicker than one of just the digits.
            out.extend_from_slice(&padded[..Self::PLACES as usize]);
            out.truncate(out.len() - zeros);
        }
    }

    /// Reads what [`Decimal::write`] wrote, and nothing looser.
    #[doc(hidden)]
    #[inline]
    pub fn read(text: &[u8]) -> Option<Self> {
        let tenths = |whole: &[u8], last: u8| {
            let mut digits = whole
                .iter()
                .chain([&last])
                .map(|byte| byte.wrapping_sub(b'0'));
            digits.try_fold(0, |sum, digit| {
                (digit < 10).then(|| sum * 10 + u64::from(digit))
            })
        };
        let short = match text {
            _ if !(1..18).contains(&text.len()) => None,
            [whole @ .., b'.', last] if !whole.is_empty() => tenths(whole, *last),
            whole => tenths(whole, b'0'),
        };
        short
            .map(|tenths| Self(i128::from(tenths) * i128::from(TENTH)))
            .or_else(|| Self::read_any(text))
    }

    fn read_any(text: &[u8]) -> Option<Self> {
        let unsigned = text.strip_prefix(b"-").unwrap_or(text);
        let point = unsigned.iter().position(|&byte| byte == b'.');
        let (whole, fraction) = match point {
            Some(point) => (&unsigned[..point], &unsigned[point + 1..]),
            None => (unsigned, &[][..]),
        };
        if whole.is_empty() || whole.len() > 21 || fraction.len() > Self::PLACES as usize {
            return None;
        }
        let (high, low) = whole.split_at(whole.len().saturating_sub(Self::PLACES as usize));
        let whole = u128::from(read_whole(high)?) * u128::from(UNIT) + u128::from(read_whole(low)?);
        let places =
            read_whole(fraction)? * POWERS_OF_TEN[Self::PLACES as usize - fraction.len()] as u64;
        let size = whole.checked_mul(UNIT.into())?.checked_add(places.into())?;
        let size = i128::try_from(size).ok()?;
        Some(Self(if unsigned.len() < text.len() {
            -size
        } else {
            size
        }))
    }
}

#[inline(always)]
fn trailing_zero_digits(digits: [u8; 16]) -> usize {
    (u128::from_be_bytes(digits) ^ u128::from_be_bytes([b'0'; 16])).trailing_zeros() as usize / 8
}

impl Merge for Decimal {
    #[inline]
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        self.0 = self.0.checked_add(other.0).ok_or(Overflow)?;
        Ok(())
    }
}

/// A sum and a count.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Mean {
    /// Of the values.
    pub sum: Decimal,
    /// How many values there are.
    pub count: u64,
}

impl Mean {
    /// Of one value.
    #[inline]
    pub fn of(value: Decimal) -> Self {
        Self {
            sum: value,
            count: 1,
        }
    }

    /// Whether the mean is above `limit`.
    pub fn exceeds(self, limit: Decimal) -> bool {
        self.sum.0 > limit.0.saturating_mul(self.count.into())
    }

    /// `None` for the mean of nothing.
    #[inline]
    pub fn value(self) -> Option<Fraction> {
        (self.count > 0).then(|| Fraction::new(self.sum.0, i128::from(self.count) * Decimal::ONE.0))
    }
}

impl Merge for Mean {
    #[inline]
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        self.sum.merge(other.sum)?;
        self.count.merge(other.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_of_number_reads_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let units = random.i128(-i128::MAX..) >> random.u32(..127);
            let round = 10i128.pow(random.u32(..20));
            for value in [units, units / round * round].map(Decimal) {
                let mut text = Vec::new();
                value.write(&mut text);
                assert_eq!(Decimal::read(&text), Some(value));
                assert!(!text.contains(&b'.') || !text.ends_with(b"0"), "{value:?}");
            }
        }
    }

    #[test]
    fn only_a_small_multiple_of_a_tenth_has_tenths() {
        let tenth = i128::from(TENTH);
        for tenths in -3..200 {
            let expected = u64::try_from(tenths).ok().filter(|&tenths| tenths <= 184);
            assert_eq!(Decimal(tenths * tenth).tenths(), expected);
            for rest in [1, 1 << 16, 1 << 17, 5i128.pow(17), tenth / 2, tenth - 1] {
                assert_eq!(Decimal(tenths * tenth + rest).tenths(), None);
            }
        }
    }

    #[test]
    fn a_mean_of_thirds_that_is_exactly_a_half_rounds_up() {
        let mut mean = Mean {
            sum: Decimal::ZERO,
            count: 2045,
        };
        for _ in 0..3 {
            mean.merge(Mean::of(Decimal::quotient(1, 3))).unwrap();
        }
        assert_eq!(mean.value().unwrap().rounded(10).to_f64(), 0.0004882813);
    }
}
