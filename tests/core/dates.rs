//! Dates and times as people and programs spell them.

use chrono::{DateTime, NaiveDate};

use crate::support::Kind::{Date, Time};
use crate::support::*;

fn time_as(format: &str) -> impl Fn(&str) -> String {
    move |cell| {
        DateTime::from_timestamp(cell.parse().unwrap(), 0)
            .unwrap()
            .format(format)
            .to_string()
    }
}

fn date_as(format: &str) -> impl Fn(&str) -> String {
    move |cell| {
        cell[..10]
            .parse::<NaiveDate>()
            .unwrap()
            .and_hms_opt(0, 0, 0)
            .unwrap()
            .and_utc()
            .format(format)
            .to_string()
    }
}

#[test]
fn times_as_text() {
    let formats = [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%dT%H:%M:%S%.3f%:z",
        "%Y/%m/%d %H:%M:%S",
        "%Y%m%d%H%M%S",
        "%Y-%m-%d %H:%M:%S UTC",
        "%B %-d, %Y %-I:%M:%S %p",
        "%a, %d %b %Y %H:%M:%S %z",
    ];
    for format in formats {
        for name in ["reviews", "ratings"] {
            let table = Table::fixture(name);
            table.assert_saved_as(table.map_cells(&[Time], time_as(format)).csv(), "");
        }
    }
}

#[test]
fn times_in_milliseconds() {
    same_either_way(|table| table.map_cells(&[Time], |cell| format!("{cell}000")).csv());
}

#[test]
fn dates_in_forms_that_are_certain() {
    let formats = [
        "%Y/%m/%d",
        "%Y.%m.%d",
        "%Y-%-m-%-d",
        "%Y%m%d",
        "%Y-%m-%d 00:00",
        "%-d %B %Y",
        "%b %-d, %Y",
        "%d-%b-%Y",
        "%A, %B %-d, %Y",
        "%s",
    ];
    for format in formats {
        for name in ["prices", "movies"] {
            let table = Table::fixture(name);
            table.assert_saved_as(table.map_cells(&[Date], date_as(format)).csv(), "");
        }
    }
}

#[test]
fn day_first_and_month_first_dates_with_the_option() {
    for (order, format) in [
        ("dmy", "%d/%m/%Y"),
        ("dmy", "%-d.%-m.%Y"),
        ("mdy", "%-m/%-d/%Y"),
        ("mdy", "%m-%d-%Y %H:%M"),
    ] {
        for name in ["prices", "movies"] {
            let table = Table::fixture(name);
            table.assert_saved_as(
                table.map_cells(&[Date], date_as(format)).csv(),
                &format!("--date-order {order}"),
            );
        }
    }
}

/// One rating with this timestamp cell, for job 18, which prints it.
fn stamped(time: &str) -> String {
    format!("7,G\nuserId,movieId,rating,timestamp\n1,7,4,\"{time}\"\n")
}

#[test]
fn a_day_above_twelve_or_equal_to_the_month_settles_the_order() {
    for (time, seconds) in [
        ("24/08/2018", 1535068800),
        ("8/24/2018", 1535068800),
        ("05/05/2018", 1525478400),
    ] {
        check(18, "", stamped(time), &[&format!("7|G|1|4.0|{seconds}")]);
    }
}

#[test]
fn a_review_takes_the_utc_year_and_a_movie_the_written_one() {
    let time = "2011-01-01T00:30:00+02:00";
    check(
        8,
        "",
        format!("ProductId,Time,Score\nP,{time},1\n"),
        &["P|2010|1.0"],
    );
    check(
        13,
        "",
        format!("1,T,s,{time},90,1,2,1\n"),
        &["2011|1|T|100.0"],
    );
    check(18, "", stamped(time), &["7|G|1|4.0|1293834600"]);
}

#[test]
fn a_minus_within_a_date_is_not_a_separator() {
    for date in [
        "8/3/-2520",
        "24/-8/2018",
        "2018--08-24",
        "24.8. -2018",
        "Aug 24/-2018",
    ] {
        refused(
            10,
            "--date-order dmy",
            format!("A,1,1,1,1,1,1,{date}\n"),
            &[date, "is not a"],
        );
    }
}

#[test]
fn unclear_and_impossible_dates_are_refused() {
    let mut transcript = Transcript::new("dates");
    let priced = |date: &str| format!("A,1,1,1,1,1,1,2017-01-02\nA,1,1,1,1,1,1,{date}\n");
    transcript.add(
        "01/02/2018",
        refused(10, "", priced("01/02/2018"), &["line 2", "--date-order"]),
    );
    transcript.add(
        "08/24/2018 as dmy",
        refused(10, "--date-order dmy", priced("08/24/2018"), &["line 2"]),
    );
    for date in [
        "2018-02-30",
        "2018-13-01",
        "2018-01-02T25:00:00",
        "2018-01-02x",
        "yesterday",
        "01/02/03",
        "43336",
        "2018",
    ] {
        transcript.add(
            date,
            refused(10, "", priced(date), &["line 2", "date", date]),
        );
    }
    for time in [
        "40660",
        "20110427",
        "201104271000",
        "50000000000",
        "999999999999999999999",
    ] {
        transcript.add(
            time,
            refused(
                8,
                "",
                format!("ProductId,Time,Score\nP,{time},1\n"),
                &["line 2", "Time", time],
            ),
        );
    }
    transcript.assert_golden();
}

#[test]
fn small_numbers_are_seconds_when_the_option_says_so() {
    check(
        4,
        "--date-order unix",
        "Time,Text\n40660,tea\n20110427,tea\n-1,tea\n",
        &["1969|tea|1", "1970|tea|2"],
    );
}

#[test]
fn a_ratings_timestamp_is_taken_as_it_stands() {
    for seconds in ["0", "7", "40660", "20180824", "9999999999"] {
        // The first row and later ones take different paths.
        let row = format!("7|G|1|4.0|{seconds}");
        check(
            18,
            "",
            format!(
                "{}{}",
                stamped(seconds),
                format!("1,7,4,{seconds}\n").repeat(8)
            ),
            &[row.as_str(); 9],
        );
    }
    check(
        18,
        "--date-order ymd",
        stamped("20180824"),
        &["7|G|1|4.0|1535068800"],
    );
}

#[test]
fn a_time_is_written_so_that_it_reads_back() {
    use millrace::input::{self, date_forms, numbers::Notation};
    for seconds in [
        -30_000_000_000,
        -1,
        0,
        40_660,
        20_180_824,
        1_303_862_400,
        10_000_000_000,
        200_000_000_000,
    ] {
        let mut cell = Vec::new();
        date_forms::write_time(input::Time(seconds), &mut cell);
        assert_eq!(
            date_forms::time(&cell, None, Notation::PLAIN),
            Ok(input::Time(seconds))
        );
    }
}

#[test]
fn eight_digits_that_were_saved_as_a_number_stay_a_date() {
    for digits in ["20110427.0", "\"20,110,427\"", "2.0110427e7"] {
        let review = format!("ProductId,Time,Score\nP,{digits},1\n");
        refused(8, "", &review, &["line 2", "a date or a Unix time"]);
        check(8, "--date-order ymd", &review, &["P|2011|1.0"]);
        check(
            8,
            "--date-order unix --years 1970-",
            &review,
            &["P|1970|1.0"],
        );
        let prices =
            format!("ticker,date,close,low,high,volume\nA,20110428,2,2,2,1\nA,{digits},1,1,1,1\n");
        check(10, "", prices, &["1|A|100|1.0|2.0|1.0"]);
    }
}
