//! `millrace new`, and the crates that it writes.

use crate::support::*;

/// Asserts that a new crate passes its test, and that its pipe and its driver print `answer`.
#[track_caller]
fn assert_crate(name: &str, options: &str, content: &str, answer: &str) -> Folder {
    let folder = Folder::new();
    folder
        .write("data", content)
        .ok(&format!("new {name} --from data {options}"));
    let bin = folder.cargo(name, "test");
    for target in ["run", "pipe"] {
        let make = format!(
            "JOB=other make -s -C {name} -o build {target} BIN='{}'",
            bin.display()
        );
        assert_eq!(
            folder
                .script(&bin, &format!("{make} INPUT=../data"))
                .success(),
            answer,
            "{target}"
        );
        assert_eq!(
            folder.script(&bin, &make).success(),
            answer,
            "{target} on the fixture"
        );
    }
    folder
}

#[test]
fn a_header_s_text_stays_text() {
    let header = r#"2024,"{{name}} ""; panic!() */ \",type,Self,Table,Größe (m²),a b,a_b"#;
    let rows = "1,tea,x,x,x,1.5,2025-01-02,\n2,jam,x,x,x,2,2025-01-03,\n3,tea,x,x,x,,2025-01-04,\n";
    let folder = assert_crate(
        "odd-names",
        "--header",
        &format!("{header}\n{rows}"),
        "jam\t1\ntea\t2\n",
    );
    let table = folder.read("odd-names/src/table.rs");
    assert!(
        ["Integer", "Decimal", "Date"]
            .iter()
            .all(|kind| table.contains(kind)),
        "{table}"
    );
}

#[test]
fn a_table_may_have_hundreds_of_columns_and_none_of_text() {
    let line = |cell: &dyn Fn(usize) -> String| Vec::from_iter((0..300).map(cell)).join(";") + "\n";
    let rows = [7, 3, 7]
        .map(|first| line(&|column| (first + column).to_string()))
        .concat();
    assert_crate(
        "wide",
        "",
        &(line(&|column| format!("c{column}")) + &rows),
        "3\t1\n7\t2\n",
    );
}

#[test]
fn json_lines_raw_lines_and_headerless_files_make_crates() {
    let objects = "{\"n\": 1, \"city\": \"Oslo\"}\n{\"city\": \"Rome\", \"n\": 2}\n{\"n\": 3, \"city\": \"Oslo\"}\n";
    assert_crate("objects", "", objects, "Oslo\t2\nRome\t1\n");
    assert_crate(
        "log",
        "--lines",
        "GET /, \"a\nPUT\nGET /, \"a\n",
        "GET /, \"a\t2\nPUT\t1\n",
    );
    assert_crate(
        "bare",
        "--no-header",
        "1,Oslo\n2,Rome\n3,Oslo\n",
        "Oslo\t2\nRome\t1\n",
    );
}

#[test]
fn the_guide_s_job_works_in_a_new_crate() {
    let guide = std::fs::read_to_string(in_project("docs/new-job.md")).unwrap();
    let job = guide
        .split("```rust\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let folder = Folder::new();
    folder.ok("new orders --from fixtures/table.csv");
    folder.write("orders/src/lib.rs", job).write(
        "orders/fixtures/expected.tsv",
        "Harbour\t6.375\nHill\t0.75\n",
    );
    let bin = folder.cargo("orders", "test");
    let answer = folder
        .script(&bin, "orders run orders fixtures/table.csv")
        .success();
    assert_eq!(answer, "Harbour\t6.375\nHill\t0.75\n");
}

#[test]
fn nothing_is_written_over_or_left_half_made() {
    let folder = Folder::new();
    folder
        .write("taken/notes", "mine")
        .write("bare.csv", "1,2.5\n2,3.5\n")
        .write("empty.csv", "");
    folder
        .run("new taken --from fixtures/table.csv")
        .fails(1, "is there already");
    folder
        .run("new 'a b' --from fixtures/table.csv")
        .fails(2, "a crate's name");
    folder
        .run("new job --from fixtures/table.csv --library taken")
        .fails(2, "neither a git URL nor");
    folder
        .run("new job --from bare.csv")
        .fails(2, "--no-header");
    folder.run("new job --from empty.csv").fails(1, "empty.csv");
    assert!(!folder.path("job").exists());
    folder.ok("new job --from fixtures/table.csv --library https://example.com/millrace.git");
    assert!(
        folder
            .read("job/Cargo.toml")
            .contains("git = \"https://example.com/millrace.git\"")
    );
}
