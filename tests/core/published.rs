//! Files as their publishers and other tools write them: the cases of `fixtures/layouts/cases.tsv`.

use crate::support::*;
use std::process::Command;

struct Case<'a> {
    job: u32,
    files: Vec<&'a str>,
    options: &'a str,
    /// `None` if the job must refuse.
    answer: Option<String>,
    mention: &'a str,
}

fn cases() -> impl Iterator<Item = Case<'static>> {
    include_str!("../../fixtures/layouts/cases.tsv")
        .lines()
        .skip(1)
        .map(|line| {
            let [_, arguments, answer, mention] = line.split('\t').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let (job, rest) = arguments.split_once(' ').unwrap();
            let (files, options) = rest.split_at(rest.find(" --").unwrap_or(rest.len()));
            let answer = (answer != "refused")
                .then(|| answer.replace('|', "\t").replace(" / ", "\n") + "\n");
            Case {
                job: job.parse().unwrap(),
                files: files.split(' ').collect(),
                options,
                answer,
                mention,
            }
        })
}

impl Case<'_> {
    /// With a copy of its files, after the shell has run `change` on each as `$f`.
    fn sandbox(&self, change: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        let copied = Command::new("cp")
            .arg("-R")
            .arg(fixture_path("layouts/."))
            .arg(sandbox.path(""))
            .status();
        assert!(copied.unwrap().success());
        let script = format!(
            "for f in $(find {} -type f); do {change} || exit; done",
            self.files.join(" ")
        );
        // In another locale, BSD's awk refuses bytes that are not text there.
        sandbox
            .shell(&script)
            .env("LC_ALL", "C")
            .finish()
            .success(change);
        sandbox
    }

    #[track_caller]
    fn check(&self, sandbox: &Sandbox, tuning: &str) {
        let files = self.files.join(" ");
        let options = format!("{} {tuning}", self.options);
        let context = format!("{} {files} {options}", self.job);
        let driven = sandbox
            .driver(self.job, &format!("{options} {files}"))
            .finish();
        for outcome in [driven, sandbox.pipe(self.job, &options, &files, b"")] {
            match &self.answer {
                Some(answer) => assert_eq!(outcome.success(&context), *answer, "{context}"),
                None => assert_eq!(outcome.code, Some(1), "{context}: {}", outcome.stderr),
            }
            assert!(
                outcome.stderr.contains(self.mention),
                "{context}: {}",
                outcome.stderr
            );
        }
    }
}

#[test]
fn each_case_as_it_stands() {
    cases().for_each(|case| case.check(&case.sandbox("true"), ""));
}

#[test]
fn each_case_gzipped_and_padded_with_zeros() {
    let change = r#"{ gzip -c "$f"; head -c 512 /dev/zero; } >packed && mv packed "$f""#;
    cases().for_each(|case| case.check(&case.sandbox(change), "--threads 3"));
}

#[test]
fn each_case_as_windows_saves_it() {
    let change = r#"{ printf '\357\273\277'; awk '{ printf "%s\r\n", $0 }' "$f"; printf '\032'; } >saved && mv saved "$f""#;
    cases().for_each(|case| case.check(&case.sandbox(change), ""));
}

#[test]
fn a_mapper_under_hadoop_takes_the_ticker_from_its_task() {
    let sandbox = Sandbox::new();
    let prices = std::fs::read(fixture_path("layouts/yahoo/OAK.csv")).unwrap();
    let mapped = sandbox
        .mapper(10, "")
        .env("mapreduce_map_input_file", "hdfs://host/in/BRK.B.csv.gz")
        .feed(&prices);
    let reduced = sandbox.reducer(10, "").feed(&sort(&mapped.stdout));
    assert_eq!(
        reduced.success(&mapped.stderr),
        "1\tBRK.B\t25\t7.0\t12.0\t200.0\n"
    );
    sandbox
        .mapper(10, "")
        .feed(&prices)
        .assert_mentions(&["--set ticker="]);
}

#[test]
fn a_column_is_never_guessed_from_a_near_match() {
    let prices = "ticker,date,Prev Close,Adj Close,low,high,volume\nOAK,2017-03-01,1,2,7,9,100\n";
    refused(
        10,
        "",
        prices,
        &[
            "lacks the column close",
            "Prev Close, Adj Close",
            "--columns close=",
        ],
    );
}

#[test]
fn a_name_that_a_header_could_already_use_wins() {
    let prices = "ticker,date,Close Price,close,low,high,volume\nOAK,2017-03-01,1,8,7,9,1\nOAK,2018-03-01,9,10,7,9,1\n";
    check(10, "", prices, &["1|OAK|25|7.0|9.0|1.0"]);
}

#[test]
fn a_default_that_leaves_nothing_is_explained() {
    let prices = b"OAK,1,1,1,1,1,1,2021-03-01\nOAK,1,1,1,1,1,1,2024-03-01\n";
    for outcome in [driver(10, "", prices), pipe(10, "", prices)] {
        assert_eq!(outcome.success(""), "");
        outcome.assert_mentions(&["--years", "2021 to 2024"]);
    }
}

#[test]
fn a_header_alone_is_a_sign_of_a_table() {
    check(
        15,
        "",
        "userId,movieId,rating,timestamp\n1,7,5.0,964982703\nmovie_id,genre\n",
        &[],
    );
}

#[test]
fn a_carriage_return_in_an_unquoted_overview_stays_in_it() {
    let movies = "id,original_title,overview,release_date,budget,revenue,title\n\
                  7,Le Bac,A ferry\ris lost\rat sea,2001-05-01,1000,4000,Ferry\n";
    check(13, "--years 2000-", movies, &["2001|7|Ferry|300.0"]);
}

#[test]
fn the_logs_of_iceberg_and_hudi_are_refused_by_name() {
    for (log, format) in [
        ("t/metadata/v1.metadata.json", "Iceberg"),
        ("t/.hoodie/hoodie.properties", "Hudi"),
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .write(log, "{}")
            .write("t/data/a.csv", "1,7,5.0,964982703\n");
        for folder in ["t", "t/data"] {
            sandbox
                .driver(14, folder)
                .finish()
                .failure(&[format, "Export it"]);
        }
    }
}

#[test]
fn a_stacked_header_may_have_empty_lines_and_a_trailing_separator() {
    let prices = std::fs::read_to_string(fixture_path("layouts/yfinance.csv")).unwrap();
    for line_end in ["\r\r\n", ",\n"] {
        let expected = ["1|OAK|25|7.0|12.0|200.0", "2|ELM.B|-20|39.0|51.0|20.0"];
        check(10, "", prices.replace('\n', line_end), &expected);
    }
}

#[test]
fn the_numbers_of_a_pair_may_be_quoted() {
    check(
        2,
        "",
        r#"{"reviewerID": "ann", "helpful": ["1", "4"]}"#,
        &["ann|0.25"],
    );
}

#[test]
fn a_padded_title_is_not_taken_for_a_foreign_header() {
    check(
        14,
        "--skip-bad",
        "Our ratings,,,\n1,7,5.0,964982703\n",
        &["100.0|1|1"],
    );
}

#[test]
fn a_malformed_row_that_holds_column_names_is_not_a_title() {
    let genres = "id,title,genres\n1,A,War\n2,B,\"x\u{7}\tproduct_id\tstar_rating\ta\tb\tc\"\n";
    refused(15, "", genres, &["line 3", "control character"]);
}
