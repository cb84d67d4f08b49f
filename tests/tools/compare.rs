use crate::support::*;
use std::io::Write;
use std::process::Command;

/// Cells are written with `|` between them.
fn compare(job: u32, a: &str, b: &str, options: &str) -> Outcome {
    let folder = Folder::new();
    folder
        .write("a", a.replace('|', "\t"))
        .write("b", b.replace('|', "\t"));
    folder.run(&format!("compare {job} a b {options}"))
}

#[test]
fn the_report_counts_each_kind_and_measures_the_errors() {
    let outcome = compare(
        8,
        "A|2010|4.0\nB|2010|1.0\nC|2010|2.0\n",
        "D|2010|2.0\nB|2010|1.5\nA|2010|4\n",
        "",
    );
    outcome.fails(1, "the answers differ");
    let counts = [
        "agreeing 1",
        "differing 1",
        "only in A 1",
        "only in B 1",
        "mean 1 0.125 0.5",
    ];
    assert_has_lines(&outcome.stdout, &counts);
    assert_has_lines(
        &outcome.stdout,
        &["A B 2010 1.0", "B B 2010 1.5", "C 2010 2.0", "D 2010 2.0"],
    );
}

#[test]
fn any_order_agrees_and_any_changed_cell_or_repeated_row_does_not() {
    let folder = Folder::new();
    for job in jobs() {
        let answer = expected(job);
        let options = fixture_options(job);
        let with = |other: String| {
            folder
                .write("a", &answer)
                .write("b", other)
                .run(&format!("compare {job} a b {options}"))
        };
        with(
            answer
                .lines()
                .rev()
                .map(|line| format!("{line}\r\n"))
                .collect(),
        )
        .success();
        let (first, rest) = answer.split_once('\n').unwrap();
        with(format!("{first}\n{answer}")).fails(1, "differ");
        for column in 0..first.split('\t').count() {
            let mut cells: Vec<String> = first.split('\t').map(String::from).collect();
            cells[column].push('1');
            with(format!("{}\n{rest}", cells.join("\t"))).fails(1, "differ");
        }
    }
}

#[test]
fn tolerances_are_inclusive_and_spare_neither_ids_nor_missing_values() {
    for (job, a, b, options, agrees) in [
        (2, "U|1.0", "U|1.1", "--tolerance 0.1", true),
        (2, "U|1.0", "U|1.1", "--tolerance 0.099", false),
        (2, "U|4.333333333333333", "U|4.333333333333334", "", false),
        (
            2,
            "U|4.333333333333333",
            "U|4.333333333333334",
            "--relative 1e-9",
            true,
        ),
        (2, "U|0.0001", "U|1.0E-4", "", true),
        (2, "U|0.0", "U|\\N", "--tolerance 9", false),
        (2, "U|1.0", "U|NaN", "--tolerance 9", false),
        (2, "U|1.0", "U|inf", "--relative 1", false),
        (2, "007|1.0", "7|1.0", "", false),
        (
            4,
            "2010|tea|9007199254740993",
            "2010|tea|9007199254740992",
            "--relative 1e-9",
            false,
        ),
        (13, "2001|9|T|3.0", "2001|10|T|3.0", "--tolerance 9", false),
        (13, "2001|9|1e3|3.0", "2001|9|1000|3.0", "", false),
    ] {
        assert_eq!(
            compare(job, a, b, options).code,
            Some((!agrees).into()),
            "{a} {b} {options}"
        );
    }
}

#[test]
fn rows_of_one_key_are_matched_by_value() {
    let rows = |ratings: &[&str]| {
        ratings
            .iter()
            .map(|rating| format!("1|Drama|2|{rating}|3\n"))
            .collect::<String>()
    };
    compare(
        18,
        &rows(&["10.0", "2.0", "2.0"]),
        &rows(&["2", "1e1", "2"]),
        "",
    )
    .success();
    compare(
        18,
        &rows(&["1.0", "1.0", "2.0"]),
        &rows(&["1.0", "2.0", "2.0"]),
        "",
    )
    .fails(1, "differ");
    let outcome = compare(18, &rows(&["1.0", "2.0", "3.0"]), &rows(&["2.0"]), "");
    assert_has_lines(
        &outcome.stdout,
        &["agreeing 1", "differing 0", "only in A 2"],
    );
}

#[test]
fn folders_of_parts_are_read_within_little_memory() {
    let folder = Folder::new();
    let row = |user| format!("U{user}\t0.{user}\n");
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed
        .write_all((0..3000).rev().map(row).collect::<String>().as_bytes())
        .unwrap();
    folder
        .write("a", (0..6000).map(row).collect::<String>())
        .write("b/_SUCCESS", "")
        .write("b/.crc", "x");
    folder.write("b/part-0.gz", packed.finish().unwrap());
    folder.write(
        "b/part-1",
        (3000..6000)
            .map(row)
            .collect::<String>()
            .replace('\n', "\t\n"),
    );
    assert_has_lines(
        &folder.ok("compare 2 - b --memory 16K < a"),
        &["agreeing 6000"],
    );
}

#[test]
fn what_is_no_answer_of_the_job_is_an_error_even_on_both_sides() {
    compare(8, "U|1.0\n", "U|1.0\n", "").fails(1, "has 2 tab-separated fields, but job 8 prints 3");
    let folder = Folder::new();
    folder
        .write("failed/_temporary/0", "")
        .run("compare 8 failed failed")
        .fails(1, "holds no part files");
    folder.run("compare 8 - -").fails(2, "stdin");
}

#[test]
fn the_verdict_survives_a_closed_stdout() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    folder.write("a", "U\t1.0\n").write("b", "U\t2.0\n");
    folder
        .execute(
            Command::new(MILLRACE)
                .args(["compare", "2", "a", "b"])
                .stdout(writer),
        )
        .fails(1, "differ");
}
