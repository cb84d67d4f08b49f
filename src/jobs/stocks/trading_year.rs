//! A year of daily prices, where a day's price is the sum of its closes.

use super::day_price::{DayPrice, Ends};
use super::day_set::DaySet;
use crate::api::*;

record! {
    #[derive(Default, Clone, Copy)]
    pub struct TradingYear {
        first: DayPrice,
        last: DayPrice,
        closes: Decimal,
        pub volume: Decimal,
        /// Those that have a price.
        days: DaySet,
    }
}

/// One ticker's trading on one day.
#[derive(Clone, Copy)]
pub struct Trading {
    pub date: Date,
    pub close: Decimal,
    pub volume: Decimal,
}

impl TradingYear {
    /// From the first daily price to the last.
    pub fn growth(&self) -> Option<Growth> {
        Growth::between(self.first.price, self.last.price)
    }

    pub fn mean_price(&self) -> Option<Fraction> {
        let daily_prices = Mean {
            sum: self.closes,
            count: self.days(),
        };
        daily_prices.value()
    }

    /// How many days have a price.
    pub fn days(&self) -> u64 {
        self.days.count()
    }

    /// An earlier first day or a later last one takes over. Prices of the same day add up.
    #[inline(always)]
    fn merge_ends(&mut self, first: DayPrice, last: DayPrice) -> Result<(), Overflow> {
        if first.day < self.first.day || self.first.is_unset() {
            self.first = first;
        } else if first.day == self.first.day {
            self.first.price.merge(first.price)?;
        }
        if last.day > self.last.day {
            self.last = last;
        } else if last.day == self.last.day {
            self.last.price.merge(last.price)?;
        }
        Ok(())
    }
}

impl Absorbs<Trading> for TradingYear {
    #[inline(always)]
    fn absorb(&mut self, trading: Trading) -> Result<(), Overflow> {
        let close = DayPrice::new(trading.date, trading.close);
        self.days.insert(trading.date.ordinal());
        self.merge_ends(close, close)?;
        self.closes.merge(trading.close)?;
        self.volume.merge(trading.volume)
    }

    #[inline(always)]
    fn absorb_run(&mut self, run: impl Parts<Trading>) -> Result<(), Overflow> {
        let close = |trading: Trading| DayPrice::new(trading.date, trading.close);
        let Some(Ends { first, last }) = Ends::of_rising(run.clone(), close) else {
            return self.absorb_each(run);
        };
        self.merge_ends(first, last)?;
        self.days
            .insert_run(run.clone(), |trading| trading.date.ordinal());
        for trading in run {
            self.closes.merge(trading.close)?;
            self.volume.merge(trading.volume)?;
        }
        Ok(())
    }
}

impl Merge for TradingYear {
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        self.days.insert_all(other.days);
        self.merge_ends(other.first, other.last)?;
        self.closes.merge(other.closes)?;
        self.volume.merge(other.volume)
    }
}
