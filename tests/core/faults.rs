//! Limits, full disks, signals, broken pipes and damaged records.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::generate::{concatenated, tables};
use crate::support::*;

/// Job 18 input whose records and answer are far larger than a pipe's buffer.
fn large_join() -> String {
    (0..30_000)
        .map(|user| format!("{user},7,4,1000000000\n"))
        .collect::<String>()
        + "7,Drama\n"
}

#[test]
fn the_record_limit_is_adjustable() {
    let input = format!(
        "Time,Text\n1303862400,\"{}\"\n1303862400,pot\n",
        "tea\n".repeat(2500)
    );
    check(4, "", &input, &["2011|tea|2500", "2011|pot|1"]);
    check(
        4,
        "--max-record 11K",
        &input,
        &["2011|tea|2500", "2011|pot|1"],
    );
    refused(4, "--max-record 9K", &input, &["line 2", "--max-record"]);
}

#[test]
fn a_record_larger_than_a_chunk_is_read() {
    let input = format!(
        "ProductId,Score,Time,Text\nP,1,1303862400,\"{}\"\nP,2,1303862400,x\n",
        "a,b\n".repeat(150_000)
    );
    check(8, "", input, &["P|2011|1.5"]);
}

#[test]
fn an_endless_line_or_open_quote_is_refused() {
    let mut transcript = Transcript::new("endless");
    let sources = [
        ("an endless first line", "yes | tr -d '\\n'"),
        (
            "an endless row",
            "printf 'Time,Text\\n1303862400,'; yes | tr -d '\\n'",
        ),
        (
            "an endless quote",
            "printf 'Time,Text\\n1303862400,\"'; yes 1303862400,tea",
        ),
    ];
    for (case, source) in sources {
        transcript.add(
            case,
            Sandbox::new()
                .shell(&format!("({source}) | millrace run 4 --max-record 1M"))
                .finish()
                .failure(&["--max-record"]),
        );
        let script = format!("({source}) | mapper_job4 --max-record 1M | sort | reducer_job4");
        Sandbox::new()
            .shell(&script)
            .finish()
            .failure(&["--max-record"]);
    }
    transcript.assert_golden();
}

#[test]
fn skipping_an_open_quote_keeps_the_rows_beyond_the_limit() {
    let input = format!(
        "Time,Text\n1303862400,\"open\n{}",
        "1303862400,tea\n".repeat(20_000)
    );
    check(4, "--skip-bad --max-record 64K", input, &["2011|tea|20000"]);
}

const PRINTING: [&str; 3] = [
    "millrace run 4 in.csv",
    "mapper_job4 in.csv",
    "mapper_job4 in.csv | reducer_job4",
];

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_under_the_output_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", fixture("reviews"));
    for script in PRINTING {
        sandbox
            .shell(&format!("{script} > /dev/full"))
            .finish()
            .failure(&["No space left"]);
    }
}

#[test]
fn an_output_that_cannot_grow_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", fixture("reviews"));
    for script in PRINTING {
        sandbox
            .shell(&format!("trap '' XFSZ; ulimit -f 0; {script} > out"))
            .finish()
            .failure(&["File too large"]);
    }
}

/// Writes to files fail past a few kilobytes, as they do when a disk fills.
const SMALL_DISK: &str = "trap '' XFSZ; ulimit -f 16;";

#[test]
fn a_failed_write_leaves_no_output_file_and_keeps_an_old_one() {
    let sandbox = Sandbox::new();
    sandbox
        .write("in.csv", large_join())
        .write("old.tsv", "kept\n");
    for output in ["new.tsv", "old.tsv"] {
        sandbox
            .shell(&format!("{SMALL_DISK} millrace run 18 in.csv -o {output}"))
            .finish()
            .failure(&[&format!("cannot write {output}: File too large")]);
    }
    sandbox
        .driver(18, "-o old.tsv")
        .feed(b"1,7,four,1\n")
        .failure(&["four"]);
    assert_eq!(sandbox.file_names(), ["in.csv", "old.tsv"]);
    assert_eq!(std::fs::read(sandbox.path("old.tsv")).unwrap(), b"kept\n");
}

