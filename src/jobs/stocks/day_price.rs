//! The first or last price of a span of days.

use crate::api::*;

record! {
    #[derive(Default, Clone, Copy)]
    pub struct DayPrice {
        /// The day's [`Date::code`].
        pub day: i64,
        pub price: Decimal,
    }
}

impl DayPrice {
    /// The default's day. No date has this code.
    const NO_DAY: i64 = 0;

    #[inline(always)]
    pub fn new(date: Date, price: Decimal) -> Self {
        Self {
            day: date.code(),
            price,
        }
    }

    #[inline(always)]
    pub fn is_unset(self) -> bool {
        self.day == Self::NO_DAY
    }
}

/// The first and the last price of a run.
pub struct Ends {
    pub first: DayPrice,
    pub last: DayPrice,
}

impl Ends {
    /// `None` unless each day is later than the one before. In most files it is, and then no other row is an end.
    #[inline(always)]
    pub fn of_rising<T>(mut run: impl Parts<T>, price_of: impl Fn(T) -> DayPrice) -> Option<Self> {
        let first = price_of(run.next()?);
        let last = price_of(run.clone().next_back()?);
        let mut latest_day = first.day;
        let mut are_rising = true;
        for part in run {
            let day = price_of(part).day;
            are_rising &= day > latest_day;
            latest_day = day;
        }
        are_rising.then_some(Self { first, last })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn end_days(days: &[i64]) -> Option<[i64; 2]> {
        let price = Decimal::ONE;
        let ends = Ends::of_rising(days.iter(), |&day| DayPrice { day, price })?;
        Some([ends.first.day, ends.last.day])
    }

    #[test]
    fn only_days_that_rise_have_their_ends_at_the_ends() {
        assert_eq!(end_days(&[1, 2, 5, 9]), Some([1, 9]));
        for days in [&[1, 1, 5, 9][..], &[1, 2, 9, 9], &[1, 9, 2, 5], &[4], &[]] {
            assert_eq!(end_days(days), None, "{days:?}");
        }
    }
}
