//! Without `--step`, a mapper writes many records to a line.

use crate::properties::Case;
use crate::support::*;
use std::collections::BTreeSet;

/// Tells a task that it is one of many, and no more.
const ON_SPARK: &str = "SPARK_EXECUTOR_ID";

/// One popular movie and many others, with far more records than one block of the reducer's input.
fn many_ratings() -> String {
    let rating = |row: u64| {
        let movie = if row.is_multiple_of(2) { 7 } else { row % 501 };
        format!(
            "{},{movie},{}.5,{}\n",
            row * 7919 % 600_000,
            row % 5,
            1_000_000_000 + row * 104_729 % 99_999_999
        )
    };
    String::from_iter((0..90_000).map(rating))
}

#[test]
fn lines_are_few_and_bounded_and_give_the_answer_of_a_broadcast() {
    let sandbox = Sandbox::new();
    for job in [14, 17, 18] {
        sandbox.write(
            "in.csv",
            many_ratings()
                + if job == 14 {
                    ""
                } else {
                    "7,Drama\n7,War\n9,War\n"
                },
        );
        let records = sandbox
            .mapper(job, "in.csv --threads 2")
            .finish()
            .success("map");
        assert!(
            records.lines().count() < 1000,
            "job {job}: {} lines",
            records.lines().count()
        );
        assert!(
            records.lines().all(|line| line.len() < 144 << 10),
            "job {job}"
        );
        assert!(
            records
                .chars()
                .all(|it| !it.is_control() || "\t\n".contains(it)),
            "job {job}"
        );
        let reduced = sandbox
            .reducer(job, "--threads 3 --memory 1M")
            .feed(&sort(records.as_bytes()));
        assert_eq!(
            reduced.answer(job, "pipe"),
            sandbox.driver(job, "in.csv").finish().answer(job, "driver")
        );
    }
}

#[test]
fn parcels_can_be_partitioned_combined_and_reduced_by_step() {
    let sandbox = Sandbox::new();
    let mut filled_partitions = BTreeSet::new();
    for job in table_jobs() {
        let mut case = Case::new(job, 21);
        let steps = &plan(job).steps;
        let mut partitions = vec![Vec::new(); 3];
        for split in case.splits() {
            for line in sandbox
                .mapper(job, "")
                .env(ON_SPARK, "1")
                .feed(&split)
                .success("map")
                .split_inclusive('\n')
            {
                let bucket: usize = line.split('\t').next().unwrap().parse().unwrap_or(0);
                partitions[bucket % 3].extend(line.bytes());
                filled_partitions.insert(bucket % 3);
            }
        }
        let reduce = |options: &str, records: &[u8]| {
            sandbox
                .reducer(job, options)
                .feed(&sort(records))
                .success(options)
                .into_bytes()
        };
        let first_step = |records: &Vec<u8>| {
            if steps[0].has_combiner {
                reduce("--step 1", &reduce("--step 1 --combine", records))
            } else {
                reduce("--step 1", records)
            }
        };
        let records = partitions.iter().flat_map(first_step).collect::<Vec<u8>>();
        let stdout = (2..=steps.len()).fold(records, |records, step| {
            reduce(&format!("--step {step}"), &records)
        });
        case.assert_same(
            Outcome {
                code: Some(0),
                stdout,
                stderr: String::new(),
            },
            "parcels by step",
        );
    }
    assert_eq!(filled_partitions.len(), 3);
}

#[test]
fn outside_a_cluster_sort_leaves_parcels_in_their_order_under_one_key() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", many_ratings() + "7,Drama\n9,War\n");
    let mut map = sandbox.mapper(18, "in.csv --threads 1 --memory 1M");
    let records = map.finish().success("map");
    let parcels_in = |records: &str| {
        let parcels = records.lines().filter(|line| !line.starts_with('\t'));
        Vec::from_iter(parcels.map(String::from))
    };
    let parcels = parcels_in(&records);
    assert!(parcels.len() > 3);
    assert!(parcels.iter().all(|line| line.starts_with("00\t\t")));
    let sorted = String::from_utf8(sort(records.as_bytes())).unwrap();
    assert!(parcels_in(&sorted) == parcels);

    let expected = sandbox.driver(18, "in.csv").finish().answer(18, "driver");
    let by_step = sandbox.reducer(18, "--step 1").feed(sorted.as_bytes());
    assert!(by_step.answer(18, "--step 1") == expected);
}

