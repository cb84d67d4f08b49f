use crate::support::*;

#[test]
fn an_example_has_the_whole_driver() {
    let folder = Folder::new();
    let run = |line: &str| folder.example("max_temperature", &Vec::from_iter(line.split(' ')));
    let answer = run("run max-temperature fixtures/examples/ncdc.txt").success();
    assert_eq!(answer, "1949\t111\n1950\t22\n1951\t-6\n");
    let script = run("submit max-temperature fixtures/examples/ncdc.txt --dry-run").success();
    assert!(script.contains("mapper_max-temperature"), "{script}");
    folder
        .write("answer.tsv", answer)
        .write("other.tsv", "1949\t112\n");
    run("compare max-temperature answer.tsv answer.tsv").success();
    assert_eq!(
        run("compare max-temperature answer.tsv other.tsv").code,
        Some(1)
    );
    assert_eq!(
        run("show max-temperature other.tsv --as jsonl").success(),
        "{\"year\":1949,\"temperature\":112}\n"
    );
    run("run max-temperature fixtures/text.txt").fails(1, "this is not an NCDC record");
}
