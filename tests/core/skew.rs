//! `--lanes` spreads a popular product or a busy movie over the reducers, and changes no answer.

use fastrand::Rng;

use crate::properties::Case;
use crate::steps::{Cluster, Load};
use crate::support::generate::{concatenated, tables};
use crate::support::*;

const LANED_JOBS: [u32; 5] = [3, 6, 9, 17, 18];

/// Runs every step in lanes, checks the answer against a plain pipe's, and returns the steps' loads.
#[track_caller]
fn run_in_lanes(
    job: u32,
    options: &str,
    lanes: usize,
    partitions: usize,
    input: &[u8],
) -> Vec<Load> {
    let answer = pipe(job, options, input).answer(job, options);
    assert_ne!(
        answer, "",
        "job {job} {options}: an empty answer shows nothing"
    );
    let options = format!("{options} --lanes {lanes}");
    let mut cluster = Cluster::new(job, partitions, 0);
    let outcome = cluster.run(&plan(job).steps, &options, "", &[input.to_vec()]);
    assert_eq!(outcome.answer(job, &options), answer, "job {job} {options}");
    cluster.loads
}

#[test]
fn lanes_do_not_change_the_answer() {
    for job in LANED_JOBS {
        let mut case = Case::new(job, 7);
        for (lanes, partitions) in [(2, 1), (3, 4), (11, 3)] {
            let options = format!("--lanes {lanes}");
            let outcome = Cluster::new(job, partitions, 1).run(
                &plan(job).steps,
                &options,
                "",
                &case.splits(),
            );
            case.assert_same(outcome, &options);
        }
    }
}

#[test]
fn lanes_do_not_change_the_answer_for_any_min_common() {
    for job in [3, 6, 9] {
        for min_common in 1..=3 {
            let options = format!("--min-common {min_common}");
            // In the sparse table many users have just enough likes, or just too few.
            for (rows, lanes) in [(250, 5), (500, 2)] {
                run_in_lanes(
                    job,
                    &options,
                    lanes,
                    2,
                    &concatenated(&tables(job, min_common, rows)),
                );
            }
        }
    }
}

#[test]
fn lanes_find_the_groups_of_a_single_user() {
    for min_common in 1..=4 {
        let options = format!("--min-users 1 --min-common {min_common}");
        run_in_lanes(
            3,
            &options,
            4,
            2,
            &concatenated(&tables(3, min_common, 150)),
        );
    }
}

#[test]
fn lanes_do_not_change_job_17_after_a_first_pass() {
    let mut case = Case::new(17, 5);
    let splits = case.splits();
    let mut cluster = Cluster::new(17, 3, 1);
    let side = cluster.ship_genres(&case);
    let first_pass = cluster.run(
        &plan(17).first_pass,
        "--first-pass --lanes 3",
        side,
        &splits,
    );
    cluster.sandbox.write("first-pass.tsv", first_pass.stdout);
    let outcome = cluster.run(
        &plan(17).steps,
        "--lanes 3",
        "--side first-pass.tsv",
        &splits,
    );
    case.assert_same(outcome, "in lanes after a first pass");
}

/// Every user likes `popular`, and `others` products that are picked at random.
fn likes_with(popular: &str, others: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(3);
    let mut table = String::from("UserId,ProductId,Score\n");
    for user in 0..300 {
        table += &format!("U{user},{popular},5\n");
        for _ in 0..others {
            table += &format!("U{user},P{},5\n", rng.u32(..150));
        }
    }
    table.into()
}

/// Nine ratings in ten are of one movie, which has a genre.
fn ratings_with_a_busy_movie(job: u32) -> Vec<u8> {
    let mut tables = tables(job, 3, 2000);
    let busy = tables[1].rows[0][0].clone();
    for (index, rating) in tables[0].rows.iter_mut().enumerate() {
        if index % 10 != 0 {
            rating[1] = busy.clone();
        }
    }
    concatenated(&tables)
}

/// Whether some reducer has half of its step's input or output.
fn is_skewed(loads: &[Load]) -> bool {
    let has_half = |bytes: &[usize]| 2 * bytes.iter().max().unwrap() >= bytes.iter().sum();
    loads
        .iter()
        .any(|load| has_half(&load.read) || has_half(&load.written))
}