#[test]
fn records_from_on_and_off_a_cluster_are_joined_only_by_a_single_reducer() {
    let sandbox = Sandbox::new();
    let ratings = sandbox.mapper(18, "").feed(b"1,7,4.5,1000000000\n");
    let genres = sandbox.mapper(18, "").env(ON_SPARK, "1").feed(b"7,War\n");
    let mixed = sort(&[&ratings.stdout[..], &genres.stdout].concat());
    for options in ["", "--step 1"] {
        let reduce = |variable, value, records: &[u8]| {
            let mut reducer = sandbox.reducer(18, options);
            reducer.env(variable, value).feed(records)
        };
        for alone in [("LC_ALL", "C"), ("mapreduce_job_reduces", "1")] {
            let answer = reduce(alone.0, alone.1, &mixed).success(options);
            assert_eq!(answer, "7\tWar\t1\t4.5\t1000000000\n");
        }
        for among_others in [(ON_SPARK, "1"), ("mapreduce_job_reduces", "3")] {
            let outcome = reduce(among_others.0, among_others.1, &mixed);
            assert_eq!(outcome.code, Some(1));
            outcome.assert_mentions(&["only some of the mappers", "one reducer"]);
        }
    }
}

#[test]
fn a_serial_parcel_without_its_number_is_refused() {
    let sandbox = Sandbox::new();
    let reduce = |number: &str| {
        let parcel = format!("00\t{number}6\t1\t4\t1\t6\t2\t2\t1\t#serial:14.1\n");
        sandbox.reducer(14, "").feed(parcel.as_bytes())
    };
    assert_eq!(reduce("100000000007\t").success("whole"), "50.0\t1\t2\n");
    for number in ["", "\t", "10000000000x\t"] {
        reduce(number).failure(&["line 1 is not a whole record"]);
    }
}

#[test]
fn a_step_refuses_parcels_out_of_order_or_among_single_records() {
    let sandbox = Sandbox::new();
    let map = |options| {
        sandbox
            .mapper(5, options)
            .env(ON_SPARK, "1")
            .feed(fixture("reviews").as_bytes())
            .stdout
    };
    let assert_refused = |records: &[u8], cause| {
        let outcome = sandbox.reducer(5, "--step 1").feed(records);
        assert_eq!(outcome.code, Some(1));
        outcome.assert_mentions(&[cause]);
    };
    assert_refused(&sort_with(&["-r"], &map("")), "out of order");
    let mixed = sort(&[map(""), map("--step 1")].concat());
    assert_refused(&mixed, "mixed");
    assert_eq!(
        sandbox.reducer(5, "").feed(&mixed).success("mixed"),
        expected(5)
    );
}

#[test]
fn the_first_damaged_line_is_named_whichever_thread_reads_it() {
    let sandbox = Sandbox::new();
    let parcel = "00\t6\t1\t4\t1\t6\t2\t2\t1\t#parcel:14.1\n";
    assert_eq!(
        sandbox
            .reducer(14, "")
            .feed(parcel.as_bytes())
            .success("a parcel"),
        "50.0\t1\t2\n"
    );
    for damage in [
        "5\t2\t2",
        "7\t2\t2",
        "x\t2\t2",
        "99999999999999999999\t2\t2",
    ] {
        let damaged = parcel.replace("6\t2\t2", damage);
        let lines = [parcel.repeat(20_000), damaged.repeat(40_000)].concat();
        sandbox
            .reducer(14, "--threads 4")
            .feed(lines.as_bytes())
            .failure(&["line 20001 "]);
    }
}

