//! The built-in jobs as the library lists them, and their files in `fixtures/`.

use std::fs;
use std::path::PathBuf;

use millrace::api::Job;
use millrace::builtin::JOBS;

use super::{in_project, plan, sorted_lines};

/// The tables of the jobs that read whatever file they are given.
const ANY_FILE: [&str; 2] = ["text", "table"];

/// The number of every built-in job.
pub fn jobs() -> impl Iterator<Item = u32> {
    JOBS.iter()
        .map(|job| job.number().expect("a built-in job has a number"))
}

/// The jobs whose tables have fixed columns, and so can be generated or saved in other forms.
pub fn table_jobs() -> impl Iterator<Item = u32> {
    jobs().filter(|&job| !tables_of(job).iter().any(|name| ANY_FILE.contains(name)))
}

/// The mapper and the reducer of a job.
pub fn task_binaries(job: u32) -> [String; 2] {
    [format!("mapper_job{job}"), format!("reducer_job{job}")]
}

fn built_in(number: u32) -> &'static Job {
    let job = JOBS.iter().find(|job| job.number() == Some(number));
    job.unwrap_or_else(|| panic!("there is no job {number}"))
}

pub fn name_of(job: u32) -> &'static str {
    built_in(job).name()
}

pub fn tables_of(job: u32) -> Vec<&'static str> {
    built_in(job).tables().collect()
}

pub fn fixture_path(name: &str) -> PathBuf {
    in_project("fixtures").join(name)
}

/// The file that holds a table's fixture.
pub fn fixture_file(table: &str) -> PathBuf {
    ["csv", "txt"]
        .into_iter()
        .map(|extension| fixture_path(&format!("{table}.{extension}")))
        .find(|path| path.is_file())
        .unwrap_or_else(|| panic!("add a few rows of the table as fixtures/{table}.csv"))
}

pub fn fixture(table: &str) -> String {
    fs::read_to_string(fixture_file(table)).unwrap()
}

/// All of a job's fixtures, joined as `cat` would.
pub fn fixtures_of(job: u32) -> String {
    tables_of(job).into_iter().map(fixture).collect()
}

/// The options that the expected answer is for. Most jobs need none.
pub fn fixture_options(job: u32) -> String {
    let path = fixture_path(&format!("expected/job{job}.options"));
    fs::read_to_string(path).unwrap_or_default().trim().into()
}

/// The job's answer on its fixtures.
pub fn expected(job: u32) -> String {
    let name = format!("fixtures/expected/job{job}.tsv");
    let answer = fs::read_to_string(in_project(&name))
        .unwrap_or_else(|_| panic!("add job {job}'s answer on the fixtures as {name}"));
    assert!(
        answer == comparable(job, &answer),
        "job {job} promises no order, so sort {name} with `LC_ALL=C sort`"
    );
    answer
}

/// The answer, sorted if the job promises no order.
pub fn comparable(job: u32, answer: &str) -> String {
    if plan(job).is_in_any_order {
        sorted_lines(answer)
    } else {
        answer.into()
    }
}
