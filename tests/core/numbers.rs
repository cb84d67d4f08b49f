//! Numbers as people and programs spell them.

use crate::support::Kind::{Decimal, Integer, Time};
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
