//! Runs the built binaries in a scratch folder.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

use crate::common::{binaries, comparable, path_with};

/// A folder that is both the working directory and `TMPDIR`, so messages name short, stable paths.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    pub fn file_names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// `arguments` is split at white space.
    pub fn command(&self, name: &str, arguments: &str) -> Command {
        let mut command = Command::new(binaries().join(name));
        command.args(arguments.split_whitespace());
        self.confine(command)
    }

    /// A `sh` script with the binaries on its `PATH`.
    pub fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command
            .args(["-c", script])
            .env("PATH", path_with(binaries()));
        self.confine(command)
    }

    pub fn mapper(&self, job: u32, arguments: &str) -> Command {
        self.command(&format!("mapper_job{job}"), arguments)
    }

    pub fn reducer(&self, job: u32, arguments: &str) -> Command {
        self.command(&format!("reducer_job{job}"), arguments)
    }

    pub fn driver(&self, job: u32, arguments: &str) -> Command {
        self.command("millrace", &format!("run {job} {arguments}"))
    }

    /// `mapper OPTIONS FILES | sort | reducer OPTIONS`, with both stderrs. A failed mapper's outcome comes back as is.
    pub fn pipe(&self, job: u32, options: &str, files: &str, stdin: &[u8]) -> Outcome {
        let mapped = self.mapper(job, &format!("{options} {files}")).feed(stdin);
        if mapped.code != Some(0) {
            return mapped;
        }
        let reduced = self.reducer(job, options).feed(&sort(&mapped.stdout));
        Outcome {
            stderr: mapped.stderr + &reduced.stderr,
            ..reduced
        }
    }

    fn confine(&self, mut command: Command) -> Command {
        command
            .current_dir(self.0.path())
            .env("TMPDIR", self.0.path())
            .env_remove("RUST_BACKTRACE");
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }
}

pub trait Feed {
    /// Runs to the end with `stdin` as input.
    fn feed(&mut self, stdin: &[u8]) -> Outcome;

    fn finish(&mut self) -> Outcome {
        self.feed(b"")
    }
}

impl Feed for Command {
    fn feed(&mut self, bytes: &[u8]) -> Outcome {
        let mut child = self.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // A child that refuses its input closes the pipe early; its status tells the test so.
            scope.spawn(move || stdin.write_all(bytes).ok());
            child.wait_with_output().unwrap().into()
        })
    }
}

pub struct Outcome {
    /// `None` after death by a signal.
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let stderr = String::from_utf8(output.stderr).expect("messages are UTF-8");
        assert!(!stderr.contains("panicked"), "{stderr}");
        Self {
            code: output.status.code(),
            stdout: output.stdout,
            stderr,
        }
    }
}

impl Outcome {
    /// The stdout of a run that must succeed.
    #[track_caller]
    pub fn success(&self, context: &str) -> String {
        assert_eq!(self.code, Some(0), "{context}: {}", self.stderr);
        String::from_utf8(self.stdout.clone()).expect("output is UTF-8")
    }

    /// As `success`, with the rows sorted if the job promises no order.
    #[track_caller]
    pub fn answer(&self, job: u32, context: &str) -> String {
        let text = self.success(&format!("job {job}, {context}"));
        comparable(job, &text)
    }

    /// The message of a run that must exit 1 and print no answer.
    #[track_caller]
    pub fn failure(&self, mentions: &[&str]) -> String {
        let stdout = String::from_utf8_lossy(&self.stdout);
        assert_eq!((self.code, &*stdout), (Some(1), ""), "{}", self.stderr);
        assert!(!self.stderr.is_empty(), "a failure needs a message");
        self.assert_mentions(mentions);
        self.stderr.clone()
    }

    #[track_caller]
    pub fn assert_mentions(&self, mentions: &[&str]) {
        for mention in mentions {
            assert!(
                self.stderr.contains(mention),
                "no {mention:?} in: {}",
                self.stderr
            );
        }
    }
}

pub fn sort(records: &[u8]) -> Vec<u8> {
    sort_with(&[], records)
}

pub fn sort_with(arguments: &[&str], records: &[u8]) -> Vec<u8> {
    let mut command = Command::new("sort");
    command
        .args(arguments)
        .env("LC_ALL", "C")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let sorted = command.feed(records);
    assert_eq!(sorted.code, Some(0), "sort failed");
    sorted.stdout
}

pub fn pipe(job: u32, options: &str, input: &[u8]) -> Outcome {
    Sandbox::new().pipe(job, options, "", input)
}

/// `millrace run` on a file called `input.csv`.
pub fn driver(job: u32, options: &str, input: &[u8]) -> Outcome {
    Sandbox::new()
        .write("input.csv", input)
        .driver(job, &format!("{options} input.csv"))
        .finish()
}
