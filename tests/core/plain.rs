//! `--plain`: records that someone's own script can write or read.

use crate::properties::{Case, shuffled_lines};
use crate::support::*;

fn reduce(job: u32, options: &str, lines: &[&str]) -> Outcome {
    Sandbox::new()
        .reducer(job, &format!("--plain {options}"))
        .feed(tabbed(lines).as_bytes())
}

#[track_caller]
fn assert_writes(job: u32, options: &str, input: &str, lines: &[&str]) {
    let written = Sandbox::new()
        .mapper(job, &format!("--plain {options}"))
        .feed(input.as_bytes());
    assert_eq!(
        sorted_lines(&written.success(input)),
        sorted_lines(&tabbed(lines)),
        "job {job}"
    );
}

#[test]
fn plain_records_of_several_mappers_in_any_order_give_the_answer() {
    let sandbox = Sandbox::new();
    for job in table_jobs() {
        let mut case = Case::new(job, 22);
        let map = |split: &Vec<u8>| {
            sandbox
                .mapper(job, "--plain")
                .feed(split)
                .success("a split")
        };
        let lines: String = case.splits().iter().map(map).collect();
        let shuffled = shuffled_lines(&mut case.rng, lines.as_bytes());
        case.assert_same(
            sandbox.reducer(job, "--plain --memory 4K").feed(&shuffled),
            "plain records",
        );
    }
}

#[test]
fn each_job_writes_its_documented_fields_after_its_filters() {
    let reviews = "1,P,U,Name,1,2,4.5,1303862400,So good,\"Tea,\ta tea pots\"\n2,Q,U,Name,0,0,1,946684800,,\n";
    assert_writes(
        1,
        "",
        reviews,
        &[r"2011|P|\N|1", "2011|P|pots|1", r"2000|Q|\N|1"],
    );
    assert_writes(2, "", reviews, &["U|1|2", "U|0|0"]);
    assert_writes(3, "", reviews, &["U|P"]);
    assert_writes(4, "--min-length 4", reviews, &["2011|pots|1"]);
    assert_writes(5, "", reviews, &["U|P|4.5", "U|Q|1"]);
    assert_writes(6, "--min-score 1", reviews, &["U|P", "U|Q"]);
    assert_writes(7, "", reviews, &["2011|so|1", "2011|good|1"]);
    assert_writes(8, "", reviews, &["P|2011|4.5"]);
    assert_writes(9, "", reviews, &["U|P", "U|Q"]);

    let prices = "T,1,2.50,1,0.5,3,100,2017-03-04\nT,1,1,1,1,1,1,1990-01-02\n";
    let stocks = format!("{prices}T,NYSE,A &amp; B,Food,x\nV,NYSE,&amp;lt;,Food,x\n");
    let companies = ["T|companies|A & B|Food", "V|companies|&amp;lt;|Food"];
    assert_writes(10, "", prices, &["T|2017-03-04|2.5|0.5|3|100"]);
    assert_writes(
        11,
        "",
        &stocks,
        &["T|prices|2017-03-04|2.5|100", companies[0], companies[1]],
    );
    assert_writes(
        12,
        "",
        &stocks,
        &["T|prices|2017-03-04|2.5", companies[0], companies[1]],
    );

    let movies = "7,\"Two\nlines\",Plot,1994-01-01T00:00:00+02:00,90,10,20,1.5\n8,,,,,,,\n";
    let genres = "7,Drama\n7,War\n";
    let ratings = "3,7,4.5,99\n";
    let drama = "7|genres|Drama";
    let war = "7|genres|War";
    assert_writes(
        13,
        "",
        movies,
        &[
            "7|Two lines|Plot|1994-01-01|10|20|1.5",
            r"8|\N||\N|\N|\N|\N",
        ],
    );
    assert_writes(14, "", ratings, &["3|4.5"]);
    assert_writes(
        15,
        "",
        &[ratings, genres].concat(),
        &["7|ratings|4.5", drama, war],
    );
    let lines = [
        "7|movies|Two lines|Plot|1994-01-01|1.5",
        r"8|movies|\N||\N|\N",
        drama,
    ];
    assert_writes(16, "", &[movies, genres].concat(), &lines);
    let lines = [
        "7|ratings|3|4.5",
        drama,
        war,
        "7|movies|Two lines|Plot|1.5",
        r"8|movies|\N||\N",
    ];
    assert_writes(17, "", &[ratings, genres, movies].concat(), &lines);
    assert_writes(
        18,
        "",
        &[ratings, genres].concat(),
        &["7|ratings|3|4.5|99", drama, war],
    );

    assert_writes(19, "", "Tea time\n", &["tea|1", "time|1"]);
    let table = "day,shop,sum\n2025-01-31,Hill,1.50\n2025-02-01,Hill,\n";
    assert_writes(
        20,
        "--by shop,month:day --of sum",
        table,
        &["Hill|2025-01|1.5", r"Hill|2025-02|\N"],
    );
}

#[test]
fn help_plan_and_the_manual_list_the_same_fields() {
    let manual = include_str!("../../docs/pipe.md");
    let sandbox = Sandbox::new();
    for job in jobs() {
        let row = manual
            .lines()
            .filter_map(|line| line.strip_prefix("| ")?.split_once(" | "));
        let mut row =
            row.filter(|(jobs, _)| jobs.split(", ").any(|number| number == job.to_string()));
        let fields = row
            .next()
            .unwrap_or_else(|| panic!("add job {job} to the table of fields in docs/pipe.md"))
            .1
            .split(" |")
            .next()
            .unwrap();
        for mut command in [
            sandbox.reducer(job, "--help"),
            sandbox.command("millrace", &format!("plan {job}")),
        ] {
            let text = command.finish().success("help");
            assert!(
                text.contains(&format!("Plain:   {fields}\n")),
                "{fields} is not in {text}"
            );
        }
    }
}

