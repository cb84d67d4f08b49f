//! What a run asks of Hadoop, Hive or Spark.

use super::bundle::Bundle;
use super::check::Checklist;
use super::labels::Partitioner;
use super::request::Request;
use super::rounds::{Purpose, Round};
use super::shell::Shell;
use super::storage::Storage;
use crate::layers::runners::Report;
use crate::layers::runners::packs::ANSWER_ROUTE;
use anyhow::Result;
use std::process::Command;

pub trait Engine {
    /// The command for the JVM that serves the run's requests, from the connector's `jar`.
    fn server(&self, jar: &str) -> Command;

    fn partitioner(&self) -> Partitioner;

    /// How a mapper learns which file its lines are from, under `--by-lines`.
    fn line_naming(&self) -> LineNaming;

    fn nodes(&self, storage: &Storage) -> Result<Nodes>;

    /// Tells `check-cluster` what only this engine has.
    fn tell_parts(&self, _checklist: Checklist, _bundle: &Bundle, _shell: &Shell) -> Result<()> {
        Ok(())
    }

    /// Whether another process, perhaps another user's, reads the shipped files from the work folder.
    fn has_server(&self) -> bool {
        false
    }

    /// Runs a round, or prints its commands.
    fn launch(&self, launch: &Launch) -> Result<()>;

    /// Says what this engine's users expect to hear at the end, besides the run's notes.
    fn sum_up(&self, _report: &Report, _shell: &Shell) {}
}

/// Where the tasks run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Nodes {
    ThisMachine,
    Elsewhere,
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineNaming {
    /// The file's path is in the task's environment.
    Environment,
    /// Each line comes after the file's path.
    Path,
    /// Each line comes after the name of the file in [`AttemptFolders::links`] that points to its own.
    Link,
}

/// The folders of one attempt, on the cluster.
pub struct AttemptFolders {
    pub work: String,
    attempt: String,
}

impl AttemptFolders {
    pub fn new(work: &str, attempt: usize) -> Self {
        let folder = if attempt == 1 {
            work.into()
        } else {
            format!("{work}/attempt-{attempt}")
        };
        Self {
            work: work.into(),
            attempt: folder,
        }
    }

    pub fn uploads(&self) -> String {
        format!("{}/input", self.work)
    }

    /// Holds the list of pieces.
    pub fn pieces(&self) -> String {
        format!("{}/pieces", self.attempt)
    }

    pub fn links(&self) -> String {
        format!("{}/links", self.attempt)
    }

    /// For what a step's reducers write, where that is stored.
    pub fn of_step(&self, label: &str) -> String {
        format!("{}/{}", self.attempt, label.replace(' ', "-"))
    }

    /// Holds a folder for each route of a round.
    pub fn output(&self, purpose: Purpose) -> String {
        format!("{}/{}-output", self.attempt, purpose.name())
    }
}

/// What the engine feeds to a round's mappers.
pub enum MapperInput {
    /// The folder with the list of pieces.
    Pieces(String),
    /// Patterns of files that are to be read whole, by lines.
    Files(Vec<String>),
    /// The folder with an earlier round's packs.
    Packs(String),
}

pub struct Launch<'a> {
    pub request: &'a Request,
    pub round: &'a Round,
    pub places: &'a AttemptFolders,
    pub by_lines: bool,
    pub bundle: &'a Bundle,
    pub shell: &'a Shell,
    /// `None` in a dry run that has not reached the cluster.
    pub storage: Option<&'a Storage>,
}

impl Launch<'_> {
    pub fn mapper_input(&self) -> MapperInput {
        if self.round.purpose == Purpose::Parts {
            return MapperInput::Packs(format!(
                "{}/{ANSWER_ROUTE}",
                self.places.output(Purpose::Main)
            ));
        }
        if !self.by_lines {
            return MapperInput::Pieces(self.places.pieces());
        }
        let uploads = self
            .request
            .local_inputs()
            .next()
            .map(|_| self.places.uploads());
        MapperInput::Files(
            self.request
                .cluster_inputs()
                .cloned()
                .chain(uploads)
                .collect(),
        )
    }

    /// Says what the round is to do, and that the engine called `engine` is starting.
    pub fn announce(&self, engine: &str) {
        for shuffle in &self.round.shuffles {
            self.shell.say(shuffle);
        }
        self.shell.say(format_args!("starting {engine}"));
    }

    pub fn output(&self) -> String {
        self.places.output(self.round.purpose)
    }

    /// The names, in the bundle, of what the tasks need.
    pub fn files(&self) -> Result<Vec<String>> {
        let mut files = self.request.task_files();
        files.push(self.round.routing_file.clone());
        files.extend(self.round.side_file.clone());
        Ok(files)
    }

    /// Their paths on this machine.
    pub fn local_files(&self) -> Result<Vec<String>> {
        Ok(self
            .files()?
            .iter()
            .map(|name| self.bundle.file(name))
            .collect())
    }
}
