//! Jobs 19 and 20, which read any file.

use crate::support::*;

#[track_caller]
fn assert_job_20_fails(options: &str, input: &str, code: i32, message: &str) {
    let outcome = driver(20, options, input.as_bytes());
    assert_eq!(outcome.code, Some(code), "{}", outcome.stderr);
    outcome.assert_mentions(&[message]);
}

#[test]
fn every_line_is_text_to_word_count() {
    check(
        19,
        "",
        "a,\"b\n{\"a\": 1}\r\n\n#c B",
        &["1|1", "a|2", "b|2", "c|1"],
    );
    check(19, "--top 2", "b a c c b", &["b|2", "c|2"]);
    check(19, "--words spaces --min-length 2", "A! b A!", &["A!|2"]);
    check(19, "--stop-words english", "the mill", &["mill|1"]);
    check(19, "", b"caf\xe9\n", &["café|1"]);
    check(19, "", "", &[]);
}

#[test]
fn a_name_means_a_header_and_numbers_mean_none() {
    let table = "city,sum\nOslo,2\nRome,1.25\nOslo,3\n";
    let totals = ["Oslo|2|5|2.5|2|3", "Rome|1|1.25|1.25|1.25|1.25"];
    check(20, "--by city --of sum", table, &totals);
    check(20, "--by 1 --of Sum", table, &totals);
    check(20, "--by 1 --of 2 --header", table, &totals);
    check(20, "--by 1", table, &["Oslo|2", "Rome|1", "city|1"]);
    check(20, "--by city", table.repeat(2), &["Oslo|4", "Rome|2"]);
    check(
        20,
        "--by city --of sum",
        table.replace(',', ";").replace('.', ","),
        &totals,
    );
    assert_job_20_fails("--by 1 --of 2", table, 1, "--header");
    assert_job_20_fails("--by town", table, 1, "town");
    assert_job_20_fails("--by 3", table, 1, "3");
    assert_job_20_fails("--of sum", table, 2, "--by");
}

#[test]
fn missing_keys_are_left_out_and_missing_values_count_as_rows() {
    let table = "k,a,b\nx,1,\n,5,5\nx,,\ny,-0.1,7\ny,0.3,\n";
    check(
        20,
        "--by k --of a,b",
        table,
        &[
            "x|2|1|1.0|1|1|\\N|\\N|\\N|\\N",
            "y|2|0.2|0.1|-0.1|0.3|7|7.0|7|7",
        ],
    );
    check(
        20,
        "--by k --of b --top 5",
        table,
        &["y|2|7|7.0|7|7", "x|2|\\N|\\N|\\N|\\N"],
    );
}

#[test]
fn keys_are_text_in_byte_order() {
    let table = "10,b\n9,a\n010,a\na b,a\na,z\n9,a\n";
    check(20, "--by 1", "\"a\tb\",1\na b,1\n", &["a b|2"]);
    check(
        20,
        "--by 1,2",
        table,
        &["010|a|1", "10|b|1", "9|a|2", "a|z|1", "a b|a|1"],
    );
    check(
        20,
        "--by 1,2 --top 5",
        table,
        &["9|a|2", "010|a|1", "10|b|1", "a|z|1", "a b|a|1"],
    );
}

#[test]
fn dates_and_times_group_by_period() {
    let table = "at,n\n2018-08-24,1\n2018-08-31T23:00:00,1\n1535068800,1\n20190102,1\n";
    check(20, "--by year:at", table, &["2018|3", "2019|1"]);
    check(20, "--by month:at", table, &["2018-08|3", "2019-01|1"]);
    check(
        20,
        "--by day:at",
        table,
        &["2018-08-24|2", "2018-08-31|1", "2019-01-02|1"],
    );
    check(
        20,
        "--by month:at,n,year:at",
        table,
        &["2018-08|1|2018|3", "2019-01|1|2019|1"],
    );
    assert_job_20_fails("--by year:at", "at,n\nsoon,1\n", 1, "soon");
}

#[test]
fn a_row_of_another_width_or_with_a_bad_number_is_malformed() {
    assert_job_20_fails("--by 1", "a,1\nb,2\nc,3,4\n", 1, "line 3");
    assert_job_20_fails("--by k --of v", "k,v\na,1\nb\n", 1, "line 3");
    assert_job_20_fails("--by k --of v", "k,v\na,1\nb,much\n", 1, "much");
    check(20, "--by 1 --skip-bad", "a,1\nc,3,4\na,2\n", &["a|2"]);
}

#[test]
fn json_lines_and_wide_tables_are_tables() {
    let objects = "{\"k\": \"a\", \"v\": 1.5}\n{\"v\": null, \"k\": \"a\"}\n{\"k\": 7, \"v\": 2}\n";
    check(
        20,
        "--by k --of v",
        objects,
        &["7|1|2|2.0|2|2", "a|2|1.5|1.5|1.5|1.5"],
    );
    let line = |prefix: &str| {
        Vec::from_iter((1..=500).map(|column| format!("{prefix}{column}"))).join(",") + "\n"
    };
    check(
        20,
        "--by c400 --of c500",
        line("c") + &line("").repeat(2),
        &["400|2|1000|500.0|500|500"],
    );
}
