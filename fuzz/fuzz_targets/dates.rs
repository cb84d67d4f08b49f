//! The date readers against chrono.
#![no_main]

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate};
use libfuzzer_sys::fuzz_target;
use millrace::input::numbers::Notation;
use millrace::input::{DateOrder, Day, IsoDays, Time, YEARS, date_forms};
use std::cell::RefCell;

const ORDERS: [Option<DateOrder>; 5] = [
    None,
    Some(DateOrder::DayFirst),
    Some(DateOrder::MonthFirst),
    Some(DateOrder::YearFirst),
    Some(DateOrder::Unix),
];

thread_local!(static CACHE: RefCell<IsoDays> = RefCell::default());

fn day(cell: &[u8], order: Option<DateOrder>) -> Option<NaiveDate> {
    date_forms::day(cell, order, Notation::PLAIN)
        .ok()
        .map(Day::date)
}

fn time(cell: &[u8], order: Option<DateOrder>) -> Option<Time> {
    date_forms::time(cell, order, Notation::PLAIN).ok()
}

/// Whatever is read from any bytes is in range, and is what chrono reads, if chrono reads it.
fn read_anything(cell: &[u8], order: Option<DateOrder>) {
    let date = day(cell, order);
    let instant = time(cell, order);
    if let Some(cached) = CACHE.with_borrow_mut(|cache| cache.read(cell)) {
        assert_eq!(date, Some(cached.date()));
    }
    if let Some(instant) = instant {
        assert!(YEARS.contains(&instant.year()));
        assert_eq!(
            instant.year(),
            i64::from(DateTime::from_timestamp(instant.0, 0).unwrap().year())
        );
    }
    let Ok(text) = str::from_utf8(cell) else {
        return;
    };
    if let (Ok(theirs), Some(ours)) = (
        DateTime::parse_from_rfc3339(text).or(DateTime::parse_from_rfc2822(text)),
        instant,
    ) {
        assert_eq!(
            (ours.0, date),
            (theirs.timestamp(), Some(theirs.date_naive()))
        );
    }
    let format = match order {
        Some(DateOrder::DayFirst) => "%d/%m/%Y",
        Some(DateOrder::MonthFirst) => "%m/%d/%Y",
        _ => "%Y-%m-%d",
    };
    if let (Ok(theirs), Some(ours)) = (NaiveDate::parse_from_str(text, format), date) {
        assert_eq!(ours, theirs);
    }
}

/// What chrono writes is read back.
fn read_back(seed: u64, form: usize) {
    let offset = FixedOffset::east_opt(
        (seed >> 40) as i32 % 1440 * 60 * if seed.is_multiple_of(2) { 1 } else { -1 },
    )
    .unwrap();
    let moment = DateTime::from_timestamp((seed % 250_000_000_000) as i64 - 30_000_000_000, 0)
        .unwrap()
        .with_timezone(&offset);
    let (format, order) = [
        ("%+", None),
        ("%Y/%-m/%-d %H:%M:%S%.6f %z", None),
        ("%a, %d %b %Y %T %z", None),
        ("%B %-d, %Y %-I:%M:%S %p %:z", None),
        ("%d.%m.%Y %T%z", Some(DateOrder::DayFirst)),
        ("%-m/%-d/%Y %T%z", Some(DateOrder::MonthFirst)),
    ][form % 6];
    let cell = moment.format(format).to_string().into_bytes();
    assert_eq!(
        (time(&cell, order), day(&cell, order)),
        (Some(Time(moment.timestamp())), Some(moment.date_naive()))
    );
    // Without the option it may be refused, but not misread.
    assert!(day(&cell, None).is_none_or(|date| date == moment.date_naive()));
}

fuzz_target!(|data: &[u8]| {
    let [mode, cell @ ..] = data else { return };
    read_anything(cell, ORDERS[usize::from(mode % 5)]);
    if let Some(seed) = cell.first_chunk() {
        read_back(u64::from_le_bytes(*seed), usize::from(*mode));
    }
});
