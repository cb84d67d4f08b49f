//! Arithmetic whose result does not depend on the order of its operands.

mod decimal;
pub(crate) mod digits;
mod fraction;

pub use decimal::{Decimal, Mean};
pub use fraction::{Fraction, Growth, Rounding};

/// All that an `i128` holds. The first twenty fit a `u64`.
pub(crate) static POWERS_OF_TEN: [u128; 39] = {
    let mut powers = [1; 39];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// A value that absorbs another of its kind, with one result in any order and grouping.
pub trait Merge {
    /// Absorbs `other`.
    fn merge(&mut self, other: Self) -> Result<(), Overflow>;
}

/// A sum has left the range that is held exactly.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Overflow;

impl std::fmt::Display for Overflow {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a total is too large for exact sums (the limit is 1.7e20); use a larger unit")
    }
}

impl std::error::Error for Overflow {}

impl Merge for u64 {
    #[inline]
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        *self = self.checked_add(other).ok_or(Overflow)?;
        Ok(())
    }
}

impl Merge for i64 {
    #[inline]
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        *self = self.checked_add(other).ok_or(Overflow)?;
        Ok(())
    }
}

impl Merge for () {
    fn merge(&mut self, (): Self) -> Result<(), Overflow> {
        Ok(())
    }
}