#[test]
fn the_reducer_takes_lines_as_scripts_write_them() {
    let lines = ["\u{feff}1|4.0\r", "", "1| 5 ", "2|2.5E0|", r"3|\N"];
    let outcome = reduce(14, "--columns a,b --decimal comma", &lines);
    assert_eq!(outcome.success("ratings"), "50.0\t1\t2\n");
    outcome.assert_mentions(&["1 missing a value"]);
    let lines = [
        "2011|P|green tea|2",
        r"2011|P|\N|2",
        "2011|P|green tea|1",
        r"2011|P|\N|1",
        "2011|P|none|0",
    ];
    assert_eq!(
        reduce(1, "", &lines).success("counts"),
        tabbed(&["2011|P|3|green tea|3"])
    );
    assert_eq!(
        reduce(19, "", &[r"\N|2", "a|1", r"\N|1"]).success("words"),
        tabbed(&[r"\N|3", "a|1"])
    );
    let lines = ["2025-01|1.5", r"2025-01|\N"];
    assert_eq!(
        reduce(20, "--by month:day --of x", &lines).success("keys"),
        tabbed(&["2025-01|2|1.5|1.5|1.5|1.5"])
    );
}

#[test]
fn the_reducer_filters_only_by_an_option_that_it_is_given() {
    let scores = ["P|1999|4", "P|2005|2"];
    assert_eq!(
        reduce(8, "", &scores).success("all"),
        tabbed(&["P|1999|4.0", "P|2005|2.0"])
    );
    assert_eq!(
        reduce(8, "--years 2000-", &scores).success("some"),
        tabbed(&["P|2005|2.0"])
    );
    let prices = ["T|1990-01-02|1|1|1|10", "T|1991-01-02|2|2|2|20"];
    assert_eq!(
        reduce(10, "", &prices).success("prices"),
        tabbed(&["1|T|100|1.0|2.0|15.0"])
    );
    let movies = ["7|movies|A|two words|2001-01-01|1", "7|genres|War"];
    assert_eq!(
        reduce(16, "", &movies).success("any genre"),
        tabbed(&["2000-2004|2.0|1"])
    );
    assert_eq!(
        reduce(16, "--genre Drama", &movies).success("another genre"),
        ""
    );
    assert_eq!(
        reduce(16, "", &movies[..1]).success("no genre passed the mapper"),
        ""
    );
}

#[test]
fn a_wrong_line_is_named_with_the_fields_expected() {
    reduce(14, "", &["1|4", "1|4|99"]).failure(&["line 2 has 3 fields", "user, rating"]);
    reduce(14, "", &["1,4"]).failure(&["line 1 has 1 field:", "tabs"]);
    reduce(14, "", &["user|rating"]).failure(&["line 1 has 'user' as its user", "user, rating"]);
    reduce(4, "", &["211|tea|1"]).failure(&["line 1", "four digits", "year, word, count"]);
    reduce(15, "", &["7|rating|4"]).failure(&[
        "line 1",
        "movie, `ratings`, rating; or movie, `genres`, genre",
    ]);
    reduce(14, "--max-record 1K", &[&"1".repeat(2000)]).failure(&["line 1", "--max-record"]);
    let skipped = reduce(14, "--skip-bad", &["1|4", "2|four"]);
    assert_eq!(skipped.success("skipping"), "100.0\t1\t1\n");
    skipped.assert_mentions(&["skipped line 2", "1 skipped"]);
    let lines = [vec!["1|4"; 200_000], vec!["1"; 400_000]].concat();
    reduce(14, "--threads 4", &lines).failure(&["line 200001 "]);
}

#[test]
fn a_reducer_of_the_other_kind_names_the_option() {
    let sandbox = Sandbox::new();
    for job in jobs() {
        let options = fixture_options(job);
        for (mapper, reducer) in [
            ("--plain", ""),
            ("", "--plain --skip-bad"),
            ("--step 1", "--plain"),
        ] {
            let records = sandbox
                .mapper(job, &format!("{mapper} {options}"))
                .feed(fixtures_of(job).as_bytes())
                .stdout;
            sandbox
                .reducer(job, &format!("{reducer} {options}"))
                .feed(&sort(&records))
                .failure(&["--plain"]);
        }
    }
}

#[test]
fn a_failed_plain_mapper_writes_no_record_of_it() {
    let sandbox = Sandbox::new();
    sandbox
        .mapper(14, "--plain")
        .feed(b"1,7,four,1\n")
        .failure(&["four"]);
    let marker = b"Time,ProductId,Text\n1303862400,P,a \\N\n";
    sandbox
        .mapper(1, "--plain --words spaces --min-length 2")
        .feed(marker)
        .failure(&["--min-length 3"]);
    for options in ["--plain --step 1", "--plain --side x", "--nonsense --plain"] {
        let outcome = sandbox.mapper(18, options).finish();
        assert_eq!(
            (outcome.code, &outcome.stdout[..]),
            (Some(2), &b""[..]),
            "{options}"
        );
    }
}
