use crate::support::*;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const FORMS: [&str; 5] = ["table", "grouped", "csv", "jsonl", "markdown"];

fn show(arguments: &str, answer: impl AsRef<[u8]>) -> Outcome {
    Folder::new()
        .write("answer", answer)
        .run(&format!("show {arguments} < answer"))
}

fn show_fixture(job: u32, options: &str) -> String {
    let job_options = fixture_options(job);
    Folder::new().ok(&format!(
        "show {job} fixtures/expected/job{job}.tsv {job_options} {options}"
    ))
}

fn objects(jsonl: &str) -> Vec<Value> {
    jsonl
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The header, and then the rows.
fn csv_rows(text: &str) -> Vec<Vec<String>> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(text.as_bytes());
    reader
        .into_records()
        .map(|record| record.unwrap().iter().map(String::from).collect())
        .collect()
}

fn is_printed_as(value: &Value, cell: &str) -> bool {
    match value {
        Value::Null => cell == "\\N",
        // The parser may be off in the last place.
        Value::Number(number) => {
            (number.as_f64().unwrap() - cell.parse::<f64>().unwrap()).abs() < 1e-12
        }
        Value::Array(items) => items
            .iter()
            .map(|item| item.as_str().unwrap())
            .eq(cell.split(',')),
        text => text == cell,
    }
}

/// A letter for each column of the job's answer: number, text or list.
fn column_types(job: u32) -> &'static str {
    match job {
        1 => "ntntn",
        2 | 19 => "tn",
        3 => "ll",
        4 | 7 => "ntn",
        5 | 9 => "ttn",
        6 => "ttl",
        8 | 15 | 16 => "tnn",
        10 => "ntnnnn",
        11 => "tnnnn",
        12 => "ttttt",
        13 => "nntn",
        14 => "nnn",
        17 => "tnntntn",
        18 => "ntnnn",
        20 => "tnnnnn",
        _ => panic!("add job {job} to column_types in {}", file!()),
    }
}

#[test]
fn every_job_keeps_every_cell_with_its_type() {
    for job in jobs() {
        let types = column_types(job);
        let answer = expected(job);
        let rows = answer.lines().count();
        let csv = csv_rows(&show_fixture(job, "--as csv"));
        let objects = objects(&show_fixture(job, "--as jsonl"));
        assert_eq!([csv.len() - 1, objects.len()], [rows; 2], "job {job}");
        for (number, line) in answer.lines().enumerate() {
            for (place, cell) in line.split('\t').enumerate() {
                assert_eq!(csv[number + 1][place], cell.replace("\\N", ""), "job {job}");
                let value = objects[number].get(&csv[0][place]).unwrap();
                let has_type = match types.as_bytes()[place] {
                    b'n' => value.is_number(),
                    b't' => value.is_string(),
                    _ => value.is_array(),
                };
                assert!(
                    is_printed_as(value, cell) && (has_type || value.is_null()),
                    "job {job}: {value}"
                );
            }
        }
        assert_eq!(
            show_fixture(job, "--rows all").lines().count(),
            rows + 2,
            "job {job}"
        );
        assert_eq!(
            show_fixture(job, "--as markdown").lines().count(),
            rows + 2,
            "job {job}"
        );
        assert!(
            (1..=rows).contains(&show_fixture(job, "--as grouped").lines().count()),
            "job {job}"
        );
    }
}

#[test]
fn a_table_is_aligned_as_a_terminal_draws_it() {
    let table = show(
        "4",
        "2010\t抹茶\t120\n2010\tcafe\u{301}\t7\n2011\tgreen\t\\N\n",
    )
    .success();
    let lines = [
        "year  word   count",
        "----  -----  -----",
        "2010  抹茶     120",
        "2010  cafe\u{301}       7",
        "2011  green     \\N",
    ];
    assert_eq!(Vec::from_iter(table.lines()), lines);
    let long = show("19", format!("{}\t1\n", "é".repeat(500))).success();
    assert_has_lines(&long, &[&format!("{}… 1", "é".repeat(119))]);
}

#[test]
fn only_a_table_is_cut_short_unasked_and_it_says_so() {
    let table = show_fixture(4, "");
    assert_eq!(table.lines().count(), 23);
    assert!(
        table.ends_with("(20 of 37 rows; --rows all shows every one)\n"),
        "{table}"
    );
    assert_eq!(
        show_fixture(4, "--rows 37"),
        show_fixture(4, "--rows all --memory 64")
    );
    for (form, lines) in FORMS.into_iter().zip([5, 2, 3, 2, 4]) {
        assert_eq!(
            show_fixture(4, &format!("--as {form} --rows 2"))
                .lines()
                .count(),
            lines,
            "{form}"
        );
    }
}

