//! Days and instants that the input has checked. There is no other way to make one.

use crate::layers::input::{self, Day};
use chrono::{DateTime, NaiveDate, Utc};

/// A calendar day in the years 1000 to 9999.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(pub(super) Day);

impl Date {
    /// It has four digits, so years sort as text.
    #[inline]
    pub fn year(self) -> i64 {
        self.0.year()
    }

    /// Days since the first of January.
    #[inline]
    pub fn ordinal(self) -> usize {
        self.0.ordinal()
    }

    /// A number above 0 that orders days, for a record.
    #[inline]
    pub fn code(self) -> i64 {
        self.0.code()
    }

    /// From 1 to 12.
    #[inline]
    pub fn month(self) -> i64 {
        self.month_and_day().0
    }

    /// The day of the month, from 1.
    #[inline]
    pub fn day(self) -> i64 {
        self.month_and_day().1
    }

    /// With February stretched to 30 days, the months spread evenly over a year of 367.
    #[inline(always)]
    fn month_and_day(self) -> (i64, i64) {
        let (year, ordinal) = (self.year() as u32, self.ordinal() as u32);
        let leap_day = u32::from((year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0)));
        let stretched = ordinal + u32::from(ordinal >= 59 + leap_day) * (2 - leap_day);
        let month = (12 * stretched + 373) / 367;
        (month.into(), (stretched + 1 - (367 * month - 362) / 12).into())
    }

    /// For everything else, such as the weekday.
    pub fn to_chrono(self) -> NaiveDate {
        self.0.date()
    }
}

/// An instant in the years 1000 to 9999.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub(super) input::Time);

impl Time {
    /// In UTC. It has four digits, so years sort as text.
    #[inline]
    pub fn year(self) -> i64 {
        self.0.year()
    }

    /// Since 1970 began in UTC.
    #[inline]
    pub fn seconds(self) -> i64 {
        self.0.0
    }

    /// For everything else, such as the hour.
    pub fn to_chrono(self) -> DateTime<Utc> {
        DateTime::from_timestamp(self.seconds(), 0).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use chrono::Datelike;

    #[test]
    fn months_and_days_are_those_of_chrono() {
        let days = NaiveDate::from_ymd_opt(1899, 1, 1).unwrap().iter_days().take(110 * 366);
        for day in days {
            let date = Date(Day::new(day).unwrap());
            assert_eq!((date.month(), date.day()), (day.month().into(), day.day().into()), "{day}");
        }
    }
}
