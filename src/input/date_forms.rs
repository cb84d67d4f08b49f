//! Dates and times as people write them.

use super::dates::{Day, Time};
use super::numbers::{self, Fault, Notation};
use super::settings::DateOrder;
use crate::layers::exact::Decimal;
use chrono::{DateTime, Month, NaiveDate, NaiveTime, Timelike, Weekday};
use std::borrow::Cow;
use std::ops::Range;

const NOT_A_DATE: Fault = "is not a date";
const OUT_OF_RANGE: Fault = "is not within the years 1000 to 9999";

pub(super) const TWO_DIGIT_YEAR: Fault =
    "has a two-digit year; say which hundred years it is in, as with --two-digit-years 1930-2029";

const DATE_OR_NUMBER: Fault =
    "could be a date or a Unix time; say which with --date-order ymd or --date-order unix";
const DAY_NUMBER: Fault = "looks like a year or a spreadsheet's day number; save it as a date, or add --date-order unix if it is seconds";

/// Unix times from here on (the year 5138) are in a smaller unit than seconds.
pub const MILLISECONDS_FROM: i64 = 100_000_000_000;

/// Spreadsheets count the days of 1968 to 2064 with these.
const SPREADSHEET_DAYS: Range<i64> = 25_000..60_000;

/// Reads a trimmed cell as an instant. A time without an offset is in UTC.
pub fn time(cell: &[u8], order: Option<DateOrder>, notation: Notation) -> Result<Time, Fault> {
    let unix = order == Some(DateOrder::Unix);
    let seconds = if !unix && let Some(compact) = compact(&whole_digits(cell, notation)) {
        if order.is_none() && matches!(unix_seconds(cell, unix, notation), Some(Ok(_))) {
            return Err(DATE_OR_NUMBER);
        }
        compact.timestamp()
    } else if let Some(seconds) = unix_seconds(cell, unix, notation) {
        let seconds = seconds?;
        if !unix && SPREADSHEET_DAYS.contains(&seconds) {
            return Err(DAY_NUMBER);
        }
        seconds
    } else {
        written(cell, order)?.timestamp()
    };
    day_at(seconds).map(|_| Time(seconds))
}

/// Reads a trimmed cell as the day that it names, whatever time and offset follow.
pub fn day(cell: &[u8], order: Option<DateOrder>, notation: Notation) -> Result<Day, Fault> {
    let unix = order == Some(DateOrder::Unix);
    let digits = whole_digits(cell, notation);
    let date = if !unix && let Some(compact) = compact(&digits) {
        if order.is_none() && digits.len() == 12 {
            return Err(DATE_OR_NUMBER);
        }
        compact.date
    } else if let Some(seconds) = unix_seconds(cell, unix, notation) {
        let seconds = seconds?;
        if !unix && seconds.abs() < 100_000_000 {
            return Err(DAY_NUMBER);
        }
        return day_at(seconds);
    } else {
        written(cell, order)?.date
    };
    Day::new(date).ok_or(OUT_OF_RANGE)
}

/// Writes `time` so that it reads back without an option: as Unix seconds wherever those are certain.
pub fn write_time(instant: Time, out: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    let seconds = digits.format(instant.0).as_bytes();
    if (100_000_000..10_000_000_000).contains(&instant.0)
        || time(seconds, None, Notation::PLAIN) == Ok(instant)
    {
        out.extend_from_slice(seconds);
    } else {
        let written = DateTime::from_timestamp(instant.0, 0).unwrap_or_default();
        out.extend(written.naive_utc().to_string().bytes());
    }
}

/// What a cell says, with its date still as written.
struct DateAndClock {
    date: NaiveDate,
    /// From that date's midnight in UTC. An offset can take them into another day.
    seconds: i64,
}

impl DateAndClock {
    fn timestamp(&self) -> i64 {
        self.date.and_time(NaiveTime::MIN).and_utc().timestamp() + self.seconds
    }
}

fn day_at(seconds: i64) -> Result<Day, Fault> {
    DateTime::from_timestamp(seconds, 0)
        .and_then(|time| Day::new(time.date_naive()))
        .ok_or(OUT_OF_RANGE)
}

/// `20180824`, perhaps followed by `1030` or `103000`.
fn compact(cell: &[u8]) -> Option<DateAndClock> {
    if !matches!(cell.len(), 8 | 12 | 14) || !cell.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let pair = |at: usize| {
        cell.get(at..at + 2)
            .map_or(0, |two| u32::from((two[0] - b'0') * 10 + two[1] - b'0'))
    };
    let year = Some(pair(0) * 100 + pair(2)).filter(|year| (1800..2100).contains(year))?;
    let clock = NaiveTime::from_hms_opt(pair(8), pair(10), pair(12))?;
    Some(DateAndClock {
        date: NaiveDate::from_ymd_opt(year as i32, pair(4), pair(6))?,
        seconds: clock.num_seconds_from_midnight().into(),
    })
}

