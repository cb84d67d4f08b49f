//! Every row is accounted for: used, filtered, missing a value, header or skipped.

use crate::support::*;

const MIXED: &str = "Reviews of 2011\nProductId,Time,Score\nA,1303862400,4\nA,1303862400,5\n\n\
                     A,1000000000,1\nA,,1\nA,1303862400,NA\nA,1303862400,good\n,,\n";

#[test]
fn one_line_tells_what_became_of_the_rows() {
    for run in [pipe, driver] {
        let outcome = run(8, "--skip-bad", MIXED.as_bytes());
        assert_eq!(outcome.success("mixed"), "A\t2011\t4.5\n");
        outcome.assert_mentions(&[
            "8 rows read: 2 used, 1 filtered, 2 missing a value, 2 header, 1 skipped\n",
            "line 9",
        ]);
    }
}

#[test]
fn clean_input_is_quiet_unless_asked() {
    let reviews = fixture("reviews");
    for run in [pipe, driver] {
        assert_eq!(run(8, "", reviews.as_bytes()).stderr, "");
        run(8, "--counters", reviews.as_bytes())
            .assert_mentions(&["18 rows read: 14 used, 3 filtered"]);
    }
}

#[test]
fn the_counts_add_up_to_the_rows_of_every_job() {
    for job in table_jobs() {
        let tables = generate::tables(job, 7, 300);
        let rows: usize = tables.iter().map(|table| table.rows.len() + 1).sum();
        let input = [generate::concatenated(&tables), "broken\n".repeat(9).into()].concat();
        for run in [pipe, driver] {
            let outcome = run(job, "--skip-bad", &input);
            outcome.assert_mentions(&[
                &format!(" {} rows read", rows + 9),
                &format!(" {} header, 9 skipped", tables.len()),
            ]);
            assert_eq!(
                outcome.stderr.matches("broken").count(),
                5,
                "only the first few are shown"
            );
        }
    }
}

#[test]
fn a_cell_that_the_job_does_not_need_may_hold_anything() {
    check(14, "", "1,7,4,whenever\n2,,1,\n", &["50.0|1|2"]);
}

#[test]
fn hadoop_gets_counter_lines() {
    let task = [
        ("mapreduce_task_id", "task_1_m_0"),
        ("mapreduce_task_partition", "0"),
    ];
    let input = "1,7,4,1\n1,7,,1\n1,7,bad,1\n";
    let outcome = Sandbox::new()
        .mapper(14, "--skip-bad")
        .envs(task)
        .feed(input.as_bytes());
    for (name, count) in [
        ("read", 3),
        ("used", 1),
        ("missing a value", 1),
        ("skipped", 1),
    ] {
        outcome.assert_mentions(&[&format!("reporter:counter:Millrace,rows {name},{count}\n")]);
    }
}

#[test]
fn input_without_a_usable_row_says_so() {
    let mut transcript = Transcript::new("unusable");
    transcript.add(
        "all skipped",
        refused(
            14,
            "--skip-bad",
            "1,7,x,1\n2,7,y,1\n",
            &["no row was usable"],
        ),
    );
    for run in [pipe, driver] {
        let outcome = run(14, "", b"1,7,,1\n2,7,NA,1\n");
        assert_eq!(outcome.success("all missing"), "");
        transcript.add("all missing", outcome.stderr);
    }
    transcript.assert_golden();
}

#[test]
fn a_join_without_one_of_its_tables_says_so() {
    for job in table_jobs().filter(|&job| tables_of(job).len() > 1) {
        let absent = tables_of(job)[1];
        let input = fixture(tables_of(job)[0]);
        driver(job, "", input.as_bytes()).assert_mentions(&[absent]);
    }
}

#[test]
fn oddities_in_the_data_are_counted() {
    driver(2, "--counters", fixture("reviews").as_bytes()).assert_mentions(&["1 ", "above 1"]);
    driver(12, "", fixtures_of(12).as_bytes()).assert_mentions(&["1 tickers left out"]);
}