#[test]
fn groups_read_as_lists() {
    for (job, line) in [
        (1, "2002 / RICE (1): \\N (0)"),
        (2, "UDEE: 1.5"),
        (3, "[UANN, UBOB]: BEANS, CHAI, HONEY, OATS"),
        (
            6,
            "UANN: UBOB (BEANS, CHAI, HONEY, OATS), UCHO (BEANS, CHAI, HONEY)",
        ),
        (8, "BEANS: 2010 (4.5), 2011 (5.0)"),
        (13, "2001: id 9, title The Long Thaw, profit 300.0"),
        (
            14,
            "percent 42.857142857142854, generous users 3, all users 7",
        ),
    ] {
        assert_has_lines(&show_fixture(job, "--as grouped"), &[line]);
    }
    let unclear = show("5 --as grouped", "U\ta (1), b\t5\nU\t\"c\"\t4\n").success();
    assert_eq!(unclear, "U: \"a (1), b\" (5), \"\"\"c\"\"\" (4)\n");
    let alike = show("5 --as grouped", "U\x01\ta\t5\nU\x02\tb\t4\n").success();
    assert_eq!(alike, "U\u{fffd}: a (5)\nU\u{fffd}: b (4)\n");
}

#[test]
fn scattered_rows_are_gathered_in_the_answer_s_order_within_little_memory() {
    let folder = Folder::new();
    let users = || (0..3000).rev();
    let part =
        |product: &str| String::from_iter(users().map(|user| format!("U{user}\t{product}\t5\n")));
    folder
        .write("out/part-0", part("tea"))
        .write("out/part-1", part("jam"));
    let expected = String::from_iter(users().map(|user| format!("U{user}: tea (5), jam (5)\n")));
    assert_eq!(folder.ok("show 5 out --as grouped --memory 16K"), expected);
}

#[test]
fn an_engine_s_folder_shows_as_the_plain_answer_does() {
    let folder = Folder::new();
    let answer = folder.read("fixtures/expected/job4.tsv");
    let lines = Vec::from_iter(answer.lines());
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed
        .write_all(lines[9..].join("\r\n").as_bytes())
        .unwrap();
    folder
        .write("out/part-00000", lines[..9].join("\t\n") + "\t\n")
        .write("out/_SUCCESS", "");
    folder
        .write("out/part-00001.gz", packed.finish().unwrap())
        .write("out/.part-00000.crc", "x");
    for form in FORMS {
        let expected = show_fixture(4, &format!("--as {form}"));
        assert_eq!(folder.ok(&format!("show 4 out --as {form}")), expected);
        assert_eq!(
            show(&format!("year-words - --as {form}"), &answer).success(),
            expected
        );
    }
}

#[test]
fn numbers_keep_their_digits_in_any_notation() {
    for (printed, in_json) in [
        ("1.0E-4", "1.0e-4"),
        ("-.5", "-0.5"),
        ("+007.", "7"),
        ("9007199254740993", "9007199254740993"),
        ("NULL", "null"),
        ("NaN", "null"),
        ("\\N", "null"),
    ] {
        let line = show("2 --as jsonl", format!("007\t{printed}\n")).success();
        assert_eq!(line, format!("{{\"user\":\"007\",\"mean\":{in_json}}}\n"));
    }
}

#[test]
fn a_list_s_escapes_are_taken_off() {
    let lines = show("3 --as jsonl", "a\\,b,c\\\\\t\n").success();
    assert_eq!(
        objects(&lines),
        [json!({"users": ["a,b", "c\\"], "products": []})]
    );
}

#[test]
fn a_spreadsheet_finds_no_formula_and_negative_numbers_stay_numbers() {
    let answer = "=1+1\t-1.5\n -2\t+3\n@a\t\\N\nx;=\"y\"\t0\n";
    let expected = "\u{feff}user,mean\n\"'=1+1\",-1.5\n\"' -2\",+3\n\"'@a\",\n\"x;=\"\"y\"\"\",0\n";
    assert_eq!(show("2 --as csv", answer).success(), expected);
    assert_has_lines(
        &show("3 --as csv", "=a,b\t-c\n").success(),
        &["\"'=a,b\",\"'-c\""],
    );
}

#[test]
fn markdown_has_no_markup_of_the_user_s() {
    for (text, escaped) in [
        ("a|b\\|c", "a\\|b\\\\\\|c"),
        ("<b>&amp;", "&lt;b&gt;&amp;amp;"),
        (
            "![a](b) `c` *d* ~e~ $f$",
            "!\\[a\\](b) \\`c\\` \\*d\\* \\~e\\~ \\$f\\$",
        ),
        ("_a_ b_c", "\\_a\\_ b_c"),
        ("https://www.example.com", "https\\://www\\.example.com"),
    ] {
        let table = show("2 --as markdown", format!("{text}\t-1.5\n")).success();
        assert_eq!(
            table,
            format!("| user | mean |\n| --- | ---: |\n| {escaped} | -1.5 |\n")
        );
    }
}

