//! Days and instants. chrono decides every date; caches keep it off the hot path.

use chrono::{DateTime, Datelike, NaiveDate, NaiveTime};
use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// Every year has four digits, so years sort as text.
pub const YEARS: RangeInclusive<i64> = 1000..=9999;

/// A calendar day.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Day(i32);

impl Day {
    pub(super) const ORDINAL_BITS: u32 = 9;

    /// `None` outside [`YEARS`].
    pub fn new(date: NaiveDate) -> Option<Self> {
        let known = YEARS.contains(&date.year().into());
        known.then(|| Self(date.year() << Self::ORDINAL_BITS | date.ordinal0() as i32))
    }

    #[inline]
    pub fn year(self) -> i64 {
        (self.0 >> Self::ORDINAL_BITS).into()
    }

    /// Days since the first of January; always below 512.
    #[inline]
    pub fn ordinal(self) -> usize {
        self.0 as usize & ((1 << Self::ORDINAL_BITS) - 1)
    }

    pub fn date(self) -> NaiveDate {
        NaiveDate::from_yo_opt(self.year() as i32, self.ordinal() as u32 + 1).unwrap_or_default()
    }

    /// A number that orders days.
    #[inline]
    pub fn code(self) -> i64 {
        self.0.into()
    }

    #[inline]
    pub fn from_code(code: i64) -> Self {
        Self(code as i32)
    }
}

/// Seconds since 1970 began in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub i64);

static YEAR_STARTS: LazyLock<Vec<i64>> = LazyLock::new(|| {
    let firsts = (1970..2200).filter_map(|year| NaiveDate::from_yo_opt(year, 1));
    firsts
        .map(|date| date.and_time(NaiveTime::MIN).and_utc().timestamp())
        .collect()
});

impl Time {
    /// The year in UTC.
    #[inline]
    pub fn year(self) -> i64 {
        // Years are no longer than this, so within the table the guess is right or one short.
        const LONGEST_YEAR: u64 = 366 * 86_400;
        let guess = self.0 as u64 / LONGEST_YEAR;
        match YEAR_STARTS.get(guess as usize + 1) {
            Some(&next) => 1970 + guess as i64 + i64::from(self.0 >= next),
            None => DateTime::from_timestamp(self.0, 0)
                .unwrap_or_default()
                .year()
                .into(),
        }
    }
}

/// Reads `2018-08-24`, asking chrono once per month seen.
#[derive(Debug)]
pub struct IsoDays {
    months: Box<[Month; Self::SLOTS]>,
    /// Tried first, as dates often come in order.
    latest: Month,
}

#[derive(Debug, Clone, Copy, Default)]
struct Month {
    /// The bytes of `2018-08-`.
    text: u64,
    first: Day,
    days: u8,
}

impl Default for IsoDays {
    fn default() -> Self {
        Self {
            months: Box::new([Month::default(); Self::SLOTS]),
            latest: Month::default(),
        }
    }
}

impl IsoDays {
    const SLOTS: usize = 2048;

    #[inline(always)]
    pub fn read(&mut self, cell: &[u8]) -> Option<Day> {
        let (text, &[tens, ones]) = cell.split_first_chunk::<8>()? else {
            return None;
        };
        let word = u64::from_le_bytes(*text);
        if self.latest.text != word {
            let slot = word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::SLOTS.ilog2());
            let month = &mut self.months[slot as usize];
            if month.text != word {
                *month = Month::read(text)?;
            }
            self.latest = *month;
        }
        let month = self.latest;
        let tens = tens.wrapping_sub(b'0');
        let ones = ones.wrapping_sub(b'0');
        let day = i32::from(tens) * 10 + i32::from(ones) - 1;
        (ones < 10 && (0..month.days.into()).contains(&day)).then(|| Day(month.first.0 + day))
    }
}

impl Month {
    #[cold]
    fn read(text: &[u8; 8]) -> Option<Self> {
        let [year @ .., b'-', tens, ones, b'-'] = *text else {
            return None;
        };
        let number = |digits: &[u8]| {
            digits.iter().try_fold(0, |sum, &byte| {
                Some(sum * 10 + char::from(byte).to_digit(10)?)
            })
        };
        let first = NaiveDate::from_ymd_opt(number(&year)? as i32, number(&[tens, ones])?, 1)?;
        Some(Self {
            text: u64::from_le_bytes(*text),
            first: Day::new(first)?,
            days: first.num_days_in_month(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caches_agree_with_chrono_on_every_day() {
        let mut cache = IsoDays::default();
        let first = NaiveDate::from_yo_opt(1890, 1).unwrap();
        for date in first.iter_days().take_while(|date| date.year() < 2260) {
            assert_eq!(
                cache.read(date.to_string().as_bytes()).map(Day::date),
                Some(date)
            );
            let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp();
            assert_eq!(Time(midnight).year(), i64::from(date.year()));
            assert_eq!(Time(midnight + 86_399).year(), i64::from(date.year()));
        }
        assert_eq!(cache.read(b"2019-02-29"), None);
        assert_eq!(cache.read(b"2019-02-00"), None);
    }
}
