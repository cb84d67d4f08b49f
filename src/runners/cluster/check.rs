//! `millrace check-cluster`: tries what a run needs, one thing at a time, and says what to do about each failure.

use super::binaries::{self, Binaries};
use super::bundle::Bundle;
use super::committer::FileSystem;
use super::engine::Engine;
use super::hadoop::HadoopEngine;
use super::hive::HiveEngine;
use super::options::{Clients, RunOptions, ShapeOptions, Site};

use super::request::Request;
use super::shell::Shell;
use super::spark::SparkEngine;
use super::storage::Storage;
use super::submission::Submission;
use crate::layers::api::Job;

use crate::layers::stdio;
use anyhow::{Context, Result, ensure};

use std::fmt::Display;
use std::path::PathBuf;

pub struct Check {
    /// Without one, each engine whose client is installed is tried.
    pub engine: Option<EngineName>,
    pub site: Site,
    pub binaries: Option<PathBuf>,
    pub clients: Clients,
    /// Those whose binaries are looked at.
    pub jobs: &'static [&'static Job],
    pub trial: Trial,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EngineName {
    Hadoop,
    Hive,
    Spark,
}

impl EngineName {
    pub const ALL: [Self; 3] = [Self::Hadoop, Self::Hive, Self::Spark];

    pub fn name(self) -> &'static str {
        match self {
            Self::Hadoop => "hadoop",
            Self::Hive => "hive",
            Self::Spark => "spark",
        }
    }
}

/// A job, a few rows for it, and their answer.
pub struct Trial {
    pub job: &'static Job,
    pub rows: &'static str,
    pub answer: &'static str,
}

/// The lines about one engine.
#[derive(Clone, Copy)]
pub struct Checklist(EngineName);

/// A failure that has its line.
#[derive(Debug)]
struct AlreadyReported;

impl Display for AlreadyReported {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a check failed")
    }
}

impl Checklist {
    fn line(self, verdict: &str, subject: &str, text: impl Display) -> Result<()> {
        let text = text.to_string().replace('\n', "\n    ");
        let line = format!("{:<7} {verdict:<7} {subject}: {text}\n", self.0.name());
        stdio::write_output(&mut stdio::stdout()?, line.as_bytes())
    }

    /// Prints what was found, or else why not, and then fails.
    pub fn tell(self, subject: &str, found: Result<impl Display>) -> Result<()> {
        self.line("ok", subject, self.unless_failed(subject, found)?)
    }

    fn unless_failed<T>(self, subject: &str, outcome: Result<T>) -> Result<T> {
        outcome.or_else(|error| {
            self.line("FAILED", subject, format_args!("{error:#}"))?;
            Err(error.context(AlreadyReported))
        })
    }
}

impl Check {
    pub fn run(&self) -> Result<()> {
        Shell::session(false, self.site.verbose, |shell| {
            shell.hush();
            let mut passed = 0;
            let mut failed = Vec::new();
            for name in EngineName::ALL {
                let checklist = Checklist(name);
                match (self.engine, self.client(name)) {
                    (Some(chosen), _) if chosen != name => {}
                    (None, Err(error)) => checklist.line("absent", "client", error)?,
                    (_, client) => match self.check(checklist, client, shell) {
                        Ok(()) => passed += 1,
                        Err(error) if error.is::<AlreadyReported>() => failed.push(name.name()),
                        Err(error) => return Err(error),
                    },
                }
            }
            ensure!(
                failed.is_empty(),
                "jobs cannot run on {} yet",
                failed.join(" or ")
            );
            ensure!(passed > 0, "no engine's client is installed");
            Ok(())
        })
    }

    fn client(&self, name: EngineName) -> Result<PathBuf> {
        match name {
            EngineName::Hadoop => self.clients.locate_hadoop(false),
            EngineName::Hive => Ok(self.clients.locate_hive(false)?.program),
            EngineName::Spark => self.clients.locate_spark(false),
        }
    }

