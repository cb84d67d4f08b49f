//! The year, month or day of a date as a key. It stays a number until its group is emitted.

use crate::api::{Date, TextList};

#[derive(Clone, Copy)]
pub enum Period {
    Year,
    Month,
    Day,
}

impl Period {
    /// `month:date` as its two parts.
    pub fn split(column: &str) -> Option<(Self, &str)> {
        let (period, name) = column.split_once(':')?;
        let period = match period {
            "year" => Self::Year,
            "month" => Self::Month,
            "day" => Self::Day,
            _ => return None,
        };
        Some((period, name.trim()))
    }

    /// Such as 20180800 for a month.
    #[inline(always)]
    pub fn number(self, date: Option<Date>) -> i64 {
        date.map_or(0, |date| match self {
            Self::Year => date.year() * 10_000,
            Self::Month => date.year() * 10_000 + date.month() * 100,
            Self::Day => date.year() * 10_000 + date.month() * 100 + date.day(),
        })
    }

    /// Adds the text for a [`Self::number`], such as `2018-08`.
    pub fn push_text(self, number: i64, texts: &mut TextList) {
        const DIGITS_FROM_LAST: [usize; 8] = [9, 8, 6, 5, 3, 2, 1, 0];
        let mut iso = *b"0000-00-00";
        let mut rest = number as u32;
        for place in DIGITS_FROM_LAST {
            iso[place] += (rest % 10) as u8;
            rest /= 10;
        }
        texts.push(match self {
            Self::Year => &iso[.."0000".len()],
            Self::Month => &iso[.."0000-00".len()],
            Self::Day => &iso[..],
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_period_prints_as_much_of_a_date_as_it_names() {
        let mut texts = TextList::default();
        for column in ["year:date", "month: date", "day:date"] {
            let (period, name) = Period::split(column).unwrap();
            assert_eq!(name, "date");
            period.push_text(20180824, &mut texts);
        }
        assert_eq!(
            Vec::from_iter(texts.items()),
            ["2018", "2018-08", "2018-08-24"]
        );
        assert!(Period::split("week:date").is_none());
    }
}
