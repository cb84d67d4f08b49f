//! A year of daily prices, where a day's price is the sum of its closes.

use crate::api::*;

record! {
    #[derive(Default, Clone, Copy)]
    pub struct TradingYear {
        /// A day's code and its price. No day has the code 0.
        first: (i64, Decimal),
        last: (i64, Decimal),
        closes: Decimal,
        pub volume: Decimal,
        /// One bit for each day of the year that has a price.
        days: [u64; 6],
    }
}

/// One ticker's trading on one day.
#[derive(Clone, Copy)]
pub struct Trading {
    pub day: Date,
    pub close: Decimal,
    pub volume: Decimal,
}

impl Absorbs<Trading> for TradingYear {
    #[inline(always)]
    fn absorb(&mut self, Trading { day, close, volume }: Trading) -> Result<(), Overflow> {
        self.days[day.ordinal() / 64 % 6] |= 1 << (day.ordinal() % 64);
        self.extend((day.code(), close), (day.code(), close))?;
        self.closes.merge(close)?;
        self.volume.merge(volume)
    }
}

impl TradingYear {
    #[inline(always)]
    fn extend(&mut self, first: (i64, Decimal), last: (i64, Decimal)) -> Result<(), Overflow> {
        if first.0 < self.first.0 || self.first.0 == 0 {
            self.first = first;
        } else if first.0 == self.first.0 {
            self.first.1.merge(first.1)?;
        }
        if last.0 > self.last.0 {
            self.last = last;
        } else if last.0 == self.last.0 {
            self.last.1.merge(last.1)?;
        }
        Ok(())
    }

    pub fn growth(&self) -> Option<Growth> {
        Growth::between(self.first.1, self.last.1)
    }

    pub fn mean_price(&self) -> Option<Fraction> {
        Mean {
            sum: self.closes,
            count: self.days(),
        }
        .value()
    }

    /// How many days have a price.
    pub fn days(&self) -> u64 {
        self.days
            .iter()
            .map(|days| u64::from(days.count_ones()))
            .sum()
    }
}

impl Merge for TradingYear {
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        self.days
            .iter_mut()
            .zip(other.days)
            .for_each(|(mine, theirs)| *mine |= theirs);
        self.extend(other.first, other.last)?;
        self.closes.merge(other.closes)?;
        self.volume.merge(other.volume)
    }
}
