//! What was written against release 0.1, or by it.

use crate::support::*;
use std::fs;
use std::ops::RangeInclusive;

const RELEASED_JOBS: RangeInclusive<u32> = 1..=18;
const RELEASED_NAMES: [&str; 18] = [
    "top-products",
    "helpful-users",
    "taste-groups",
    "year-words",
    "favourites",
    "taste-pairs",
    "summary-words",
    "product-scores",
    "product-pairs",
    "top-stocks",
    "sector-trends",
    "trend-twins",
    "top-profit",
    "generous-users",
    "genre-ratings",
    "summary-length",
    "genre-critics",
    "rating-genres",
];

#[test]
fn its_jobs_keep_their_numbers_and_names() {
    assert_eq!(Vec::from_iter(RELEASED_JOBS.map(name_of)), RELEASED_NAMES);
}

#[test]
fn its_tutorial_s_job_builds_as_an_outside_crate() {
    let folder = Folder::new();
    for file in ["job.rs", "mapper.rs", "reducer.rs"] {
        let code = fs::read(in_project("tests/released/rating_years").join(file)).unwrap();
        folder.write(&format!("years/{file}"), code);
    }
    let manifest = format!(
        "bin = [{{ name = 'mapper_job19', path = 'mapper.rs' }}, {{ name = 'reducer_job19', path = 'reducer.rs' }}]\n\
         package = {{ name = 'years', edition = '2024' }}\n\
         dependencies.millrace.path = {:?}\n\
         profile.dev.debug = false\n[workspace]\n",
        env!("CARGO_MANIFEST_DIR")
    );
    folder.write("years/Cargo.toml", manifest);
    folder.write(
        "years/Cargo.lock",
        fs::read(in_project("Cargo.lock")).unwrap(),
    );
    let bin = folder.cargo("years", "build");
    folder.write(
        "in",
        "1,7,4.0,1293839999\n2,7,2.5,1262304000\n1,8,5.0,1293840000\n",
    );
    let pipe = |options| {
        folder.script(
            &bin,
            &format!("mapper_job19 in | sort | reducer_job19 {options}"),
        )
    };
    assert_eq!(pipe("").success(), "2010\t3.25\t2\n2011\t5.0\t1\n");
    assert_eq!(
        pipe("--step 1 --min-ratings 2").success(),
        "2010\t3.25\t2\n"
    );
}

#[test]
fn its_map_records_are_reduced() {
    let folder = Folder::new();
    for job in RELEASED_JOBS {
        folder.write(
            "records",
            fs::read(in_project(&format!("tests/released/records/job{job}.txt"))).unwrap(),
        );
        let answer = folder
            .script(binaries(), &format!("sort records | reducer_job{job}"))
            .success();
        assert_eq!(comparable(job, &answer), expected(job), "job {job}");
    }
}

#[test]
fn its_converted_tables_are_read() {
    let folder = Folder::new();
    std::os::unix::fs::symlink(
        in_project("tests/released/converted"),
        folder.path("converted"),
    )
    .unwrap();
    for format in ["parquet", "tsv", "csv"] {
        folder.assert_answers(RELEASED_JOBS, "", |table| {
            format!("converted/{table}.{format}")
        });
    }
}