#[test]
fn no_form_passes_on_a_control_code() {
    let text = "a\x1b[2J\x07\r\x7f\u{9b}\u{202e}\u{2028}z";
    let answer = [text.as_bytes(), b"\t\xff\t", text.as_bytes(), b"\n"].concat();
    for form in FORMS {
        let shown = show(&format!("6 --as {form}"), &answer).success();
        let is_expected = |it: char| it.is_ascii_graphic() || " \n\u{fffd}\u{feff}".contains(it);
        assert!(
            shown.chars().all(is_expected) && shown.contains("2J"),
            "{form}: {shown:?}"
        );
    }
    let objects = objects(&show("6 --as jsonl", &answer).success());
    assert_eq!(
        objects,
        [json!({"first user": text, "second user": "\u{fffd}", "products": [text]})]
    );
}

#[test]
fn job_20_s_columns_are_named_by_its_options_and_stay_text() {
    let options = "20 --by '=<a>,rows'";
    let shown =
        |form: &str| show(&format!("{options} --as {form}"), "1\tx\t2\n1\ty\t3\n").success();
    assert_eq!(
        objects(&shown("jsonl"))[0],
        json!({"=<a>": "1", "rows": "x", "rows_2": 2})
    );
    assert_eq!(csv_rows(&shown("csv"))[0], ["'=<a>", "rows", "rows_2"]);
    assert_has_lines(&shown("markdown"), &["| =&lt;a&gt; | rows | rows_2 |"]);
    assert_eq!(shown("grouped"), "1: x (2), y (3)\n");
    show("20", "").fails(2, "--by");
    assert_eq!(
        show("19 --top 1 --as grouped", "tea\t2\n").success(),
        "tea: 2\n"
    );
}

#[test]
fn an_empty_answer_has_only_its_names() {
    for (form, lines) in FORMS.into_iter().zip([2, 0, 1, 0, 2]) {
        assert_eq!(
            show(&format!("4 --as {form}"), "")
                .success()
                .lines()
                .count(),
            lines,
            "{form}"
        );
    }
}

#[test]
fn what_is_no_answer_of_the_job_is_an_error_and_leaves_no_file() {
    for form in FORMS {
        let outcome = show(&format!("2 --as {form} --rows 1"), "U\t1\nV\t=1+1\n");
        outcome.fails(
            1,
            "stdin, line 2: '=1+1' in the column 'mean' is not a number",
        );
    }
    show("8", "U\t1.0\n").fails(1, "has 2 tab-separated fields, but job 8 prints 3");
    show("8 --as xml", "").fails(2, "markdown");
    show("8 --rows -1", "").fails(2, "a whole number, or all");
    let folder = Folder::new();
    folder.run("show 8 nowhere").fails(1, "cannot open nowhere");
    folder
        .run("show 8 fixtures/expected/job5.tsv --as csv -o out.csv")
        .fails(1, "not a number");
    assert!(!folder.path("out.csv").exists());
    folder.ok("show 8 fixtures/expected/job8.tsv --as csv -o out.csv");
    assert_eq!(folder.read("out.csv"), show_fixture(8, "--as csv"));
}

#[test]
fn rows_are_streamed_and_a_closed_stdout_ends_it_quietly() {
    for form in ["csv", "jsonl", "markdown"] {
        let mut command = Command::new(MILLRACE);
        command
            .args(["show", "19", "--as", form])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let rows = "tea\t1\n".repeat(1000);
        let feeder = std::thread::spawn(move || {
            (0..10_000).any(|_| stdin.write_all(rows.as_bytes()).is_err())
        });
        let third_line = BufReader::new(child.stdout.take().unwrap())
            .lines()
            .nth(2)
            .unwrap()
            .unwrap();
        assert!(third_line.contains("tea"), "{third_line}");
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
        assert!(feeder.join().unwrap(), "{form} read its whole input first");
    }
}

#[test]
fn a_job_of_one_s_own_is_shown_as_it_declares() {
    let folder = Folder::new();
    folder.write("answer", "water\tbrook,pond\\, upper\n");
    let shown = |form| {
        folder.example(
            "inverted_index",
            &["show", "inverted-index", "answer", "--as", form],
        )
    };
    let expected = json!({"word": "water", "documents": ["brook", "pond, upper"]});
    assert_eq!(objects(&shown("jsonl").success()), [expected]);
    assert_eq!(
        shown("grouped").success(),
        "water: brook, \"pond, upper\"\n"
    );
}