const SPILLING: [&str; 2] = [
    "millrace run 14 --memory 64K in.csv",
    "mapper_job14 in.csv | reducer_job14 --memory 64K",
];

#[test]
fn a_failed_spill_is_an_error_and_leaves_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", large_join().replace("7,Drama\n", ""));
    for script in SPILLING {
        assert_eq!(
            sandbox.shell(script).finish().success(script),
            "100.0\t30000\t30000\n"
        );
        sandbox
            .shell(&format!("trap '' XFSZ; ulimit -f 1; {script}"))
            .finish()
            .failure(&["TMPDIR"]);
        sandbox
            .shell(script)
            .env("TMPDIR", "no/such/folder")
            .finish()
            .failure(&["no/such/folder", "TMPDIR"]);
        assert_eq!(sandbox.file_names(), ["in.csv"]);
    }
}

#[test]
fn hundreds_of_spills_need_few_open_files() {
    let sandbox = Sandbox::new();
    let ratings: String = (0..300_000)
        .map(|user| format!("{user},7,4,1000000000\n"))
        .collect();
    sandbox.write("in.csv", ratings);
    for script in SPILLING {
        let outcome = sandbox
            .shell(&format!("ulimit -n 24; {script} --threads 4"))
            .finish();
        assert_eq!(outcome.success(script), "100.0\t300000\t300000\n");
    }
}

#[test]
fn a_small_job_needs_no_temp_folder() {
    let outcome = Sandbox::new()
        .driver(4, "")
        .env("TMPDIR", "no/such/folder")
        .feed(fixture("reviews").as_bytes());
    assert_eq!(outcome.success("no spill"), expected(4));
}

#[test]
fn a_closed_stdout_ends_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", large_join());
    sandbox.write(
        "records",
        sandbox.mapper(18, "in.csv").finish().success("map"),
    );
    for script in [
        "millrace run 18 in.csv",
        "mapper_job18 in.csv",
        "reducer_job18 < records",
    ] {
        let mut child = sandbox.shell(script).spawn().unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 10])
            .unwrap();
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""), "{script}");
    }
}

/// A shell starts background commands, `make test &` among them, with SIGINT ignored, and children
/// inherit that. They do not inherit a handler, so this installs one that does what the default does.
fn let_children_be_interrupted() {
    let always = Arc::new(AtomicBool::new(true));
    signal_hook::flag::register_conditional_default(Signal::INT.as_raw(), always).unwrap();
}

#[test]
fn a_signal_leaves_no_files() {
    let_children_be_interrupted();
    for signal in [Signal::INT, Signal::TERM] {
        let sandbox = Sandbox::new();
        let mut child = sandbox
            .driver(18, "--memory 64K -o out.tsv")
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(large_join().repeat(8).as_bytes()).unwrap();
        kill_process(Pid::from_child(&child), signal).unwrap();
        let number = signal.as_raw();
        let status = child.wait().unwrap();
        assert!(
            status.signal() == Some(number) || status.code() == Some(128 + number),
            "{status}"
        );
        assert_eq!(sandbox.file_names(), [""; 0]);
    }
}

#[test]
fn a_mapper_cut_off_anywhere_fails_the_reducer() {
    let sandbox = Sandbox::new();
    let mut rng = fastrand::Rng::with_seed(1);
    for job in jobs() {
        let options = fixture_options(job);
        let records = sandbox
            .mapper(job, &options)
            .feed(fixtures_of(job).as_bytes())
            .success("map")
            .into_bytes();
        let line_ends: Vec<_> = (1..records.len())
            .filter(|&cut| records[cut - 1] == b'\n')
            .collect();
        let cuts = [
            line_ends[0] - 2,
            rng.usize(line_ends[0]..records.len() - 1),
            records.len() - 2,
            line_ends[0],
            line_ends[line_ends.len() - 1],
        ];
        for cut in cuts {
            sandbox
                .reducer(job, &options)
                .feed(&sort(&records[..cut]))
                .failure(&[]);
            sandbox
                .reducer(job, &options)
                .feed(&records[..cut])
                .failure(&[]);
        }
    }
}

