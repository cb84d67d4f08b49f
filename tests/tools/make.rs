//! `make run` and `make pipe`, and the scripts behind them.

use crate::support::*;

/// Runs both targets with `settings`, which a shell reads in `folder`, on the binaries that are already built.
fn run_and_pipe(folder: &Folder, settings: &str) -> [Outcome; 2] {
    ["run", "pipe"].map(|target| {
        let line = format!(
            "make -s -C '{}' {target} CARGO=true BIN='{}' {settings}",
            in_project("").display(),
            binaries().display()
        );
        folder.script(binaries(), &line)
    })
}

#[test]
fn without_input_every_job_reads_its_fixtures() {
    let folder = Folder::new();
    for job in jobs() {
        for outcome in run_and_pipe(&folder, &format!("JOB={job}")) {
            assert_eq!(
                comparable(job, &outcome.success()),
                expected(job),
                "job {job}"
            );
        }
    }
}

#[test]
fn input_may_be_a_name_with_spaces_several_quoted_names_or_a_pattern() {
    let folder = Folder::new();
    folder.write("a b.txt", "tea\n").write("c.txt", "pot\n");
    for (input, answer) in [
        ("$PWD/a b.txt", "tea\t1\n"),
        ("'$PWD/a b.txt' '$PWD/c.txt'", "pot\t1\ntea\t1\n"),
        ("'$PWD/*.txt'", "pot\t1\ntea\t1\n"),
    ] {
        for outcome in run_and_pipe(&folder, &format!("JOB=word-count INPUT=\"{input}\"")) {
            assert_eq!(outcome.success(), answer, "{input}");
        }
    }
}

#[test]
fn options_are_grouped_by_quotes_but_not_expanded() {
    let folder = Folder::new();
    folder.write("in.csv", "price in $USD,n\n3,1\n3,2\n");
    let settings = r#"JOB=20 INPUT="$PWD/in.csv" OPTS='--by "price in $USD"'"#;
    for outcome in run_and_pipe(&folder, settings) {
        assert_eq!(outcome.success(), "3\t2\n");
    }
    for outcome in run_and_pipe(&folder, r#"JOB=20 OPTS='--by "shop'"#) {
        outcome.fails(2, "OPTS has a quote that is not closed");
    }
}

#[test]
fn output_gets_the_answer_and_outlasts_a_failure() {
    let folder = Folder::new();
    folder.write("bad.csv", "1,7,four,1\n");
    for outcome in run_and_pipe(&folder, r#"JOB=14 OUTPUT="$PWD/out.tsv""#) {
        assert_eq!(outcome.success(), "");
    }
    assert_eq!(folder.read("out.tsv"), expected(14));
    let settings = r#"JOB=14 INPUT="$PWD/bad.csv" OUTPUT="$PWD/out.tsv""#;
    for outcome in run_and_pipe(&folder, settings) {
        outcome.fails(2, "four");
    }
    assert_eq!(folder.read("out.tsv"), expected(14));
}
