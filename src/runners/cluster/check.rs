//! `millrace check-cluster`: tries what a run needs, one thing at a time, and says what to do about each failure.

use super::args::{ClusterArgs, Join, ShapeArgs, SiteArgs};
use super::binaries::{self, Binaries};
use super::bundle::Bundle;
use super::engine::Engine;
use super::hadoop::{HadoopArgs, Streaming, StreamingArgs};
use super::handover::Folders;
use super::hive::Scripts;
use super::hive_client::HiveClientArgs;
use super::request::Request;
use super::shell::Shell;
use super::spark::{Driver, SparkArgs};
use super::storage::Storage;
use super::submission::Submission;
use crate::layers::jobs::Job;
use crate::layers::runners::Settings;
use crate::layers::stdio;
use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use std::fmt::Display;
use std::path::PathBuf;

/// Try a tiny job on each engine, and say what was found and what to do about each failure
#[derive(Debug, clap::Args)]
pub struct CheckCluster {
    /// The engine to try [default: each one whose client is installed]
    engine: Option<EngineName>,
    #[command(flatten)]
    site: SiteArgs,
    /// The folder with the binaries for the nodes [default: millrace's own]
    #[arg(long, value_name = "DIR")]
    binaries: Option<PathBuf>,
    #[command(flatten)]
    hadoop: HadoopArgs,
    #[command(flatten)]
    streaming: StreamingArgs,
    #[command(flatten)]
    hive: HiveClientArgs,
    #[command(flatten)]
    spark: SparkArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum EngineName {
    Hadoop,
    Hive,
    Spark,
}

impl EngineName {
    fn name(self) -> &'static str {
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
pub struct Findings(EngineName);

/// A failure that has its line.
#[derive(Debug)]
struct Told;

impl Display for Told {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a check failed")
    }
}

impl Findings {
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
            Err(error.context(Told))
        })
    }
}

impl CheckCluster {
    pub fn run(&self, trial: &Trial) -> Result<()> {
        Shell::session(false, self.site.verbose, |shell| {
            shell.hush();
            let mut passed = 0;
            let mut failed = Vec::new();
            for &name in EngineName::value_variants() {
                let findings = Findings(name);
                match (self.engine, self.client(name)) {
                    (Some(chosen), _) if chosen != name => {}
                    (None, Err(error)) => findings.line("absent", "client", error)?,
                    (_, client) => match self.check(findings, client, trial, shell) {
                        Ok(()) => passed += 1,
                        Err(error) if error.is::<Told>() => failed.push(name.name()),
                        Err(error) => return Err(error),
                    },
                }
            }
            ensure!(failed.is_empty(), "jobs cannot run on {} yet", failed.join(" or "));
            ensure!(passed > 0, "no engine's client is installed");
            Ok(())
        })
    }

    fn client(&self, name: EngineName) -> Result<PathBuf> {
        match name {
            EngineName::Hadoop => self.hadoop.locate(false),
            EngineName::Hive => Ok(self.hive.locate(false)?.program),
            EngineName::Spark => self.spark.locate(false),
        }
    }

    fn check(&self, findings: Findings, client: Result<PathBuf>, trial: &Trial, shell: &Shell) -> Result<()> {
        findings.tell("client", client.map(|path| path.display().to_string()))?;
        let bundle = Bundle::temporary()?;
        let rows = bundle.write("rows.csv", trial.rows, shell)?;
        let request = Request {
            job: trial.job,
            settings: Settings::for_job(trial.job, Default::default())?,
            inputs: vec![rows],
            binaries: Binaries(self.binaries.clone()),
        };
        let engine = self.engine(findings, &request)?;
        let folder = format!("{}/{}-check", self.site.work_dir, bundle.name());
        let answer = format!("{folder}/answer");
        let args =
            ClusterArgs { output: Some(answer.clone()), site: self.site.clone(), ..Default::default() };
        let shape = ShapeArgs { reducers: None, parts: None, join: Join::Auto };
        let submission = Submission { engine: &*engine, request: &request, args: &args, shape: &shape };

        let storage = findings.unless_failed("versions", submission.connect(&bundle, shell))?;
        let mend =
            "the client does not run; see that its own commands do, and that JAVA_HOME names Java 8 or later";
        findings.tell("versions", storage.versions().context(mend))?;
        engine.tell_parts(findings, &bundle, shell)?;
        findings.tell("work folder", try_folder(&folder, &storage))?;
        let platform =
            request.task_binaries(false).and_then(|it| binaries::check(&it, engine.nodes(&storage)?));
        findings
            .tell("binaries", platform.map(|it| it.map_or("scripts".into(), |it| format!("for {it}"))))?;
        let ran = submission.run(shell).and_then(|()| {
            let mut got = Vec::new();
            storage.download(&storage.files_in(&answer)?, &mut got)?;
            let got = String::from_utf8_lossy(&got);
            ensure!(got == trial.answer, "its answer is {got:?}, not {:?}; please report this", trial.answer);
            Ok("its binaries started on a node, and its answer is right")
        });
        findings.tell(&format!("job {}", trial.job.number), ran)
    }

    fn engine(&self, findings: Findings, request: &Request) -> Result<Box<dyn Engine + '_>> {
        let settings = &self.site.settings;
        Ok(match findings.0 {
            EngineName::Hadoop => {
                let found = Streaming::locate(&self.hadoop, &self.streaming, settings, false);
                Box::new(findings.unless_failed("streaming jar", found)?)
            }
            EngineName::Hive => {
                let hadoop = findings.unless_failed("hadoop client", self.hadoop.locate(false))?;
                Box::new(Scripts { client: self.hive.locate(false)?, hadoop, settings, tables: Vec::new() })
            }
            EngineName::Spark => Box::new(Driver::locate(&self.spark, settings, request, false)?),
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
    Ok(format!("{}/ can be written", qualified.rsplit_once('/').unwrap_or_default().0))
}
