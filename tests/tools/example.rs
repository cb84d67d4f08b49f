use crate::support::*;
use std::fs;

#[test]
fn the_example_job_gives_its_answer_whole_and_by_steps() {
    let folder = Folder::new();
    folder.write("in", "1,7,4.0,1293839999\n2,7,2.5,1262304000\n1,8,5.0,1293840000\n");
    let records = folder.example("mapper_job19", &["in"]).success();
    folder.write("records", sorted_lines(&records).join("\n") + "\n");
    assert_eq!(folder.example("reducer_job19", &["records"]).success(), "2010\t3.25\t2\n2011\t5.0\t1\n");
    let step = folder.example("reducer_job19", &["records", "--step", "1", "--min-ratings", "2"]);
    assert_eq!(step.success(), "2010\t3.25\t2\n");
}

#[test]
fn the_guide_shows_the_example_as_it_is() {
    let guide = fs::read_to_string(in_project("docs/new-job.md")).unwrap();
    for file in ["job.rs", "mapper.rs"] {
        let code = fs::read_to_string(in_project("examples/rating_years").join(file)).unwrap();
        assert!(guide.contains(&format!("```rust\n{code}```")), "docs/new-job.md differs from {file}");
    }
}
