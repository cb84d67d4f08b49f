//! Jobs 19 and 20.

use crate::support::*;

/// Asserts that the pipe and the driver print `rows`, whose cells are written with `|` between them.
#[track_caller]
fn check(job: u32, options: &str, input: impl AsRef<[u8]>, rows: &[&str]) {
    let folder = Folder::new();
    let answer: String = rows
        .iter()
        .map(|row| row.replace('|', "\t") + "\n")
        .collect();
    assert_eq!(
        folder
            .write("in", input)
            .ok(&format!("run {job} in {options}")),
        answer,
        "driver"
    );
    let pipe = format!("cat in | mapper_job{job} {options} | sort | reducer_job{job} {options}");
    assert_eq!(folder.script(binaries(), &pipe).success(), answer, "pipe");
}

#[track_caller]
fn refused(options: &str, input: &str, code: i32, message: &str) {
    Folder::new()
        .write("in", input)
        .run(&format!("run 20 in {options}"))
        .fails(code, message);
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
    refused("--by 1 --of 2", table, 1, "--header");
    refused("--by town", table, 1, "town");
    refused("--by 3", table, 1, "3");
    refused("--of sum", table, 2, "--by");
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
    refused("--by year:at", "at,n\nsoon,1\n", 1, "soon");
}

#[test]
fn a_row_of_another_width_or_with_a_bad_number_is_malformed() {
    refused("--by 1", "a,1\nb,2\nc,3,4\n", 1, "line 3");
    refused("--by k --of v", "k,v\na,1\nb\n", 1, "line 3");
    refused("--by k --of v", "k,v\na,1\nb,much\n", 1, "much");
    check(20, "--by 1 --skip-bad", "a,1\nc,3,4\na,2\n", &["a|2"]);
}

#[test]
fn json_lines_parquet_and_wide_tables_are_tables() {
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
    let folder = Folder::new();
    folder.ok("convert prices fixtures/prices.csv -o prices.parquet");
    let totals = |file| {
        folder.ok(&format!(
            "run 20 {file} --by ticker,year:date --of close,volume"
        ))
    };
    assert_eq!(totals("prices.parquet"), totals("fixtures/prices.csv"));
}

#[test]
fn many_keys_give_one_answer_in_little_memory() {
    let rows = (0..120_000_u64)
        .map(|row| format!("the long key {},{}\n", row * 7919 % 40_000, row / 40_000));
    let mut totals =
        Vec::from_iter((0..40_000).map(|key| format!("the long key {key}\t3\t3\t1.0\t0\t2\n")));
    totals.sort();
    let folder = Folder::new();
    folder.write("in", rows.collect::<String>());
    for resources in ["--threads 3", "--threads 3 --memory 1M"] {
        assert!(
            folder.ok(&format!("run 20 in --by 1 --of 2 {resources}")) == totals.concat(),
            "{resources}"
        );
    }
}

#[test]
fn the_tools_take_the_job_s_options() {
    let folder = Folder::new();
    let answer = folder.read("fixtures/expected/job20.tsv");
    folder.write("other.tsv", answer.replace("6.375", "6.5"));
    let compared =
        folder.run("compare 20 fixtures/expected/job20.tsv other.tsv --by shop --of amount");
    assert!(
        compared.code == Some(1) && compared.stdout.contains("amount_mean"),
        "{}",
        compared.stdout
    );
    folder.ok("chart 19 fixtures/expected/job19.tsv -o words.svg");
    assert!(folder.read("words.svg").contains("wheel"));
    assert_eq!(folder.script(binaries(), &make_run(20)).success(), answer);
}

fn make_run(job: u32) -> String {
    format!(
        "make -s -C '{}' -o build run JOB={job} BIN='{}'",
        in_project("").display(),
        binaries().display()
    )
}
