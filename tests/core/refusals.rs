//! Broken and wrong input is refused with a message that says where, why and what to do.

use crate::support::*;

/// The table's first job on `text`, after clean copies of the job's other tables in the driver.
#[track_caller]
fn refuse(table: &Table, text: impl AsRef<[u8]>, mentions: &[&str]) -> String {
    let job = table.schema.jobs[0];
    refused(job, "", &text, mentions);
    let sandbox = Sandbox::new();
    let others = table.write_companions(job, sandbox.write("input.csv", text));
    let message = sandbox
        .driver(job, &format!("{others} input.csv"))
        .finish()
        .failure(mentions);
    assert!(message.contains("input.csv"), "{message}");
    message
}

/// A broken row is refused as line 4; with `--skip-bad` it costs nothing but itself.
fn assert_bad_row(
    golden: &'static str,
    mention: &str,
    break_row: impl Fn(&Table, Vec<String>) -> Option<String>,
) {
    let mut transcript = Transcript::new(golden);
    for table in Table::fixtures() {
        let plain = table
            .rows
            .iter()
            .map(|row| {
                row.iter()
                    .map(|cell| cell.replace([',', '"'], ""))
                    .collect()
            })
            .next();
        let Some(bad) = break_row(&table, plain.unwrap()) else {
            continue;
        };
        let clean = table.csv();
        let mut lines: Vec<_> = clean.lines().collect();
        lines.insert(3, &bad);
        for end in ["\r\n", "\r", "\n"] {
            let text = lines.join(end) + end;
            let message = refuse(&table, &text, &["line 4", mention, "--skip-bad"]);
            if end == "\n" {
                transcript.add(table.schema.name, message);
                table.assert_saved_as(&text, "--skip-bad");
                driver(table.schema.jobs[0], "--skip-bad", text.as_bytes())
                    .assert_mentions(&["line 4", "1 skipped"]);
            }
        }
    }
    transcript.assert_golden();
}

#[test]
fn an_open_quote() {
    assert_bad_row("open_quote", "quote", |_, mut row| {
        row.last_mut().unwrap().insert(0, '"');
        Some(row.join(","))
    });
}

#[test]
fn an_unescaped_comma() {
    assert_bad_row("extra_field", "fields", |_, row| {
        Some(row.join(",") + ", and more")
    });
}

#[test]
fn a_row_cut_short() {
    assert_bad_row("short_row", "field", |_, row| {
        Some(row[..row.len() - 1].join(","))
    });
}

#[test]
fn a_shifted_row() {
    // Every cell of companies is free text, so a shift there cannot be seen.
    assert_bad_row("shifted_row", "column", |table, mut row| {
        row.rotate_right(1);
        if table.schema.name == "ratings" {
            row[0] = "2004-11-09".into();
        }
        (table.schema.name != "companies").then(|| row.join(","))
    });
}

#[test]
fn two_open_quotes_do_not_swallow_the_rows_between_them() {
    let input =
        "Time,Text\n1303862400,\"open\n1303862400,tea\n1303862400,\"open again\n1303862400,tea\n";
    refused(4, "", input, &["line 2", "quote"]);
    check(4, "--skip-bad", input, &["2011|tea|2"]);
}

#[test]
fn a_bad_first_row_is_not_taken_for_a_title() {
    refused(14, "", "1,7,four,1\n2,7,4,1\n", &["line 1"]);
    refused(14, "", "1,7,4\n2,7,4,1\n", &["line 1"]);
    refused(
        14,
        "",
        "1,7,4,1\nuserId,movieId,rating,timestamp\nnotes\n2,7,4,1\n",
        &["line 3"],
    );
}

#[test]
fn line_numbers_count_quoted_newlines_and_earlier_chunks() {
    let rows = format!("1303862400,1,P,\"two\nlines {}\"\n", "x".repeat(1000)).repeat(4000);
    let input = format!(
        "Time,Score,ProductId,Text\n{rows}1303862400,bad,P,x\n{rows}1303862400,worse,P,x\n"
    );
    refused(8, "--threads 4", input, &["line 8002", "bad"]);
}

