//! Job 10's totals: one ticker's first and last close, extremes and volume.

use super::day_price::{DayPrice, Ends};
use crate::api::*;

record! {
    /// Of several rows on the first or last day, the highest close counts.
    #[derive(Default, Clone, Copy)]
    pub struct History {
        first: DayPrice,
        last: DayPrice,
        pub low: Decimal,
        pub high: Decimal,
        pub volume: Mean,
    }
}

impl History {
    /// From the first close to the last.
    pub fn growth(&self) -> Option<Growth> {
        Growth::between(self.first.price, self.last.price)
    }
}

/// What a history takes of one row. It is smaller than a history of that row, and so quicker to queue.
#[derive(Clone, Copy)]
pub struct Quote {
    pub date: Date,
    pub close: Decimal,
    pub low: Decimal,
    pub high: Decimal,
    pub volume: Decimal,
}

impl Absorbs<Quote> for History {
    #[inline(always)]
    fn absorb(&mut self, quote: Quote) -> Result<(), Overflow> {
        let close = DayPrice::new(quote.date, quote.close);
        self.merge(Self {
            first: close,
            last: close,
            low: quote.low,
            high: quote.high,
            volume: Mean::of(quote.volume),
        })
    }

    #[inline(always)]
    fn absorb_run(&mut self, quotes: impl Parts<Quote>) -> Result<(), Overflow> {
        let close = |quote: Quote| DayPrice::new(quote.date, quote.close);
        let Some(Ends { first, last }) = Ends::of_rising(quotes.clone(), close) else {
            return self.absorb_each(quotes);
        };
        let Some(first_quote) = quotes.clone().next() else {
            return Ok(());
        };
        let mut run = Self {
            first,
            last,
            low: first_quote.low,
            high: first_quote.high,
            volume: Mean::default(),
        };
        run.volume.count = u64::try_from(quotes.len()).map_err(|_| Overflow)?;
        for quote in quotes {
            run.low = run.low.min(quote.low);
            run.high = run.high.max(quote.high);
            run.volume.sum.merge(quote.volume)?;
        }
        self.merge(run)
    }
}

impl Merge for History {
    #[inline(always)]
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        let is_empty = self.volume.count == 0;
        if is_empty {
            *self = other;
            return Ok(());
        }
        if other.first.day < self.first.day {
            self.first = other.first;
        } else if other.first.day == self.first.day {
            self.first.price = higher(self.first.price, other.first.price);
        }
        if other.last.day > self.last.day {
            self.last = other.last;
        } else if other.last.day == self.last.day {
            self.last.price = higher(self.last.price, other.last.price);
        }
        self.low = self.low.min(other.low);
        self.high = self.high.max(other.high);
        self.volume.merge(other.volume)
    }
}

/// Of two closes on one day. Few files have such, so it stays out of the loop over rows.
#[cold]
#[inline(never)]
fn higher(close: Decimal, other: Decimal) -> Decimal {
    close.max(other)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_row(day: i64, close: i64) -> History {
        let price = Decimal::whole(close);
        let close = DayPrice { day, price };
        History {
            first: close,
            last: close,
            low: price,
            high: price,
            volume: Mean::of(price),
        }
    }

    #[test]
    fn each_end_is_the_highest_close_of_its_day_in_any_order() {
        let mut rows = [(1, 4), (1, 5), (2, 90), (3, 20), (3, 10)];
        for _ in 0..rows.len() {
            rows.rotate_left(1);
            let mut history = History::default();
            for (day, close) in rows {
                history.merge(one_row(day, close)).unwrap();
            }
            let prices = [
                history.first.price,
                history.last.price,
                history.low,
                history.high,
            ];
            assert_eq!(prices, [5, 20, 4, 90].map(Decimal::whole));
        }
    }
}
