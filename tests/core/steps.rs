//! Each job run step by step, as a cluster would: partitions, key-only sorts, combiners and side files.

use crate::properties::{Case, shuffled_lines};
use crate::support::*;

/// Hadoop's KeyFieldBasedPartitioner on a line's first `fields` fields, moved on by the line's lane.
fn partition_of(line: &[u8], fields: usize, partitions: usize) -> usize {
    let key = line
        .split_inclusive(|&byte| byte == b'\t')
        .take(fields)
        .collect::<Vec<_>>()
        .concat();
    let key = String::from_utf8(key).unwrap();
    let key = key.strip_suffix('\t').unwrap_or(&key);
    let (prefix, lane) = key
        .rsplit_once('\x1f')
        .map_or((key, 0), |(key, lane)| (key, lane.parse().unwrap()));
    let hash = prefix.bytes().fold(0_i32, |hash, byte| {
        hash.wrapping_mul(31).wrapping_add((byte as i8).into())
    });
    ((hash & i32::MAX) as usize + lane) % partitions
}

/// The bytes that each reducer of one step read and wrote.
#[derive(Debug)]
pub struct Load {
    pub read: Vec<usize>,
    pub written: Vec<usize>,
}

pub struct Cluster {
    /// Of each step so far that had several reducers.
    pub loads: Vec<Load>,
    pub sandbox: Sandbox,
    job: u32,
    partitions: usize,
    combiner_runs: usize,
    rng: fastrand::Rng,
}

impl Cluster {
    pub fn new(job: u32, partitions: usize, combiner_runs: usize) -> Self {
        Self {
            loads: Vec::new(),
            sandbox: Sandbox::new(),
            job,
            partitions,
            combiner_runs,
            rng: fastrand::Rng::with_seed(job.into()),
        }
    }

    /// Ships the case's second table, if it has one, and returns the mappers' option for it.
    pub fn ship_genres(&self, case: &Case) -> &'static str {
        let Some(genres) = case.tables.get(1) else {
            return "";
        };
        self.sandbox.write("genres.csv", genres.csv());
        "--side genres.csv"
    }

    /// Sorts by key alone, and leaves each key's values in no particular order.
    fn sort(&mut self, step: &PlannedStep, records: &[u8]) -> Vec<u8> {
        let key = format!("-k1,{}", step.key_fields);
        sort_with(
            &["-s", "-t", "\t", &key],
            &shuffled_lines(&mut self.rng, records),
        )
    }

    fn reduce(&mut self, step: &PlannedStep, arguments: &str, records: &[u8]) -> Vec<u8> {
        let sorted = self.sort(step, records);
        let context = format!("reducer_job{} {arguments}", self.job);
        self.sandbox
            .reducer(self.job, arguments)
            .feed(&sorted)
            .success(&context)
            .into_bytes()
    }

    /// One streaming job. The first combiner run sees one mapper's records; a second sees several merged.
    pub fn step(
        &mut self,
        step: &PlannedStep,
        pass: &str,
        side: &str,
        splits: &[Vec<u8>],
    ) -> Vec<Vec<u8>> {
        let arguments = format!("{pass} --step {}", step.number);
        let combine = format!("{arguments} --combine");
        let combiner_runs = if step.has_combiner {
            self.combiner_runs
        } else {
            0
        };
        let reducers = step.partition_fields.map_or(1, |_| self.partitions);
        let partition_fields = step.partition_fields.unwrap_or(0);
        let mut shuffled = vec![Vec::new(); reducers];
        for split in splits {
            let mapped = self
                .sandbox
                .mapper(self.job, &format!("{arguments} {side}"))
                .feed(split)
                .success(&arguments);
            let mut parts = vec![Vec::new(); reducers];
            for line in mapped.split_inclusive('\n') {
                parts[partition_of(line.as_bytes(), partition_fields, reducers)]
                    .extend(line.bytes());
            }
            for (all, part) in shuffled
                .iter_mut()
                .zip(parts)
                .filter(|(_, part)| !part.is_empty())
            {
                all.extend(if combiner_runs > 0 {
                    self.reduce(step, &combine, &part)
                } else {
                    part
                });
            }
        }
        let read = shuffled.iter().map(Vec::len).collect();
        let mut reduce = |records: Vec<u8>| {
            let records = if combiner_runs > 1 {
                self.reduce(step, &combine, &records)
            } else {
                records
            };
            self.reduce(step, &arguments, &records)
        };
        // Hadoop throws away the output of a reducer without input.
        let parts: Vec<_> = shuffled
            .into_iter()
            .filter(|records| !records.is_empty())
            .map(&mut reduce)
            .collect();
        if step.partition_fields.is_some() {
            self.loads.push(Load {
                read,
                written: parts.iter().map(Vec::len).collect(),
            });
        }
        parts
    }

    pub fn run(
        &mut self,
        steps: &[PlannedStep],
        pass: &str,
        side: &str,
        splits: &[Vec<u8>],
    ) -> Outcome {
        let first = self.step(&steps[0], pass, side, splits);
        let parts = steps[1..]
            .iter()
            .fold(first, |parts, step| self.step(step, pass, "", &parts));
        Outcome {
            code: Some(0),
            stdout: parts.concat(),
            stderr: String::new(),
        }
    }
}

