use crate::support::*;
use std::collections::BTreeSet;

fn ratings(users: u32) -> String {
    (1..=users)
        .map(|user| format!("{user},7,4,1500000000\n"))
        .collect()
}

fn users(rows: &str) -> Vec<i64> {
    rows.lines()
        .map(|line| line.split(',').next().unwrap().parse().unwrap())
        .collect()
}

#[test]
fn a_sample_is_exact_in_size_spread_out_and_decided_by_the_seed() {
    let folder = Folder::new();
    folder.write("in", ratings(10_000));
    let sample =
        |options: &str| users(&folder.ok(&format!("scale ratings --no-header --by 0.1 {options}")));
    let first = sample("in --threads 1");
    assert_eq!(first.len(), 1000);
    assert!(first.is_sorted_by(|a, b| a < b));
    assert!((430..570).contains(&first.partition_point(|&user| user <= 5000)));
    assert_eq!(sample("--threads 3 < in"), first);
    assert_ne!(sample("in --seed 1"), first);
}

#[test]
fn copies_bring_new_users_and_products() {
    let folder = Folder::new();
    folder.write("in", "Id,ProductId,UserId,Score\n1,P,U,5\n");
    let twice = folder.ok("scale reviews in --by 2");
    assert_eq!(
        twice,
        "Id,ProductId,UserId,Score\n1,P,U,5\n10000001,P~1,U~1,5\n"
    );
    folder
        .write("twice", twice)
        .run("scale reviews twice --by 2")
        .fails(2, "Add --id-step 100000000");
    let again = folder.ok("scale reviews twice --by 2 --id-step 100000000");
    assert!(
        again.ends_with("100000001,P~~1,U~~1,5\n110000001,P~1~~1,U~1~~1,5\n"),
        "{again}"
    );

    let scaled = folder
        .write("in", ratings(100))
        .ok("scale ratings in --by 2.5 --no-header");
    assert_eq!(BTreeSet::from_iter(users(&scaled)).len(), 250);
    assert!(scaled.starts_with(&ratings(100)));
}

#[test]
fn tables_scaled_alike_still_join() {
    let folder = Folder::new();
    for table in fixed_tables() {
        folder.ok(&format!(
            "scale {table} fixtures/{table}.csv --by 3 -o {table}.parquet"
        ));
    }
    let column = |answer: String, column: usize| -> Vec<f64> {
        answer
            .lines()
            .map(|line| line.split('\t').nth(column).unwrap().parse().unwrap())
            .collect()
    };
    for (job, tables, counted) in [
        (11, "prices companies", 2),
        (16, "movies genres", 2),
        (14, "ratings", 2),
    ] {
        let files = tables.replace(' ', ".parquet ") + ".parquet";
        let once = column(
            folder.read(&format!("fixtures/expected/job{job}.tsv")),
            counted,
        );
        let thrice = column(folder.ok(&format!("run {job} {files}")), counted);
        assert_eq!(
            thrice,
            Vec::from_iter(once.iter().map(|count| count * 3.0)),
            "job {job}"
        );
    }
}

#[test]
fn a_factor_must_be_positive() {
    for by in ["0", "-1", "nan", "inf", "two"] {
        Folder::new()
            .run(&format!("scale ratings fixtures/ratings.csv --by {by}"))
            .fails(2, "above 0");
    }
}
