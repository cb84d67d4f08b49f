//! Help, version, usage errors and the driver's own commands.

use crate::support::*;

/// Options that must not go missing.
fn known_options(job: u32) -> &'static [&'static str] {
    match job {
        1 => &[
            "--top",
            "--top-words",
            "--words",
            "--min-length",
            "--stop-words",
        ],
        3 => &["--min-score", "--min-users", "--min-common", "--max-groups"],
        4 | 7 => &["--top", "--words", "--min-length", "--stop-words"],
        5 => &["--top"],
        6 => &["--min-score", "--min-common"],
        8 | 13 => &["--years"],
        9 => &["--min-common"],
        10 => &["--top", "--years", "--rounding"],
        11 | 12 => &["--years", "--rounding"],
        14 => &["--above"],
        16 => &["--genre", "--period", "--years"],
        19 => &["--top", "--words", "--min-length", "--stop-words"],
        20 => &["--by", "--of", "--header", "--top"],
        _ => &[],
    }
}

/// Those above, and whichever others its plan lists.
fn options_of(job: u32) -> Vec<&'static str> {
    let planned = plan(job).options.iter().map(String::as_str);
    planned.chain(known_options(job).iter().copied()).collect()
}

#[test]
fn every_binary_gives_its_name_and_version() {
    for name in jobs().flat_map(task_binaries).chain(["millrace".into()]) {
        assert!(
            binaries().join(&name).is_file(),
            "add {name} to src/bin/ and Cargo.toml"
        );
        let version = Sandbox::new()
            .command(&name, "--version")
            .finish()
            .success(&name);
        assert!(
            version.starts_with(&name) && version.contains(env!("CARGO_PKG_VERSION")),
            "{version}"
        );
    }
}

#[test]
fn task_help_names_the_job_its_tables_its_options_and_an_example() {
    for (job, name) in jobs().flat_map(|job| task_binaries(job).map(|name| (job, name))) {
        let help = Sandbox::new()
            .command(&name, "--help")
            .finish()
            .success(&name);
        let example = format!("| sort | reducer_job{job}");
        let shared = [
            name_of(job),
            &example,
            "--columns",
            "--skip-bad",
            "--threads",
            "--memory",
            "--step",
        ];
        for mention in shared
            .into_iter()
            .chain(tables_of(job))
            .chain(options_of(job))
        {
            assert!(
                help.contains(mention),
                "no {mention:?} in {name} --help:\n{help}"
            );
        }
    }
}

#[test]
fn driver_help_and_list_cover_the_commands_and_jobs() {
    let help = Sandbox::new()
        .command("millrace", "--help")
        .finish()
        .success("help");
    assert!(
        ["run", "list", "plan"]
            .iter()
            .all(|command| help.contains(command)),
        "{help}"
    );
    let list = Sandbox::new()
        .command("millrace", "list")
        .finish()
        .success("list");
    assert!(jobs().all(|job| list.contains(name_of(job))), "{list}");
}

#[test]
fn the_manual_names_every_job_and_option() {
    let manual = include_str!("../../docs/jobs.md");
    for job in jobs() {
        let heading = format!("### {job} {}\n", name_of(job));
        assert!(manual.contains(&heading), "add {heading:?} to docs/jobs.md");
        for option in options_of(job) {
            assert!(
                manual.contains(option),
                "add job {job}'s {option} to docs/jobs.md"
            );
        }
    }
}

#[test]
fn a_job_runs_by_name_and_from_stdin() {
    for job in jobs() {
        let name = name_of(job);
        let outcome = Sandbox::new()
            .command("millrace", &format!("run {name} {}", fixture_options(job)))
            .feed(fixtures_of(job).as_bytes());
        assert_eq!(outcome.answer(job, name), expected(job));
    }
}

#[test]
fn the_driver_writes_its_answer_to_a_file() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", fixture("reviews"));
    assert_eq!(
        sandbox
            .driver(4, "in.csv -o out.tsv")
            .finish()
            .success("-o"),
        ""
    );
    assert_eq!(
        std::fs::read_to_string(sandbox.path("out.tsv")).unwrap(),
        expected(4)
    );
    assert_eq!(sandbox.file_names(), ["in.csv", "out.tsv"]);
}

#[test]
fn usage_errors_exit_2_and_name_the_option() {
    let cases = [
        (4, "--nonsense"),
        (4, "--top"),
        (4, "--top many"),
        (4, "--words odd"),
        (4, "--memory lots"),
        (4, "--threads 0"),
        (4, "--format xml"),
        (4, "--encoding klingon"),
        (4, "--date-order sideways"),
        (4, "--decimal dot"),
        (4, "--max-record big"),
        (2, "--top 3"),
        (8, "--years 2012-2003"),
        (8, "--years soon"),
        (10, "--rounding up"),
        (14, "--above high"),
        (16, "--period 0"),
    ];
    let sandbox = Sandbox::new();
    for (job, options) in cases {
        for mut command in [
            sandbox.mapper(job, options),
            sandbox.reducer(job, options),
            sandbox.driver(job, options),
        ] {
            let outcome = command.finish();
            assert_eq!(outcome.code, Some(2), "{command:?}: {}", outcome.stderr);
            outcome.assert_mentions(&[options.split(' ').next().unwrap()]);
        }
    }
    assert_eq!(sandbox.command("millrace", "run 99").finish().code, Some(2));
    assert_eq!(sandbox.mapper(4, "--step 9").finish().code, Some(2));
}

#[test]
fn an_option_on_the_wrong_side_of_a_pipe_is_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", fixture("prices"));
    for (to_mapper, to_reducer, warning) in [
        (
            "--top 1",
            "",
            "reducer_job10: --top had no effect; give it to reducer_job10\n",
        ),
        (
            "",
            "--years 2017-",
            "reducer_job10: --years had no effect; give it to mapper_job10\n",
        ),
        ("--years 2017-", "--top 1", ""),
        (
            "--years 2017- --top 1 --threads 1",
            "--years 2017- --top 1",
            "",
        ),
    ] {
        let script = format!(
            "mapper_job10 in.csv {to_mapper} 2>/dev/null | sort | reducer_job10 {to_reducer} 2>&1 >answer"
        );
        assert_eq!(sandbox.shell(&script).finish().success(&script), warning);
    }
}
