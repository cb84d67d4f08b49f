//! JSON Lines: the same rows, counts, limits and messages as CSV.

use crate::support::*;

const GOOD: &str = r#"{"asin": "P", "overall": 4, "unixReviewTime": 1328833600}"#;

fn around(line: &str) -> String {
    format!("{GOOD}\n{line}\n{GOOD}\n")
}

#[test]
fn keys_come_in_any_order_and_only_the_top_level_counts() {
    let other = r#"{"x": {"asin": "Q", "y": [{"overall": 1}]}, "unixReviewTime": "2012-05-01", "overall": "1", "\u0061sin": "\u0050"}"#;
    check(8, "", around(other), &["P|2012|3.0"]);
}

#[test]
fn a_null_or_an_absent_key_is_a_missing_value() {
    for line in [
        r#"{"asin": "P", "overall": null, "unixReviewTime": 1328833600}"#,
        r#"{"asin": "P", "overall": 1}"#,
    ] {
        let outcome = driver(8, "", around(line).as_bytes());
        assert_eq!(outcome.success(line), "P\t2012\t4.0\n");
        outcome.assert_mentions(&["3 rows read: 2 used, 0 filtered, 1 missing a value"]);
    }
}

#[test]
fn a_key_that_no_object_has_is_refused() {
    let input = br#"{"asin": "P", "grade": 4, "unixReviewTime": 1328833600}"#;
    for outcome in [driver(8, "", input), pipe(8, "", input)] {
        outcome.failure(&["lacks the column Score", "--columns Score=grade"]);
    }
    check(8, "--columns Score=grade", input, &["P|2012|4.0"]);
}

#[test]
fn objects_of_another_table_are_refused() {
    let input = br#"{"userId": 1, "movieId": 7, "rating": 4, "timestamp": 964982703}"#;
    for outcome in [driver(4, "--skip-bad", input), pipe(4, "--skip-bad", input)] {
        outcome.failure(&["lacks the column Text", "looks like the ratings table"]);
    }
}

#[test]
fn a_malformed_line_is_named_and_costs_only_itself() {
    let deep = format!(
        r#"{{"asin": "P", "x": {}{}}}"#,
        "[".repeat(5000),
        "]".repeat(5000)
    );
    let lines = [
        (&GOOD[..30], "not a whole JSON object"),
        (&format!("{GOOD}{GOOD}"), "not a whole JSON object"),
        (&GOOD.replace('"', "'"), "not a whole JSON object"),
        (&GOOD[12..], "not a JSON object"),
        (&GOOD.replace(" 4,", r#" "four","#), "(overall): 'four'"),
        (&GOOD.replace(r#""P""#, "[1]"), "(asin)"),
        (
            &GOOD.replace('}', r#", "overall": 1}"#),
            "two columns named Score",
        ),
        (&deep, "nested"),
    ];
    for (line, cause) in lines {
        refused(8, "", around(line), &["line 2", cause]);
        check(8, "--skip-bad", around(line), &["P|2012|4.0"]);
    }
}

#[test]
fn a_line_is_no_longer_than_any_record() {
    let long = GOOD.replace('}', &format!(r#", "x": "{}"}}"#, "a".repeat(3000)));
    refused(
        8,
        "--max-record 1K",
        around(&long),
        &["line 2", "--max-record"],
    );
}

#[test]
fn half_an_emoji_is_a_replacement_character() {
    check(
        8,
        "",
        GOOD.replace(r#""P""#, r#""P\ud83d""#),
        &["P\u{fffd}|2012|4.0"],
    );
}

#[test]
fn the_driver_reads_one_array_and_a_mapper_says_so() {
    let array = format!(
        "[\n  {},\n  {GOOD}\n]\n",
        GOOD.replace(", ", ",\n    ").replace(" 4,", " 2,")
    );
    assert_eq!(
        driver(8, "", array.as_bytes()).success(""),
        "P\t2012\t3.0\n"
    );
    Sandbox::new()
        .mapper(8, "")
        .feed(array.as_bytes())
        .assert_mentions(&["millrace run"]);
    driver(8, "", &array.as_bytes()[..array.len() - 3]).failure(&["truncated"]);
}

#[test]
fn every_job_reads_its_fixtures_as_json() {
    for job in table_jobs() {
        let mut input = String::new();
        for table in tables_of(job).into_iter().map(Table::fixture) {
            let names = table.header.unwrap();
            for row in table.rows {
                let object: serde_json::Map<_, _> = names
                    .iter()
                    .cloned()
                    .zip(row.into_iter().map(Into::into))
                    .collect();
                input += &format!("{}\n", serde_json::Value::Object(object));
            }
        }
        assert_eq!(
            driver(job, "", input.as_bytes()).answer(job, "driver"),
            expected(job),
            "job {job}"
        );
        assert_eq!(
            pipe(job, "", input.as_bytes()).answer(job, "pipe"),
            expected(job),
            "job {job}"
        );
    }
}

#[test]
fn a_line_reads_the_same_first_and_among_its_like() {
    let products =
        [" P ", "null", "", r"\\N", r"\u0050\ud83d", "é"].map(|product| GOOD.replace('P', product));
    let scores = ["4.25", "45e-1", "-4", "NaN", " 4"]
        .map(|score| GOOD.replace(" 4,", &format!(" {score},")));
    let times = ["600999", "600.5"].map(|ending| GOOD.replace("600", ending));
    let other = GOOD.replace('P', "Other");
    for line in products.iter().chain(&scores).chain(&times) {
        let first = driver(
            8,
            "--counters",
            format!("{line}\n{other}\n{other}\n").as_bytes(),
        );
        let later = driver(
            8,
            "--counters",
            format!("{other}\n{line}\n{other}\n").as_bytes(),
        );
        assert_eq!(
            (later.success(line), later.stderr),
            (first.success(line), first.stderr)
        );
    }
}

#[test]
fn a_comment_or_a_fence_above_the_objects_is_named() {
    for line in ["// exported today", "```json"] {
        refused(
            8,
            "",
            format!("{line}\n{GOOD}\n"),
            &["line 1", "a comment or a code fence"],
        );
    }
}