#[test]
fn job_17_reads_the_later_steps_of_version_1() {
    let critic =
        |user, ratings, best, worst| format!("{user}\tWar\t{ratings}\t{best}\t{worst}\t#17.2\n");
    let records = [
        critic(40, 2, "4\t1\t7\tSeven", "2\t1\t8\tEight"),
        critic(40, 1, "4\t9\t9\tNine", "4\t9\t9\tNine"),
        critic(5, 2, "5\t1\t7\tSeven", "1\t1\t8\tEight"),
    ];
    let script =
        "reducer_job17 --step 2 --combine | reducer_job17 --step 2 | sort | reducer_job17 --step 3";
    let outcome = Sandbox::new()
        .shell(script)
        .env("LC_ALL", "C")
        .feed(records.concat().as_bytes());
    assert_eq!(
        outcome.success(script),
        "War\t40\t3\tNine\t4.0\tEight\t2.0\n"
    );
}

#[test]
fn job_17_refuses_the_later_steps_of_two_versions_together() {
    let sandbox = Sandbox::new();
    let mapped = sandbox
        .mapper(17, "--step 1")
        .feed(fixtures_of(17).as_bytes())
        .stdout;
    let mut records = sandbox.reducer(17, "--step 1").feed(&sort(&mapped)).stdout;
    records.extend(b"40\tWar\t2\t4\t1\t7\tSeven\t2\t1\t8\tEight\t#17.2\n");
    let outcome = sandbox.reducer(17, "--step 2").feed(&sort(&records));
    assert_eq!(outcome.code, Some(1));
    outcome.assert_mentions(&["two releases"]);
}

/// Enough words for a mapper to make a code book. Each seed has its own common words.
fn many_words(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let review = |_| {
        let product = random.usize(..300).min(random.usize(..300));
        let time = 1_200_000_000 + random.u64(..100_000_000);
        let word = |_| match random.u8(..50) {
            0 => format!("averyveryverylongword{} ", random.u8(..9)),
            1 => "th\u{e9}i\u{e8}re ".into(),
            _ => format!(
                "word{} ",
                seed * 50 + (random.u64(..20_000) >> random.u32(..12))
            ),
        };
        format!(
            "P{product},{time},{}\n",
            String::from_iter((0..200).map(word))
        )
    };
    "ProductId,Time,Text\n".to_owned() + &String::from_iter((0..3600).map(review))
}

#[test]
fn job_1_s_coded_words_count_as_plain_ones_wherever_their_parcels_go() {
    const TOP: &str = "--top 3 --top-words 4000";
    let sandbox = Sandbox::new();
    sandbox
        .write("a.csv", many_words(1))
        .write("b.csv", many_words(2));
    let expected = sandbox
        .driver(1, &format!("a.csv b.csv {TOP}"))
        .finish()
        .success("driver");
    let map = |file, (variable, value)| {
        sandbox
            .mapper(1, &format!("{file} --threads 1 {TOP}"))
            .env(variable, value)
            .finish()
            .success("map")
    };
    let records = map("a.csv", (ON_SPARK, "1")) + &map("b.csv", (ON_SPARK, "1"));
    let is_shared = |line: &&str| line.ends_with("#shared:1.1\n");
    let lines = || records.split_inclusive('\n');
    assert_eq!(lines().filter(is_shared).count(), 2 * 64);
    let reduce = |options: &str, records: &[u8]| {
        sandbox
            .reducer(1, &format!("{options} {TOP}"))
            .feed(records)
    };

    let backwards = sort_with(&["-r"], records.as_bytes());
    assert!(reduce("--threads 3 --memory 1M", &backwards).success("every step") == expected);

    let in_a_pipe = map("a.csv", ("LC_ALL", "C")) + &map("b.csv", ("LC_ALL", "C"));
    assert_eq!(in_a_pipe.split_inclusive('\n').filter(is_shared).count(), 2);
    assert!(reduce("", &sort(in_a_pipe.as_bytes())).success("a pipe") == expected);

    let first_step = |partition| {
        let is_own = |line: &&str| line[..2].parse().unwrap_or(0) % 3 == partition;
        let combined = reduce(
            "--step 1 --combine",
            &sort(String::from_iter(lines().filter(is_own)).as_bytes()),
        );
        reduce("--step 1", combined.success("combine").as_bytes()).success("step 1")
    };
    let nominated = String::from_iter((0..3).map(first_step));
    assert!(reduce("--step 2", &sort(nominated.as_bytes())).success("step 2") == expected);

    let without_books = String::from_iter(lines().filter(|line| !is_shared(line)));
    reduce("", without_books.as_bytes()).failure(&["#shared is missing"]);
}
