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