#[test]
fn a_reducer_refuses_other_jobs_records_and_raw_csv() {
    let sandbox = Sandbox::new();
    let mut transcript = Transcript::new("reducer");
    for mapper in jobs() {
        let options = fixture_options(mapper);
        let records = sort(
            &sandbox
                .mapper(mapper, &options)
                .feed(fixtures_of(mapper).as_bytes())
                .stdout,
        );
        for reducer in jobs().filter(|&reducer| reducer != mapper) {
            let message = sandbox
                .reducer(reducer, &fixture_options(reducer))
                .feed(&records)
                .failure(&[]);
            if (mapper, reducer) == (4, 7) {
                transcript.add("job 4's records", message);
            }
        }
        sandbox
            .reducer(mapper, &options)
            .feed(fixtures_of(mapper).as_bytes())
            .failure(&[]);
        sandbox
            .reducer(mapper, &options)
            .feed(expected(mapper).as_bytes())
            .failure(&[]);
    }
    transcript.add(
        "raw CSV",
        sandbox
            .reducer(4, "")
            .feed(fixture("reviews").as_bytes())
            .failure(&["mapper_job4"]),
    );
    let records = sandbox
        .mapper(4, "")
        .feed(fixture("reviews").as_bytes())
        .success("map");
    let cut = &records[..records.trim_end().rfind('\n').unwrap() + 1];
    transcript.add(
        "a killed mapper",
        sandbox.reducer(4, "").feed(cut.as_bytes()).failure(&[]),
    );
    let failed = sandbox.mapper(4, "").feed(b"Time,Text\nnever,tea\n");
    transcript.add(
        "a failed mapper",
        sandbox.reducer(4, "").feed(&failed.stdout).failure(&[]),
    );
    transcript.assert_golden();
}

fn damaged(rng: &mut fastrand::Rng, bytes: &[u8]) -> Vec<u8> {
    let splinters = [
        "\"",
        ",",
        "\t",
        "\n",
        "\r",
        "\0",
        "-",
        "e99",
        "99999999999999999999",
        "\\N",
        "é",
        ".",
        "",
    ];
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..bytes.len());
        bytes.splice(
            at..at + rng.usize(..2),
            splinters[rng.usize(..splinters.len())].bytes(),
        );
    }
    bytes
}

#[test]
fn damaged_rows_and_records_never_crash_a_binary() {
    let sandbox = Sandbox::new();
    let mut rng = fastrand::Rng::with_seed(2);
    for job in table_jobs() {
        let rows = concatenated(&tables(job, 1, 30));
        let records = sandbox.mapper(job, "").feed(&rows).stdout;
        for _ in 0..6 {
            let driven = sandbox
                .driver(job, "--skip-bad")
                .feed(&damaged(&mut rng, &rows));
            let reduced = sandbox.reducer(job, "").feed(&damaged(&mut rng, &records));
            assert!(
                [driven, reduced]
                    .iter()
                    .all(|outcome| matches!(outcome.code, Some(0 | 1))),
                "job {job}"
            );
        }
    }
}

#[test]
fn job_3_refuses_a_record_with_repeated_products() {
    let record = b"B\tU\tB\tC\tH\tC\tA\tH\t#3.2\n";
    let outcome = Sandbox::new().reducer(3, "--step 2").feed(record);
    assert_eq!(outcome.code, Some(1));
    outcome.assert_mentions(&["not distinct and in order"]);
}