#[test]
fn a_header_without_a_needed_column() {
    let mut transcript = Transcript::new("missing_column");
    for table in Table::fixtures() {
        let needed = table.schema.columns[table.schema.needed].0;
        let renamed = table.map_names(|name| if name == needed { "other" } else { name }.into());
        let last = table.schema.columns.last().unwrap().0;
        transcript.add(
            table.schema.name,
            refuse(&table, renamed.csv(), &[needed, "other", last]),
        );
        // Skipping rows cannot mend a header.
        refused(table.schema.jobs[0], "--skip-bad", renamed.csv(), &[]);
    }
    transcript.assert_golden();
}

#[test]
fn a_header_with_a_needed_column_twice() {
    refused(
        14,
        "",
        "userId,movieId,rating,rating\n1,7,4,1\n",
        &["rating", "two columns"],
    );
}

#[test]
fn the_wrong_table() {
    let mut transcript = Transcript::new("wrong_table");
    for job in table_jobs() {
        for table in Table::fixtures().filter(|table| !tables_of(job).contains(&table.schema.name))
        {
            let message = driver(job, "", table.csv().as_bytes()).failure(&[tables_of(job)[0]]);
            let headerless = driver(job, "", table.headerless().csv().as_bytes()).failure(&[]);
            if [4, 11, 13].contains(&job) {
                transcript.add(
                    &format!("{} for job {job}", table.schema.name),
                    message + &headerless,
                );
            }
        }
    }
    transcript.assert_golden();
}

#[test]
fn files_that_are_not_tables() {
    let cases: [(&str, &[u8]); 6] = [
        (
            "Git LFS",
            b"version https://git-lfs.github.com/spec/v1\noid sha256:0123abcd\nsize 300904694\n",
        ),
        (
            "HTML",
            b"<!DOCTYPE html>\n<html><head><title>404 Not Found</title></head></html>\n",
        ),
        ("HTML", b"\n  <html>\r\n<body>Sign in, please</body></html>"),
        ("xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\0\0\0\0\0"),
        ("PDF", b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"),
        (
            "binary",
            b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\x01\0\0\0",
        ),
    ];
    let mut transcript = Transcript::new("not_tables");
    for (kind, bytes) in cases {
        transcript.add(kind, refused(4, "", bytes, &[kind]));
        for schema in &SCHEMAS {
            refused(schema.jobs[0], "--skip-bad", bytes, &[kind]);
        }
    }
    transcript.assert_golden();
}

#[test]
fn a_file_that_is_not_there() {
    let sandbox = Sandbox::new();
    sandbox
        .driver(4, "absent.csv")
        .finish()
        .failure(&["absent.csv"]);
    let mapped = sandbox.mapper(4, "absent.csv").finish();
    assert_eq!(mapped.code, Some(1));
    mapped.assert_mentions(&["absent.csv"]);
    sandbox.reducer(4, "").feed(&mapped.stdout).failure(&[]);
}

#[test]
fn control_bytes_in_a_bad_cell_do_not_reach_the_terminal() {
    let message = refused(
        14,
        "",
        format!("1,7,4,1\n1,7,\u{1b}[2J{},1\n", "9x".repeat(5000)),
        &["line 2"],
    );
    assert!(
        !message.contains('\u{1b}') && message.len() < 600,
        "{message}"
    );
}

#[test]
fn a_header_in_other_words_points_to_columns() {
    refused(
        14,
        "",
        "utente;film;voto;ora\n1;7;4;1\n",
        &["line 1", "user_id, rating", "utente", "--columns"],
    );
    refused(4, "", "Text\ntea\n", &["line 1", "lacks the column Time"]);
}
