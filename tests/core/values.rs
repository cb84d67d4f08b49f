//! Numbers and dates as people and programs spell them.

use chrono::{DateTime, NaiveDate};

use crate::support::Kind::{Date, Decimal, Integer, Time};
use crate::support::*;

#[test]
fn whole_numbers_written_as_decimals() {
    same_either_way(|table| {
        table
            .map_cells(&[Integer, Time], |cell| format!("{cell}.0"))
            .csv()
    });
}

#[test]
fn exponents_and_signs() {
    let scientific = |cell: &str| format!("{:e}", cell.parse::<f64>().unwrap());
    same_either_way(|table| table.map_cells(&[Integer, Decimal], scientific).csv());
    same_either_way(|table| {
        table
            .map_cells(&[Integer, Decimal], |cell| format!("+{cell}E+00"))
            .csv()
    });
}

#[test]
fn quoted_thousands_separators() {
    let grouped = |cell: &str| {
        if cell.len() == 4 {
            format!("{},{}", &cell[..1], &cell[1..])
        } else {
            cell.into()
        }
    };
    same_either_way(|table| table.map_cells(&[Integer], grouped).csv());
}

/// One review of product P in 2011, with this Score cell.
fn scored(separator: char, score: &str) -> String {
    format!(
        "ProductId{separator}Time{separator}Score\nP{separator}1303862400{separator}\"{score}\"\n"
    )
}

#[test]
fn number_spellings_with_one_meaning() {
    let spellings = [
        (".5", "0.5"),
        ("5.", "5.0"),
        ("-0", "0.0"),
        ("1.8e-07", "0.00000018"),
        ("0.1234567890123456789012", "0.12345678901234568"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1,234,567", "1234567.0"),
        ("1.234.567", "1234567.0"),
        ("0.125", "0.125"),
        ("1\u{a0}234.5", "1234.5"),
        ("1'234.5", "1234.5"),
        ("\u{2212}2", "-2.0"),
    ];
    for (spelling, value) in spellings {
        for separator in [',', ';'] {
            check(
                8,
                "",
                scored(separator, spelling),
                &[&format!("P|2011|{value}")],
            );
        }
    }
}

#[test]
fn a_decimal_comma_is_read_among_semicolons_or_with_the_option() {
    for (spelling, value) in [
        ("3,5", "3.5"),
        ("0,125", "0.125"),
        ("35,735", "35.735"),
        ("1,5E+03", "1500.0"),
    ] {
        check(8, "", scored(';', spelling), &[&format!("P|2011|{value}")]);
        check(
            8,
            "--decimal comma",
            scored(',', spelling),
            &[&format!("P|2011|{value}")],
        );
    }
}

#[test]
fn three_digits_after_one_mark_need_the_file_or_an_option_to_tell() {
    check(8, "", scored(',', "1,234"), &["P|2011|1234.0"]);
    check(8, "", scored(',', "1.234"), &["P|2011|1.234"]);
    for (options, comma, point) in [
        ("--decimal comma", "1.234", "1234.0"),
        ("--decimal point", "1234.0", "1.234"),
    ] {
        check(
            8,
            options,
            scored(';', "1,234"),
            &[&format!("P|2011|{comma}")],
        );
        check(
            8,
            options,
            scored(';', "1.234"),
            &[&format!("P|2011|{point}")],
        );
    }
}

#[test]
fn unclear_and_broken_numbers_are_refused() {
    let mut transcript = Transcript::new("numbers");
    transcript.add(
        "a volume among semicolons",
        refused(10, "", "A;1;1;1;1;1;1.000;2017-01-02\n", &["--decimal"]),
    );
    transcript.add(
        "a score among tabs",
        refused(8, "", scored('\t', "1,234"), &["--decimal"]),
    );
    transcript.add(
        "3,5 among commas",
        refused(8, "", scored(',', "3,5"), &["--decimal comma"]),
    );
    transcript.add(
        "3,5 with --decimal point",
        refused(8, "--decimal point", scored(',', "3,5"), &["3,5"]),
    );
    for number in [
        "1e20",
        "100000000000000000000",
        "1e999999999999",
        "five",
        "4 5",
        "1,23,4",
        "1.2.3",
        "0x10",
        "inf",
        "-",
        "5%",
    ] {
        transcript.add(
            number,
            refused(8, "", scored(',', number), &["line 2", "Score", number]),
        );
    }
    transcript.add(
        "a fraction as an id",
        refused(14, "", "1,1,4,1\n1.5,1,4,1\n", &["line 2", "1.5"]),
    );
    transcript.add(
        "an id past 64 bits",
        refused(14, "", "1,1,4,1\n99999999999999999999,1,4,1\n", &["line 2"]),
    );
    transcript.assert_golden();
}

#[test]
fn a_sum_too_large_to_be_exact_is_an_error() {
    let input = format!("ProductId,Time,Score\n{}", "P,1303862400,9e19\n".repeat(50));
    refused(8, "", input, &["too large"]);
}

#[test]
fn each_spelling_of_a_missing_number() {
    for missing in [
        "", " ", "\\N", "null", "NULL", "NA", "NaN", "nan", "N/A", "#N/A", "NaT", "None",
    ] {
        check(
            8,
            "",
            format!(
                "{}P,1303862400,{missing}\nP,{missing},1\n",
                scored(',', "4")
            ),
            &["P|2011|4.0"],
        );
    }
}

#[test]
fn words_for_missing_are_ordinary_text() {
    check(
        8,
        "",
        "ProductId,Time,Score\nNA,1303862400,1\nnull,1303862400,2\n\\N,1303862400,3\n,1303862400,4\n",
        &["NA|2011|1.0", "null|2011|2.0"],
    );
}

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