#[test]
fn partitions_and_combiner_runs_do_not_matter() {
    for job in table_jobs() {
        let mut case = Case::new(job, 4);
        let steps = &plan(job).steps;
        let most_runs = if steps.iter().any(|step| step.has_combiner) {
            2
        } else {
            0
        };
        for partitions in [1, 3] {
            for combiner_runs in 0..=most_runs {
                let outcome =
                    Cluster::new(job, partitions, combiner_runs).run(steps, "", "", &case.splits());
                case.assert_same(
                    outcome,
                    &format!("{partitions} partitions, combined {combiner_runs} times"),
                );
            }
        }
    }
}

#[test]
fn a_first_pass_as_side_file_does_not_change_jobs_1_and_17() {
    for (job, seed) in [(1, 5), (1, 6), (17, 5), (17, 6)] {
        let mut case = Case::new(job, seed);
        let splits = case.splits();
        let mut cluster = Cluster::new(job, 3, 1);
        let first_pass_side = cluster.ship_genres(&case);
        let first_pass = cluster.run(
            &plan(job).first_pass,
            "--first-pass",
            first_pass_side,
            &splits,
        );
        cluster.sandbox.write("first-pass.tsv", first_pass.stdout);
        case.assert_same(
            cluster.run(&plan(job).steps, "", "--side first-pass.tsv", &splits),
            "after a first pass",
        );
    }
}

#[test]
fn the_released_flag_survey_does_what_first_pass_does() {
    for job in [1, 17] {
        let case = Case::new(job, 5);
        let run_with = |flag| {
            let mut cluster = Cluster::new(job, 3, 1);
            let side = cluster.ship_genres(&case);
            cluster
                .run(&plan(job).first_pass, flag, side, &[case.input()])
                .success(flag)
        };
        let answer = run_with("--first-pass");
        assert_ne!(answer, "", "job {job}: an empty answer shows nothing");
        assert_eq!(run_with("--survey"), answer, "job {job}");
    }
}

#[test]
fn job_18_by_broadcast_needs_no_reducer() {
    let case = Case::new(18, 5);
    let sandbox = Sandbox::new();
    sandbox.write("genres.csv", case.tables[1].csv());
    let ratings = case.tables[0].csv();
    case.assert_same(
        sandbox
            .mapper(18, "--side genres.csv")
            .feed(ratings.as_bytes()),
        "map only",
    );
    case.assert_same(
        sandbox.pipe(18, "--side genres.csv", "", ratings.as_bytes()),
        "with a reducer after it",
    );
}

#[test]
fn genres_that_also_stand_in_the_largest_file_are_joined() {
    let sandbox = Sandbox::new();
    let genres = fixture("genres");
    let (first, others) = genres.split_at(genres.find('\n').unwrap() + 1);
    sandbox
        .write("first.csv", first)
        .write("large.csv", fixture("ratings") + &others.repeat(20));
    sandbox.write("movies.csv", fixture("movies"));
    for (job, files) in [
        (17, "first.csv movies.csv large.csv"),
        (18, "first.csv large.csv"),
    ] {
        assert_eq!(
            sandbox.driver(job, files).finish().answer(job, files),
            expected(job)
        );
    }
}

#[test]
fn a_step_refuses_keys_out_of_order() {
    let sandbox = Sandbox::new();
    for job in jobs() {
        let options = format!("--step 1 {}", fixture_options(job));
        let records = sandbox
            .mapper(job, &options)
            .feed(fixtures_of(job).as_bytes())
            .stdout;
        let outcome = sandbox
            .reducer(job, &options)
            .feed(&sort_with(&["-r"], &records));
        assert_eq!(outcome.code, Some(1), "job {job}");
        outcome.assert_mentions(&["out of order"]);
    }
}

#[test]
fn the_default_reducer_refuses_to_be_one_of_several() {
    let sandbox = Sandbox::new();
    let records = sandbox
        .mapper(4, "")
        .feed(fixture("reviews").as_bytes())
        .stdout;
    let task = [
        ("mapreduce_job_reduces", "3"),
        ("mapreduce_task_partition", "0"),
        ("mapreduce_task_id", "task_1_r_0"),
    ];
    let outcome = sandbox.reducer(4, "").envs(task).feed(&records);
    assert_eq!(outcome.code, Some(1));
    outcome.assert_mentions(&["millrace submit"]);
}
