//! `millrace compare` with more than two answers.

use crate::support::*;

#[test]
fn the_report_says_which_agree_with_which_and_gives_each_pair_s_error() {
    let folder = Folder::new();
    folder
        .write("ours", "P\t2010\t4.0\nQ\t2010\t1.0\n")
        .write("hive/000000_0", "Q\t2010\t1\t\nP\t2010\t4\t\n");
    folder.write("odd", "P\t2010\t4.0\nQ\t2010\t1.5\nR\t2011\t2.0\n");
    let outcome = folder.run("compare 8 ours - hive < odd");
    outcome.fails(1, "the answers differ");
    let answers = [
        "A 2 C ours",
        "B 3 none -",
        "C 2 A hive",
        "matched on product, year",
    ];
    let counts = [
        "A-B differ 1 1 0 1",
        "A-C agree 2 0 0 0",
        "B-C differ 1 1 1 0",
    ];
    let errors = [
        "A-B mean 1 0.125 0.5",
        "A-C mean 0 0 0",
        "B-C mean 1 0.125 0.5",
    ];
    let examples = [
        "B-C: Differing (1 of 1):",
        "C Q 2010 1",
        "B-C: Only in B (1 of 1):",
        "R 2011 2.0",
    ];
    assert_has_lines(
        &outcome.stdout,
        &[&answers[..], &counts, &errors, &examples].concat(),
    );
    assert!(!outcome.stdout.contains("The answers agree"));
}

#[test]
fn two_that_are_near_a_third_need_not_agree() {
    let folder = Folder::new();
    folder
        .write("middle", "U\t1.1\n")
        .write("low", "U\t1.0\n")
        .write("high", "U\t1.2\n");
    let outcome = folder.run("compare 2 middle low high --tolerance 0.1");
    outcome.fails(1, "the answers differ");
    assert_has_lines(
        &outcome.stdout,
        &["A 1 B, C middle", "B 1 A low", "C 1 A high"],
    );
    assert!(
        folder
            .ok("compare 2 middle low high --tolerance 0.2")
            .ends_with("The answers agree.\n")
    );
}

#[test]
fn every_job_s_answer_agrees_with_its_copies_but_not_with_an_empty_one() {
    let folder = Folder::new();
    folder.write("empty", "");
    for job in jobs() {
        let options = fixture_options(job);
        let copies = format!("fixtures/expected/job{job}.tsv ").repeat(3);
        folder.ok(&format!("compare {job} {copies} {options}"));
        folder
            .run(&format!("compare {job} {copies} empty {options}"))
            .fails(1, "differ");
    }
}

#[test]
fn many_answers_share_little_memory() {
    let folder = Folder::new();
    folder.write(
        "a",
        String::from_iter((0..300).map(|user| format!("U{user}\t0.{user}\n"))),
    );
    let report = folder.ok(&format!("compare 2 {} --memory 64K", "a ".repeat(28)));
    assert_has_lines(&report, &["A-B agree 300 0 0 0", "AA-AB agree 300 0 0 0"]);
}

#[test]
fn any_answer_that_cannot_be_read_is_an_error() {
    let folder = Folder::new();
    folder.write("a", "U\t1.0\n").write("wide", "U\t1\t2\n");
    folder.run("compare 2 a a wide").fails(1, "wide, line 1");
    folder
        .run("compare 2 a a nowhere")
        .fails(1, "cannot open nowhere");
    folder.run("compare 2 - a -").fails(2, "stdin");
}

#[test]
fn two_answers_keep_their_own_report() {
    let folder = Folder::new();
    folder
        .write("a", "U\t1.0\nV\t1.0\nW\t1.0\n")
        .write("b", "U\t1\nV\t1.5\nX\t2.0\n");
    let report = "\
A           a
B           b
matched on  user
rows in A   3
rows in B   3
agreeing    1
differing   1
only in A   1
only in B   1

column  differing  mean squared error  largest error
mean    1          0.125               0.5

Differing (1 of 1):
  A  V\t1.0
  B  V\t1.5

Only in A (1 of 1):
  W\t1.0

Only in B (1 of 1):
  X\t2.0
";
    assert_eq!(folder.run("compare 2 a b").stdout, report);
}