    fn check(&self, checklist: Checklist, client: Result<PathBuf>, shell: &Shell) -> Result<()> {
        let trial = &self.trial;
        checklist.tell("client", client.map(|path| path.display().to_string()))?;
        let bundle = Bundle::temporary()?;
        let rows = bundle.write("rows.csv", trial.rows, shell)?;
        let request = Request::new(
            trial.job,
            Default::default(),
            vec![rows],
            Binaries(self.binaries.clone()),
        )?;
        let engine = self.engine(checklist, &request)?;
        let folder = format!("{}/{}-check", self.site.work_dir, bundle.name());
        let answer = format!("{folder}/answer");
        let args = RunOptions {
            output: Some(answer.clone()),
            site: self.site.clone(),
            ..Default::default()
        };
        let shape = ShapeOptions::default();
        let submission = Submission {
            engine: &*engine,
            request: &request,
            args: &args,
            shape: &shape,
        };

        let storage = checklist.unless_failed("versions", submission.connect(&bundle, shell))?;
        let mend = "the client does not run; see that its own commands do, and that JAVA_HOME names Java 8 or later";
        checklist.tell("versions", storage.versions().context(mend))?;
        engine.tell_parts(checklist, &bundle, shell)?;
        checklist.tell("work folder", try_folder(&folder, &storage))?;
        let platform = self
            .all_binaries(&request)
            .and_then(|it| binaries::check(&it, engine.nodes(&storage)?));
        checklist.tell(
            "binaries",
            platform.map(|it| it.map_or("scripts".into(), |it| format!("for {it}"))),
        )?;
        let ran = submission.run(shell).and_then(|()| {
            let mut got = Vec::new();
            storage.download(&storage.files_in(&answer)?, &mut got)?;
            let got = String::from_utf8_lossy(&got);
            ensure!(
                got == trial.answer,
                "its answer is {got:?}, not {:?}; please report this",
                trial.answer
            );
            Ok("its binaries started on a node, and its answer is right")
        });
        checklist.tell("trial job", ran)
    }

    /// Those of the trial, and of every job.
    fn all_binaries(&self, trial: &Request) -> Result<Vec<PathBuf>> {
        let mut paths = trial.task_binaries(false)?.to_vec();
        for &job in self.jobs {
            let request = Request {
                job,
                settings: trial.settings.clone(),
                inputs: Vec::new(),
                binaries: trial.binaries.clone(),
            };
            paths.extend(request.task_binaries(false)?);
        }
        Ok(paths)
    }

    fn engine(&self, checklist: Checklist, request: &Request) -> Result<Box<dyn Engine + '_>> {
        let settings = &self.site.settings;
        Ok(match checklist.0 {
            EngineName::Hadoop => {
                let found = HadoopEngine::locate(&self.clients, settings, false);
                Box::new(checklist.unless_failed("streaming jar", found)?)
            }
            EngineName::Hive => {
                let hadoop =
                    checklist.unless_failed("hadoop client", self.clients.locate_hadoop(false))?;
                Box::new(HiveEngine {
                    client: self.clients.locate_hive(false)?,
                    hadoop,
                    settings,
                    tables: Vec::new(),
                })
            }
            EngineName::Spark => Box::new(SparkEngine::locate(
                &self.clients,
                settings,
                request,
                false,
            )?),
        })
    }
}

/// Returns where `folder` is.
fn try_folder(folder: &str, storage: &Storage) -> Result<String> {
    let attempt = || {
        storage.make_folder(folder)?;
        storage.remove_at_exit(folder)?;
        storage.write_text(&format!("{folder}/probe"), "probe")?;
        storage.qualified(folder)
    };
    let qualified = attempt().context("cannot write there (--work-dir names another place)")?;
    Ok(format!(
        "{}/ can be written",
        qualified.rsplit_once('/').unwrap_or_default().0
    ))
}