#[track_caller]
fn assert_spread(job: u32, options: &str, input: &[u8], is_skewed_in_one_lane: bool) {
    let loads = run_in_lanes(job, options, 1, 4, input);
    assert_eq!(
        is_skewed(&loads),
        is_skewed_in_one_lane,
        "job {job} {options} in one lane: {loads:?}"
    );
    let loads = run_in_lanes(job, options, 4, 4, input);
    assert!(
        !is_skewed(&loads),
        "job {job} {options} in four lanes: {loads:?}"
    );
}

#[test]
fn a_popular_product_that_sorts_first_is_spread() {
    let input = likes_with("A", 2);
    for min_common in 1..=3 {
        assert_spread(3, &format!("--min-common {min_common}"), &input, true);
    }
    assert_spread(6, "--min-common 2", &input, true);
    assert_spread(9, "", &input, true);
}

#[test]
fn a_popular_product_that_sorts_last_is_spread() {
    let input = likes_with("Z", 3);
    assert_spread(6, "--min-common 2", &input, true);
    // These two go by the first product of a group or pair, so one lane is enough.
    assert_spread(3, "--min-common 2", &input, false);
    assert_spread(3, "", &input, false);
    assert_spread(9, "", &input, false);
}

#[test]
fn a_busy_movie_is_spread() {
    for job in [17, 18] {
        assert_spread(job, "", &ratings_with_a_busy_movie(job), true);
    }
}

/// The sorted records that `step` takes when every task before it has `options`.
fn records_for(job: u32, step: usize, options: &str, input: &[u8]) -> Vec<u8> {
    let sandbox = Sandbox::new();
    let mapped = sandbox
        .mapper(job, &format!("{options} --step 1"))
        .feed(input)
        .success(options);
    (1..step).fold(sort(mapped.as_bytes()), |records, step| {
        let reduced = sandbox
            .reducer(job, &format!("{options} --step {step}"))
            .feed(&records);
        sort(reduced.success(options).as_bytes())
    })
}

#[test]
fn a_reducer_refuses_records_of_another_number_of_lanes() {
    for job in LANED_JOBS {
        let step = if job < 17 { 2 } else { 1 };
        for (written, read) in [(4, 1), (1, 4), (4, 2), (2, 4)] {
            let records = records_for(
                job,
                step,
                &format!("--lanes {written}"),
                fixtures_of(job).as_bytes(),
            );
            let outcome = Sandbox::new()
                .reducer(job, &format!("--step {step} --lanes {read}"))
                .feed(&records);
            assert_eq!(
                outcome.code,
                Some(1),
                "job {job}, {written} lanes read as {read}"
            );
            outcome.assert_mentions(&[&format!("not written with --lanes {read}")]);
        }
    }
    for job in [17, 18] {
        let records = records_for(job, 1, "--lanes 4", fixtures_of(job).as_bytes());
        Sandbox::new()
            .reducer(job, "")
            .feed(&records)
            .failure(&["--lanes"]);
    }
}

#[test]
fn lanes_need_a_step() {
    let sandbox = Sandbox::new();
    for job in LANED_JOBS {
        let input = fixtures_of(job);
        for outcome in [
            driver(job, "--lanes 2", input.as_bytes()),
            sandbox.reducer(job, "--lanes 2").finish(),
        ] {
            assert_eq!(
                (outcome.code, &outcome.stdout[..]),
                (Some(2), &b""[..]),
                "job {job}"
            );
            outcome.assert_mentions(&["--lanes", "--step"]);
        }
        assert_eq!(
            driver(job, "--lanes 1", input.as_bytes()).answer(job, "one lane"),
            expected(job)
        );
    }
}

#[test]
fn the_group_limit_counts_the_groups_of_all_lanes() {
    let input = concatenated(&tables(3, 2, 400));
    let groups = pipe(3, "", &input).success("no limit").lines().count();
    run_in_lanes(3, &format!("--max-groups {groups}"), 4, 4, &input);
    // Each of the four reducers stays below this limit, so only the last step can tell.
    let options = format!("--lanes 4 --max-groups {}", groups - 1);
    let steps = &plan(3).steps;
    let mut cluster = Cluster::new(3, 4, 0);
    let likes = cluster.step(&steps[0], &options, "", &[input]);
    let found = cluster.step(&steps[1], &options, "", &likes);
    let outcome = cluster
        .sandbox
        .reducer(3, &format!("{options} --step 3"))
        .feed(&sort(&found.concat()));
    outcome.failure(&["--max-groups"]);
}
