//! Days and instants that the input has checked. There is no other way to make one.

use crate::layers::api::{Answer, Writes};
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

    #[inline(always)]
    fn month_and_day(self) -> (i64, i64) {
        let year = self.year() as u32;
        let is_leap = if year.is_multiple_of(100) {
            year.is_multiple_of(400)
        } else {
            year.is_multiple_of(4)
        };
        let [month, day] = CALENDARS[usize::from(is_leap)][self.ordinal()];
        (month.into(), day.into())
    }

    /// For everything else, such as the weekday.
    pub fn to_chrono(self) -> NaiveDate {
        self.0.date()
    }
}

/// Such as `2018-08-24`.
impl Writes<Answer> for Date {
    fn write(&self, out: &mut Vec<u8>) {
        let mut digits = itoa::Buffer::new();
        let digits = digits
            .format(self.year() * 10_000 + self.month() * 100 + self.day())
            .as_bytes();
        for part in [&digits[..4], b"-", &digits[4..6], b"-", &digits[6..], b"\t"] {
            out.extend_from_slice(part);
        }
    }
}

/// For a common year and a leap year, the month and day of each ordinal.
static CALENDARS: [[[u8; 2]; 512]; 2] = [calendar(28), calendar(29)];

const fn calendar(february: u8) -> [[u8; 2]; 512] {
    let lengths = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let mut days = [[0; 2]; 512];
    let mut month = 1;
    let mut day = 1;
    let mut ordinal = 0;
    while month <= 12 {
        days[ordinal] = [month, day];
        ordinal += 1;
        (month, day) = if day == lengths[month as usize - 1] {
            (month + 1, 1)
        } else {
            (month, day + 1)
        };
    }
    days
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
        let days = NaiveDate::from_ymd_opt(1899, 1, 1)
            .unwrap()
            .iter_days()
            .take(110 * 366);
        for day in days {
            let date = Date(Day::new(day).unwrap());
            assert_eq!(
                (date.month(), date.day()),
                (day.month().into(), day.day().into()),
                "{day}"
            );
        }
    }
}
