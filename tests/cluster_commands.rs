//! What the cluster runners do before an engine starts. `make test-engines` tests the rest.

mod common;

use common::{MILLRACE, fixture_options, jobs, name_of, plan};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Output};
use tempfile::tempdir;

const REVIEWS: &str = "fixtures/reviews.csv";
const MOVIE_TABLES: [&str; 2] = ["fixtures/ratings.csv", "fixtures/genres.csv"];

/// `millrace` on a machine without any engine.
fn millrace(arguments: &[&str]) -> Command {
    let mut command = Command::new(MILLRACE);
    command
        .args(arguments)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env_clear()
        .env("PATH", "/nonexistent");
    command
}

fn printed(command: &mut Command) -> String {
    let Output {
        status,
        stdout,
        stderr,
    } = command.output().unwrap();
    assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

fn assert_refused(arguments: &[&str], code: i32, phrase: &str) {
    let Output {
        status,
        stdout,
        stderr,
    } = millrace(arguments).output().unwrap();
    let message = String::from_utf8_lossy(&stderr);
    assert_eq!((status.code(), stdout.len()), (Some(code), 0), "{message}");
    assert!(message.contains(phrase), "{message}");
}

/// The `hadoop jar` lines of a dry run.
fn streaming_jobs(arguments: &[&str]) -> Vec<String> {
    let script = printed(millrace(&["submit", "--dry-run"]).args(arguments));
    script
        .split(" &&\n")
        .filter(|line| line.contains("hadoop jar "))
        .map(String::from)
        .collect()
}

fn create(path: &Path, content: &[u8]) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn each_step_is_a_job_with_its_reducers_and_options() {
    let [first, last] = &streaming_jobs(&[
        "5",
        REVIEWS,
        "--reducers",
        "7",
        "-D",
        "a.b=c d",
        "--top",
        "2",
    ])[..] else {
        panic!("job 5 has two steps");
    };
    for part in [
        "-D 'a.b=c d'",
        "mapreduce.job.reduces=7",
        "-inputformat millrace.PlannedInputFormat",
        "-reducer 'reducer_job5 --step 1 --packs=main-1.json --top=2'",
    ] {
        assert!(first.contains(part), "no {part} in {first}");
    }
    assert!(
        last.contains("mapreduce.job.reduces=1") && last.contains("-mapper cat"),
        "{last}"
    );
}

/// The number of reducers of each job that a dry run launches.
fn reducers(arguments: &[&str]) -> Vec<u32> {
    let number = |job: &String| {
        job.split("mapreduce.job.reduces=")
            .nth(1)?
            .split(' ')
            .next()?
            .parse()
            .ok()
    };
    streaming_jobs(arguments)
        .iter()
        .map(|job| number(job).unwrap_or(0))
        .collect()
}

#[test]
fn the_reducers_follow_the_size_of_the_input() {
    let folder = tempdir().unwrap();
    let large = folder.path().join("ratings.csv");
    create(&large, "1,10,4.0,1300000000\n".repeat(1000).as_bytes());
    // Only the first rows are looked at, so the rest can be a hole.
    fs::File::options()
        .write(true)
        .open(&large)
        .unwrap()
        .set_len(20 << 30)
        .unwrap();
    let [ratings, genres] = MOVIE_TABLES;
    assert_eq!(reducers(&["14", ratings]), [1]);
    assert_eq!(reducers(&["17", ratings, genres]), [1]);
    assert_eq!(reducers(&["14", large.to_str().unwrap()]), [5, 1]);
    assert_eq!(
        reducers(&["18", large.to_str().unwrap(), "--join", "repartition"]),
        [40]
    );
    assert_eq!(
        reducers(&["17", large.to_str().unwrap(), genres]),
        [6, 1, 6, 6, 1]
    );
}

#[test]
fn with_parts_no_step_that_has_several_groups_has_one_reducer() {
    let in_parts =
        |arguments: &[&str]| reducers(&[arguments, &["--parts", "6", "-o", "/out"]].concat());
    assert_eq!(in_parts(&["2", REVIEWS]), [6, 6, 6]);
    assert_eq!(in_parts(&["9", REVIEWS, "--reducers", "3"]), [3, 3, 6]);
    assert_eq!(in_parts(&["18", MOVIE_TABLES[0], MOVIE_TABLES[1]]), [6]);
}

#[test]
fn by_lines_adds_no_jar_to_hive() {
    let script = |more: &[&str]| printed(millrace(&["hive", "4", REVIEWS, "--dry-run"]).args(more));
    assert!(script(&[]).contains("ADD JAR"));
    assert!(!script(&["--by-lines"]).contains("ADD JAR"));
}

#[test]
fn job_18_is_map_only_unless_it_has_to_shuffle() {
    let is_map_only = |arguments: &[&str]| streaming_jobs(arguments)[0].contains("-reducer NONE");
    let [ratings, genres] = MOVIE_TABLES;
    assert!(is_map_only(&["18", ratings, genres]));
    assert!(is_map_only(&["18", "hdfs:///ratings", genres]));
    assert!(!is_map_only(&[
        "18",
        ratings,
        genres,
        "--join",
        "repartition"
    ]));
    assert!(!is_map_only(&["18", "hdfs:///ratings", "hdfs:///genres"]));
}

#[test]
fn input_options_reach_only_the_first_mappers() {
    let jobs = streaming_jobs(&[
        "14",
        "hdfs:///ratings",
        MOVIE_TABLES[0],
        "--columns",
        "rating,user_id",
    ]);
    assert_eq!(
        Vec::from_iter(jobs.iter().map(|job| job.matches("--columns").count())),
        [1, 0]
    );
}

#[test]
fn hadoop_and_its_jar_are_found_under_hadoop_home() {
    let folder = tempdir().unwrap();
    // The jar is named by its real path, and on macOS the temporary folder is behind a link.
    let home = fs::canonicalize(&folder).unwrap();
    let jars = home.join("share/hadoop/tools/lib");
    create(&home.join("bin/hadoop"), b"");
    create(&jars.join("hadoop-streaming-3.3.6.jar"), b"");
    create(&jars.join("hadoop-streaming-3.3.6-sources.jar"), b"");
    let dry_run = || {
        let mut command = millrace(&["submit", "4", REVIEWS, "--dry-run"]);
        command.env("HADOOP_HOME", &home);
        command
    };
    let found = format!(
        "{}/bin/hadoop jar {}/hadoop-streaming-3.3.6.jar ",
        home.display(),
        jars.display()
    );
    assert!(printed(&mut dry_run()).contains(&found));
    assert!(printed(dry_run().env("HADOOP_STREAMING_JAR", "/a/b.jar")).contains(" jar /a/b.jar "));
    assert!(printed(dry_run().args(["--streaming-jar", "/c/d.jar"])).contains(" jar /c/d.jar "));
}

#[test]
fn the_upload_is_one_clean_record_a_line() {
    let folder = tempdir().unwrap();
    let input = folder.path().join("in.csv");
    let bundle = folder.path().join("bundle");
    create(
        &input,
        b"Time;Text;Score\r\n1300000000;\"caf\xe9,\nau lait\";5\r\n",
    );
    printed(
        millrace(&["prepare", "4", "--into"])
            .arg(&bundle)
            .arg(&input),
    );
    let copy = fs::read_to_string(bundle.join("input/reviews.csv")).unwrap();
    assert_eq!(copy.lines().count(), 1);
    assert!(copy.ends_with(",\"café, au lait\"\n"), "{copy}");
    let run = |path: &Path| printed(millrace(&["run", "4"]).arg(path));
    assert_eq!(run(&bundle.join("input")), run(&input));
    assert!(bundle.join("mapper_job4").is_file() && bundle.join("reducer_job4").is_file());
    assert!(bundle.join("millrace.jar").is_file());
}

#[test]
fn a_malformed_local_row_leaves_no_bundle() {
    let folder = tempdir().unwrap();
    let input = folder.path().join("in.csv");
    let bundle = folder.path().join("bundle");
    create(&input, b"1,10,4.0,5\n1,11,four,5\n");
    let arguments = [
        "prepare",
        "14",
        "--into",
        bundle.to_str().unwrap(),
        input.to_str().unwrap(),
    ];
    assert_refused(&arguments, 1, "in.csv, line 2");
    assert!(!bundle.exists());
}

#[test]
fn every_job_s_hiveql_keeps_its_sorts() {
    for job in jobs() {
        let options = fixture_options(job);
        let script = printed(
            millrace(&["plan", name_of(job), "--for", "hive"]).args(options.split_whitespace()),
        );
        assert!(script.contains("SET hive.remove.orderby.in.subquery=false;"));
        assert_eq!(
            script.matches("SORT BY substring_index").count(),
            plan(job).steps.len(),
            "{script}"
        );
    }
}

#[test]
fn a_password_is_printed_as_a_variable() {
    let url = "jdbc:hive2://host/;password=sesame;user=me";
    for given in [&["--jdbc-url", url][..], &[&format!("--jdbc-url={url}")]] {
        let Output { stdout, stderr, .. } =
            millrace(&["hive", "4", REVIEWS, "--dry-run", "--verbose"])
                .args(given)
                .output()
                .unwrap();
        let said = String::from_utf8([stdout, stderr].concat()).unwrap();
        assert!(!said.contains("sesame"), "{said}");
        assert!(
            said.contains(
                r#";password='"${MILLRACE_JDBC_PASSWORD:?}"';user=me' beeline -u millrace"#
            ),
            "{said}"
        );
    }
    let unset = [
        "hive",
        "4",
        REVIEWS,
        "--client",
        "/bin/sh",
        "--jdbc-url",
        "h/;password=${WORD}",
    ];
    assert_refused(&unset, 1, "needs WORD");
}

#[test]
fn the_binaries_of_another_folder_are_shipped_if_they_agree() {
    let folder = tempdir().unwrap();
    let release = folder.path().to_str().unwrap();
    let for_machine = |machine: u8| [&b"\x7fELF\x02\x01"[..], &[0; 12], &[machine, 0]].concat();
    let into = format!("{release}/bundle");
    let prepare = ["prepare", "4", "--binaries", release, "--into", &into];
    assert_refused(&prepare, 1, "holds no mapper_job4");
    create(&folder.path().join("bin/mapper_job4"), &for_machine(183));
    create(&folder.path().join("bin/reducer_job4"), &for_machine(62));
    assert_refused(
        &prepare,
        1,
        "for Linux on aarch64, and another for Linux on x86_64",
    );
    create(&folder.path().join("bin/reducer_job4"), &for_machine(183));
    printed(&mut millrace(&prepare));
    assert_eq!(
        fs::read(format!("{into}/reducer_job4")).unwrap(),
        for_machine(183)
    );
}

#[test]
fn the_check_says_how_to_get_each_missing_client() {
    let Output { status, stdout, .. } = millrace(&["check-cluster"]).output().unwrap();
    let report = String::from_utf8(stdout).unwrap();
    assert_eq!(status.code(), Some(1));
    assert_eq!(
        report
            .lines()
            .filter(|line| line.contains(" absent ") && line.contains("`make "))
            .count(),
        3
    );
}

#[test]
fn mistakes_are_refused_before_an_engine_starts() {
    assert_refused(&["submit", "4"], 2, "name the input");
    assert_refused(&["submit", "4", REVIEWS, "-o", "/out/*"], 2, "cannot hold");
    assert_refused(
        &["submit", "4", REVIEWS, "-D", "mapreduce.job.reduces=3"],
        2,
        "--reducers",
    );
    assert_refused(
        &["submit", "4", REVIEWS, "--genre", "Drama"],
        2,
        "no option --genre",
    );
    assert_refused(&["submit", "4", REVIEWS, "--parts", "3"], 2, "--output");
    assert_refused(
        &["hive", "18", "--table", "genres", "--join", "broadcast"],
        2,
        "from files",
    );
    assert_refused(
        &["plan", "15", "--for", "hive", "--table", "stars"],
        2,
        "ratings=stars",
    );
    assert_refused(
        &["plan", "4", "--for", "hive", "--table", "a`; DROP TABLE b"],
        2,
        "not the name",
    );
    assert_refused(&["hive", "4", REVIEWS], 1, "no hive on PATH");
    assert_refused(&["spark", "4", REVIEWS], 1, "no spark-submit on PATH");
}