/// A whole number without its point and separators, as where a tool wrote `20180824.0`.
/// Any other cell stays as it is.
fn whole_digits(cell: &[u8], notation: Notation) -> Cow<'_, [u8]> {
    let is_dressed = cell.iter().any(|byte| !byte.is_ascii_digit())
        && cell.first().is_some_and(u8::is_ascii_digit);
    match is_dressed.then(|| numbers::integer(cell, notation)) {
        Some(Ok(number)) => number.to_string().into_bytes().into(),
        _ => cell.into(),
    }
}

/// A number of seconds, milliseconds, microseconds or nanoseconds, told apart by size.
fn unix_seconds(cell: &[u8], is_declared: bool, notation: Notation) -> Option<Result<i64, Fault>> {
    let Decimal(units) = numbers::decimal(cell, notation).ok()?;
    let mut value = units.div_euclid(Decimal::ONE.0);
    while value.abs() >= i128::from(MILLISECONDS_FROM) {
        value = value.div_euclid(1000);
    }
    // Past the year 2286 in this unit, and before 1974 in the next.
    if value.abs() >= 10_000_000_000 && !is_declared {
        return Some(Err(
            "is a Unix time in an unclear unit; write it as a date, or add --date-order unix to take the larger unit",
        ));
    }
    Some(Ok(value as i64))
}

/// A date with separators or names, and perhaps a time and an offset.
fn written(cell: &[u8], order: Option<DateOrder>) -> Result<DateAndClock, Fault> {
    let text = str::from_utf8(cell).map_err(|_| NOT_A_DATE)?;
    // A minus would be passed over as a separator.
    if text.starts_with(['-', '/', '.', ',']) {
        return Err(NOT_A_DATE);
    }
    let (parts, rest) = date_parts(text);
    let date = date(parts, order)?;
    let clock = rest.trim_start_matches(['T', 't', ',', ' ']);
    let seconds = if rest.is_empty() {
        0
    } else {
        seconds(clock).ok_or(NOT_A_DATE)?
    };
    Ok(DateAndClock { date, seconds })
}

/// A date that has a two-digit year, with that year in full: the one from `century` on that ends so.
pub(super) fn with_century(
    cell: &[u8],
    order: Option<DateOrder>,
    century: i32,
) -> Result<Vec<u8>, Fault> {
    let ([a, b, c], rest) = date_parts(str::from_utf8(cell).map_err(|_| NOT_A_DATE)?);
    let full = |year: &str| {
        let year: i32 = year.parse().ok().filter(|_| year.len() == 2)?;
        Some((century + (year - century).rem_euclid(100)).to_string())
    };
    let year_first = full(a)
        .ok_or(NOT_A_DATE)
        .and_then(|year| date([&year, b, c], None));
    let year_last = full(c)
        .ok_or(NOT_A_DATE)
        .and_then(|year| date([a, b, &year], order));
    let is_numeric = b.starts_with(|first: char| first.is_ascii_digit());
    let date = match (order, year_first, year_last) {
        (Some(DateOrder::YearFirst), date, _) | (None, date @ Ok(_), Err(NOT_A_DATE)) => date?,
        (None, Ok(one), Ok(other)) if is_numeric && one != other => {
            return Err(
                "could have its year first or last; say which with --date-order ymd, dmy or mdy",
            );
        }
        (_, _, date) => date?,
    };
    Ok(format!("{date}{rest}").into())
}

/// The three parts of a date, after any weekday, and what follows them.
fn date_parts(text: &str) -> ([&str; 3], &str) {
    iso_parts(text).unwrap_or_else(|| any_parts(text))
}

/// Those of `2018-08-24T10:30`, the commonest form with a time, without a search.
fn iso_parts(text: &str) -> Option<([&str; 3], &str)> {
    let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2, b'T' | b' ', ..] = *text.as_bytes() else {
        return None;
    };
    let is_iso = [y1, y2, y3, y4, m1, m2, d1, d2]
        .iter()
        .all(u8::is_ascii_digit);
    is_iso.then(|| ([&text[..4], &text[5..7], &text[8..10]], &text[10..]))
}

fn any_parts(text: &str) -> ([&str; 3], &str) {
    let mut rest = text;
    if part(&mut rest).parse::<Weekday>().is_err() {
        rest = text;
    }
    ([part(&mut rest), part(&mut rest), part(&mut rest)], rest)
}

/// Takes the next run of digits or of letters.
fn part<'a>(rest: &mut &'a str) -> &'a str {
    let text = rest.trim_start_matches(['-', '/', '.', ',', ' ']);
    // Beside another separator, a dash is a minus.
    let gap = rest[..rest.len() - text.len()].trim();
    if gap.len() > 1 && gap.contains('-') {
        return "";
    }
    let numeric = text.starts_with(|c: char| c.is_ascii_digit());
    let belongs = |c: char| {
        if numeric {
            c.is_ascii_digit()
        } else {
            c.is_ascii_alphabetic()
        }
    };
    let (part, after) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
    let suffix = ["st", "nd", "rd", "th"]
        .iter()
        .find_map(|suffix| after.strip_prefix(suffix));
    *rest = suffix.filter(|_| numeric).unwrap_or(after);
    part
}

