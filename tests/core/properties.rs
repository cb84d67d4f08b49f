//! On seeded tables, no job's answer depends on how the work is ordered, cut or resourced.

use fastrand::Rng;

use crate::support::generate::{concatenated, tables};
use crate::support::*;

/// One job on one seed's tables, with the answer of the plainest run.
pub struct Case {
    pub job: u32,
    pub tables: Vec<Table>,
    pub rng: Rng,
    answer: String,
    seed: u64,
}

impl Case {
    pub fn new(job: u32, seed: u64) -> Self {
        Self::of(job, seed, tables(job, seed, 600))
    }

    fn of(job: u32, seed: u64, tables: Vec<Table>) -> Self {
        let answer =
            pipe(job, "--threads 1", &concatenated(&tables)).answer(job, &format!("seed {seed}"));
        assert_ne!(
            answer, "",
            "job {job}, seed {seed}: an empty answer shows nothing"
        );
        Self {
            job,
            tables,
            rng: Rng::with_seed(seed),
            answer,
            seed,
        }
    }

    pub fn input(&self) -> Vec<u8> {
        concatenated(&self.tables)
    }

    #[track_caller]
    pub fn assert_same(&self, outcome: Outcome, how: &str) {
        let context = format!("seed {}, {how}", self.seed);
        assert_eq!(
            outcome.answer(self.job, &context),
            self.answer,
            "job {}, {context}",
            self.job
        );
    }

    /// Cuts each table between records. As on a cluster, only the first piece has the header.
    pub fn splits(&mut self) -> Vec<Vec<u8>> {
        let mut splits = Vec::new();
        for table in &self.tables {
            let mut cuts = [
                0,
                self.rng.usize(..table.rows.len()),
                self.rng.usize(..table.rows.len()),
                table.rows.len(),
            ];
            cuts.sort();
            for (index, cut) in cuts.windows(2).enumerate() {
                let header = table.header.clone().filter(|_| index == 0);
                splits.push(
                    Table {
                        schema: table.schema,
                        header,
                        rows: table.rows[cut[0]..cut[1]].to_vec(),
                    }
                    .csv()
                    .into(),
                );
            }
        }
        splits
    }
}

fn cases(seed: u64) -> impl Iterator<Item = Case> {
    table_jobs().map(move |job| Case::new(job, seed))
}

pub fn shuffled_lines(rng: &mut Rng, records: &[u8]) -> Vec<u8> {
    let mut lines: Vec<_> = records.split_inclusive(|&byte| byte == b'\n').collect();
    rng.shuffle(&mut lines);
    lines.concat()
}

#[test]
fn row_order_does_not_matter() {
    for mut case in cases(10) {
        // Rows of different tables are even interleaved: their field counts tell them apart.
        let mut mixed = case.tables[0].headerless();
        mixed.rows = case
            .tables
            .iter()
            .flat_map(|table| table.rows.clone())
            .collect();
        case.rng.shuffle(&mut mixed.rows);
        case.assert_same(
            driver(case.job, "", mixed.csv().as_bytes()),
            "shuffled rows",
        );
        mixed.rows.sort();
        case.assert_same(pipe(case.job, "", mixed.csv().as_bytes()), "sorted rows");
    }
}

#[test]
fn cuts_between_records_do_not_matter() {
    for mut case in cases(11) {
        let sandbox = Sandbox::new();
        let splits = case.splits();
        let map = |split: &Vec<u8>| sandbox.mapper(case.job, "").feed(split).success("a split");
        let records: String = splits.iter().map(map).collect();
        case.assert_same(
            sandbox
                .reducer(case.job, "")
                .feed(&sort(records.as_bytes())),
            "a mapper per split",
        );
    }
}

#[test]
fn the_reducer_takes_map_output_in_any_order() {
    for mut case in cases(12) {
        let sandbox = Sandbox::new();
        let records = sandbox
            .mapper(case.job, "--memory 4K")
            .feed(&case.input())
            .success("map")
            .into_bytes();
        let shuffled = shuffled_lines(&mut case.rng, &records);
        for (how, records) in [
            ("unsorted", &records),
            ("shuffled", &shuffled),
            ("reversed", &sort_with(&["-r"], &records)),
        ] {
            case.assert_same(sandbox.reducer(case.job, "").feed(records), how);
        }
    }
}

#[test]
fn tiny_memory_does_not_matter() {
    for case in cases(13) {
        case.assert_same(pipe(case.job, "--memory 4K", &case.input()), "pipe in 4K");
        case.assert_same(
            driver(case.job, "--memory 4K", &case.input()),
            "driver in 4K",
        );
    }
}

#[test]
fn threads_do_not_matter() {
    for job in table_jobs() {
        // An ignored column of quoted lines that look like rows makes several chunks, cheaply, and tempts their cuts.
        let mut tables = tables(job, 3, 600);
        let decoy = tables[0]
            .headerless()
            .csv()
            .chars()
            .take(1000)
            .collect::<String>();
        let plain = Case::of(job, 3, tables.clone());
        tables[0].header.as_mut().unwrap().push("notes".into());
        tables[0]
            .rows
            .iter_mut()
            .for_each(|row| row.push(decoy.clone()));
        let input = concatenated(&tables);
        plain.assert_same(pipe(job, "--threads 3", &input), "3 threads on stdin");
        plain.assert_same(driver(job, "--threads 5", &input), "5 threads on a file");
    }
}
