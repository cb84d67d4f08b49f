//! The count, sum and extremes of a column.

use crate::layers::exact::{Decimal, Mean, Merge, Overflow};

crate::record! {
    /// The count, sum and extremes of some values. The default is that of no values.
    // Not aligned to a cache line, since the C library seldom uses a freed block of such an alignment again.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    pub struct Spread {
        count: u64,
        sum: Decimal,
        least: Decimal,
        greatest: Decimal,
    }
}

impl Spread {
    /// Of one value.
    #[inline(always)]
    pub fn of(value: Decimal) -> Self {
        Self {
            count: 1,
            sum: value,
            least: value,
            greatest: value,
        }
    }

    /// Takes in one more value.
    #[inline(always)]
    pub fn add(&mut self, value: Decimal) -> Result<(), Overflow> {
        let is_first = self.count == 0;
        self.least =
            std::hint::select_unpredictable(is_first | (value < self.least), value, self.least);
        self.greatest = std::hint::select_unpredictable(
            is_first | (value > self.greatest),
            value,
            self.greatest,
        );
        self.count += 1;
        self.sum.merge(value)
    }

    /// The sum and the count; `None` without values, as for the extremes.
    pub fn mean(&self) -> Option<Mean> {
        (self.count > 0).then_some(Mean {
            sum: self.sum,
            count: self.count,
        })
    }

    /// The least value.
    pub fn least(&self) -> Option<Decimal> {
        (self.count > 0).then_some(self.least)
    }

    /// The greatest value.
    pub fn greatest(&self) -> Option<Decimal> {
        (self.count > 0).then_some(self.greatest)
    }
}

impl Merge for Spread {
    #[inline(always)]
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        if self.count == 0 {
            *self = other;
        } else if other.count > 0 {
            self.count.merge(other.count)?;
            self.sum.merge(other.sum)?;
            self.least = self.least.min(other.least);
            self.greatest = self.greatest.max(other.greatest);
        }
        Ok(())
    }
}
