//! Jobs 19 and 20 with the tools.

use crate::support::*;

#[test]
fn parquet_is_a_table() {
    let folder = Folder::new();
    folder.ok("convert prices fixtures/prices.csv -o prices.parquet");
    let totals = |file| {
        folder.ok(&format!(
            "run 20 {file} --by ticker,year:date --of close,volume"
        ))
    };
    assert_eq!(totals("prices.parquet"), totals("fixtures/prices.csv"));
}

#[test]
fn many_keys_give_one_answer_in_little_memory() {
    let rows = (0..120_000_u64)
        .map(|row| format!("the long key {},{}\n", row * 7919 % 40_000, row / 40_000));
    let mut totals =
        Vec::from_iter((0..40_000).map(|key| format!("the long key {key}\t3\t3\t1.0\t0\t2\n")));
    totals.sort();
    let folder = Folder::new();
    folder.write("in", rows.collect::<String>());
    for resources in ["--threads 3", "--threads 3 --memory 1M"] {
        assert!(
            folder.ok(&format!("run 20 in --by 1 --of 2 {resources}")) == totals.concat(),
            "{resources}"
        );
    }
}

#[test]
fn the_tools_take_the_job_s_options() {
    let folder = Folder::new();
    let answer = folder.read("fixtures/expected/job20.tsv");
    folder.write("other.tsv", answer.replace("6.375", "6.5"));
    let compared =
        folder.run("compare 20 fixtures/expected/job20.tsv other.tsv --by shop --of amount");
    assert!(
        compared.code == Some(1) && compared.stdout.contains("amount_mean"),
        "{}",
        compared.stdout
    );
    folder.ok("chart 19 fixtures/expected/job19.tsv -o words.svg");
    assert!(folder.read("words.svg").contains("wheel"));
}
