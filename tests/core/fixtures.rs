//! Every job prints its expected answer for `fixtures/`.

use crate::support::*;

#[test]
fn the_literal_pipe_prints_each_expected_answer() {
    for job in jobs() {
        let options = fixture_options(job);
        let script = format!("cat | mapper_job{job} {options} | sort | reducer_job{job} {options}");
        let outcome = Sandbox::new()
            .shell(&script)
            .feed(fixtures_of(job).as_bytes());
        assert_ne!(expected(job), "");
        assert_eq!(outcome.answer(job, "pipe"), expected(job), "job {job}");
    }
}

#[test]
fn the_driver_prints_each_expected_answer() {
    for job in jobs() {
        let files = tables_of(job).into_iter().map(fixture_file);
        let outcome = Sandbox::new()
            .driver(job, &fixture_options(job))
            .args(files)
            .finish();
        assert_eq!(outcome.answer(job, "driver"), expected(job), "job {job}");
    }
}

#[test]
fn tables_come_in_any_order_with_or_without_headers() {
    for job in table_jobs().filter(|&job| tables_of(job).len() > 1) {
        let mut tables: Vec<_> = tables_of(job)
            .iter()
            .map(|name| Table::fixture(name))
            .collect();
        for turn in 0..2 * tables.len() {
            tables.rotate_left(1);
            if turn == tables.len() {
                tables.reverse();
            }
            for headers in 0..1 << tables.len() {
                let save = |(index, table): (usize, &Table)| {
                    if headers >> index & 1 == 1 {
                        table.csv()
                    } else {
                        table.headerless().csv()
                    }
                };
                let input: String = tables.iter().enumerate().map(save).collect();
                assert_eq!(
                    driver(job, "", input.as_bytes()).answer(job, &input),
                    expected(job),
                    "job {job} on {input}"
                );
            }
        }
    }
}

#[test]
fn no_rows_in_gives_nothing_out() {
    for job in table_jobs() {
        let header = |name: &&str| Table::new(name, Vec::new()).csv();
        let headers: String = tables_of(job).iter().map(header).collect();
        for input in ["", "\n\r\n", "\u{feff}", &headers] {
            check(job, "", input, &[]);
        }
        assert_eq!(
            Sandbox::new()
                .reducer(job, "")
                .finish()
                .success("a reducer without input"),
            ""
        );
    }
}
