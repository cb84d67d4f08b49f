//! Runs the real binary in a folder of its own.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

pub use crate::common::*;

/// The built-in tables that have fixed columns.
pub fn fixed_tables() -> BTreeSet<&'static str> {
    table_jobs().flat_map(tables_of).collect()
}

/// Holds a link to `fixtures`.
pub struct Folder(tempfile::TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::os::unix::fs::symlink(in_project("fixtures"), folder.path("fixtures")).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn execute(&self, command: &mut Command) -> Outcome {
        let output = command.current_dir(self.path("")).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome {
            code: output.status.code(),
            stdout,
            stderr,
        }
    }

    /// Runs `millrace`. The line is split as a shell would, and may end in `< FILE`.
    pub fn run(&self, line: &str) -> Outcome {
        let (line, stdin) = line
            .split_once(" < ")
            .map_or((line, None), |(line, file)| (line, Some(file)));
        let mut command = Command::new(MILLRACE);
        if let Some(file) = stdin {
            command.stdin(File::open(self.path(file)).unwrap());
        }
        self.execute(command.args(shlex::split(line).unwrap()))
    }

    /// The stdout of a run that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        self.run(line).success()
    }

    /// Runs one of the package's examples, building it if need be.
    pub fn example(&self, name: &str, arguments: &[&str]) -> Outcome {
        let mut cargo = Command::new(env!("CARGO"));
        // Cargo finds its configuration, and so whether the build is fresh, from where it runs.
        let built = cargo.current_dir(in_project("")).args([
            "build",
            "-q",
            "--message-format=json-render-diagnostics",
            "--example",
            name,
        ]);
        let built = built.output().unwrap();
        assert!(
            built.status.success(),
            "{}",
            String::from_utf8_lossy(&built.stderr)
        );
        let messages = String::from_utf8(built.stdout).unwrap();
        let messages = messages
            .lines()
            .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        let program = messages
            .rev()
            .find_map(|message| message["executable"].as_str().map(String::from));
        self.execute(Command::new(program.expect("the example should build")).args(arguments))
    }

    /// Runs cargo in a crate within this folder, and returns where its binaries are.
    #[track_caller]
    pub fn cargo(&self, name: &str, subcommand: &str) -> PathBuf {
        // One folder for all such crates, so that the library is compiled once.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock();
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside");
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args([subcommand, "--offline", "--quiet"])
            .env("CARGO_TARGET_DIR", &target);
        // The dependencies that this package has built serve too.
        cargo.env("CARGO_BUILD_BUILD_DIR", binaries().parent().unwrap());
        let output = cargo.current_dir(self.path(name)).output().unwrap();
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        assert!(
            output.status.success() && !stderr.contains("warning"),
            "{stdout}{stderr}"
        );
        target.join("debug")
    }

    /// Runs a bash script with the binaries of `bin` on its path.
    pub fn script(&self, bin: &Path, script: &str) -> Outcome {
        let mut bash = Command::new("bash");
        bash.args(["-o", "pipefail", "-c", script])
            .env("PATH", path_with(bin))
            .env("LC_ALL", "C");
        self.execute(bash.env_remove("MAKEFLAGS").env_remove("MAKELEVEL"))
    }

    /// Asserts that each of `jobs` gives the fixtures' answer on `file_of` each of its tables.
    #[track_caller]
    pub fn assert_answers(
        &self,
        jobs: impl IntoIterator<Item = u32>,
        options: &str,
        file_of: impl Fn(&str) -> String,
    ) {
        for job in jobs {
            let files: Vec<String> = tables_of(job).into_iter().map(&file_of).collect();
            let answer = self.ok(&format!("run {job} {} {options}", files.join(" ")));
            assert_eq!(
                comparable(job, &answer),
                expected(job),
                "job {job} on {files:?}"
            );
        }
    }
}

impl Outcome {
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn fails(&self, code: i32, message: &str) {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        assert!(
            self.stderr.contains(message),
            "{message:?} is not in: {}",
            self.stderr
        );
    }
}

/// Asserts that `text` has each of `lines`, however its columns are spaced.
#[track_caller]
pub fn assert_has_lines(text: &str, lines: &[&str]) {
    for line in lines {
        let is_there = text
            .lines()
            .any(|own| own.split_whitespace().eq(line.split_whitespace()));
        assert!(is_there, "{line:?} is not in:\n{text}");
    }
}