/// A day or a month, in one or two digits.
fn small_number(part: &str) -> Option<u32> {
    part.parse().ok().filter(|_| part.len() <= 2)
}

fn named_month(part: &str) -> Option<u32> {
    if part.eq_ignore_ascii_case("sept") {
        return Some(9);
    }
    Some(part.parse::<Month>().ok()?.number_from_month())
}

fn from_ymd(year: &str, month: &str, day: &str) -> Option<NaiveDate> {
    let year = year.parse().ok().filter(|_| year.len() == 4)?;
    let month = small_number(month).or_else(|| named_month(month))?;
    NaiveDate::from_ymd_opt(year, month, small_number(day)?)
}

/// Whether the parts would be a date in some order, if its year were written in full.
fn has_short_year([a, b, c]: [&str; 3]) -> bool {
    let is_in_leap_year = |month, day| from_ymd("2000", month, day).is_some();
    let may_begin_with_year = a.len() == 2 && small_number(a).is_some();
    small_number(c).is_some()
        && (is_in_leap_year(b, a)
            || is_in_leap_year(a, b)
            || may_begin_with_year && is_in_leap_year(b, c))
}

fn date([a, b, c]: [&str; 3], order: Option<DateOrder>) -> Result<NaiveDate, Fault> {
    if let Some(date) = from_ymd(a, b, c) {
        return Ok(date);
    }
    if has_short_year([a, b, c]) {
        return Err(TWO_DIGIT_YEAR);
    }
    let day_first = from_ymd(c, b, a);
    let month_first = from_ymd(c, a, b);
    let is_numeric = small_number(a).is_some() && small_number(b).is_some();
    match order {
        Some(DateOrder::DayFirst) if is_numeric => day_first.ok_or("is not a day-first date"),
        Some(DateOrder::MonthFirst) if is_numeric => month_first.ok_or("is not a month-first date"),
        _ if day_first.is_some() && month_first.is_some() && day_first != month_first => Err(
            "could be day first or month first; say which with --date-order dmy or --date-order mdy",
        ),
        _ => day_first.or(month_first).ok_or(NOT_A_DATE),
    }
}

/// `10:00`, `10:00:00.000+02:00`, `3:15 PM UTC`: the seconds from midnight in UTC.
fn seconds(text: &str) -> Option<i64> {
    let end = text
        .find(|c: char| !(c.is_ascii_digit() || ":.,".contains(c)))
        .unwrap_or(text.len());
    let clock = &text[..end];
    let zone = text[end..].trim_start();
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));
    let mut parts = clock
        .splitn(3, ':')
        .map(|part| part.parse::<i64>().ok().filter(|_| part.len() <= 2));
    let mut hour = parts.next()??;
    let minute = parts.next()??;
    let second = parts.next().unwrap_or(Some(0))?;
    let half = ["am", "pm"].iter().position(|half| {
        zone.get(..2)
            .is_some_and(|it| it.eq_ignore_ascii_case(half))
    });
    if let Some(half) = half {
        hour = Some(hour).filter(|hour| (1..=12).contains(hour))? % 12 + 12 * half as i64;
    }
    let valid = hour < 24
        && minute < 60
        && second <= 60
        && fraction.bytes().all(|byte| byte.is_ascii_digit());
    let offset = offset(zone[half.map_or(0, |_| 2)..].trim_start())?;
    valid.then_some(hour * 3600 + minute * 60 + second.min(59) - offset)
}

fn offset(zone: &str) -> Option<i64> {
    let zone = ["UTC", "GMT", "Z", "z"]
        .iter()
        .find_map(|name| zone.strip_prefix(name))
        .unwrap_or(zone);
    let digit = |byte: u8| char::from(byte).to_digit(10).map(i64::from);
    let (sign, hours, minutes) = match *zone.as_bytes() {
        [] => return Some(0),
        [sign, a, b] => (sign, [a, b], *b"00"),
        [sign, a, b, c, d] | [sign, a, b, b':', c, d] => (sign, [a, b], [c, d]),
        _ => return None,
    };
    let [hours, minutes] =
        [hours, minutes].map(|[tens, ones]| Some(digit(tens)? * 10 + digit(ones)?));
    let size =
        hours.filter(|&hours| hours < 24)? * 3600 + minutes.filter(|&minutes| minutes < 60)? * 60;
    match sign {
        b'+' => Some(size),
        b'-' => Some(-size),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_of_an_iso_date_are_those_that_a_search_finds() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut shortcuts = 0;
        for _ in 0..5000 {
            let mut text = *b"2018-08-24T10:30";
            for _ in 0..2 {
                text[random.usize(..text.len())] = *random.choice(b"0123456789 -Tths/").unwrap();
            }
            let text = str::from_utf8(&text).unwrap();
            if let Some(parts) = iso_parts(text) {
                assert_eq!(parts, any_parts(text), "{text}");
                shortcuts += 1;
            }
        }
        assert!(shortcuts > 500, "{shortcuts}");
    }
}
