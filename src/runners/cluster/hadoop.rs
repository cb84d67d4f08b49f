//! `millrace submit`: each shuffle as a Hadoop Streaming job.

use super::bundle::Bundle;
use super::check::Checklist;
use super::engine::{Engine, Launch, LineNaming, MapperInput, Nodes};
use super::engine_log::EngineLog;
use super::labels::Partitioner;
use super::locate;
use super::options::{Clients, RunOptions, ShapeOptions};
use super::request::Request;
use super::shell::Shell;
use super::storage::Storage;
use super::streaming_job::StreamingJob;
use super::submission::submit;
use super::yarn::{Yarn, failure};
use crate::layers::runners::Report;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn on_hadoop(
    request: Request,
    args: &RunOptions,
    shape: &ShapeOptions,
    clients: &Clients,
) -> Result<()> {
    request.require_input()?;
    let engine = HadoopEngine::locate(clients, &args.site.settings, args.dry_run)?;
    submit(&engine, &request, args, shape)
}

impl Clients {
    pub(super) fn locate_hadoop(&self, dry_run: bool) -> Result<PathBuf> {
        locate::required_hadoop(self.hadoop.as_deref(), dry_run)
    }
}

/// The command for the connector's `FileServer`.
pub fn file_server(hadoop: &Path, jar: &str, settings: &[String]) -> Command {
    let mut command = Command::new(hadoop);
    command.args(["jar", jar, "millrace.FileServer"]);
    command.args(settings.iter().flat_map(|setting| ["-D", setting]));
    command
}

/// Where MapReduce runs its tasks.
pub fn framework_nodes(storage: &Storage) -> Result<Nodes> {
    let is_local = ["", "local"].contains(&storage.setting("mapreduce.framework.name")?.as_str());
    Ok(if is_local {
        Nodes::ThisMachine
    } else {
        Nodes::Elsewhere
    })
}

pub struct HadoopEngine<'a> {
    hadoop: PathBuf,
    jar: PathBuf,
    settings: &'a [String],
}

impl Engine for HadoopEngine<'_> {
    fn server(&self, jar: &str) -> Command {
        file_server(&self.hadoop, jar, self.settings)
    }

    fn partitioner(&self) -> Partitioner {
        Partitioner::Hadoop
    }

    fn line_naming(&self) -> LineNaming {
        LineNaming::Environment
    }

    fn nodes(&self, storage: &Storage) -> Result<Nodes> {
        framework_nodes(storage)
    }

    fn tell_parts(&self, checklist: Checklist, _: &Bundle, _: &Shell) -> Result<()> {
        let jar = self.jar.display();
        let found = self.jar.is_file().then_some(&jar);
        checklist.tell(
            "streaming jar",
            found.with_context(|| format!("{jar} is missing; name it with --streaming-jar")),
        )
    }

    fn launch(&self, launch: &Launch) -> Result<()> {
        let shuffles = &launch.round.shuffles;
        let jobs = shuffles.len().max(1);
        let stored = |at: usize| launch.places.of_step(&shuffles[at].label);
        for at in 0..jobs {
            let is_last = at + 1 == jobs;
            if let Some(shuffle) = shuffles.get(at) {
                launch.shell.say(shuffle);
            }
            self.run_job(StreamingJob {
                hadoop: &self.hadoop,
                jar: &self.jar,
                settings: self.settings,
                launch,
                mapper_input: if at == 0 {
                    launch.mapper_input()
                } else {
                    MapperInput::Packs(stored(at - 1))
                },
                mapper: (at == 0).then_some(&launch.round.mapper),
                shuffle: shuffles.get(at),
                output: if is_last { launch.output() } else { stored(at) },
                is_last,
            })?;
        }
        Ok(())
    }

    /// The totals of the `Millrace` counters, as Hadoop's own pages show them.
    fn sum_up(&self, report: &Report, shell: &Shell) {
        let mut counters = report.cluster_counters();
        counters.sort();
        let totals: Vec<_> = counters
            .iter()
            .map(|(name, total)| format!("{name} {total}"))
            .collect();
        if !totals.is_empty() {
            shell.say(format_args!("counters: {}", totals.join(", ")));
        }
    }
}

impl<'a> HadoopEngine<'a> {
    pub fn locate(clients: &Clients, settings: &'a [String], dry_run: bool) -> Result<Self> {
        let hadoop = clients.locate_hadoop(dry_run)?;
        let find = || locate::streaming_jar(&hadoop);
        let jar = locate::required(
            clients.streaming_jar.as_deref(),
            find,
            "hadoop-streaming.jar",
            dry_run,
        )
        .context("cannot find hadoop-streaming.jar; name it with --streaming-jar")?;
        Ok(Self {
            hadoop,
            jar,
            settings,
        })
    }

    fn run_job(&self, job: StreamingJob) -> Result<()> {
        let yarn = Yarn {
            shell: job.launch.shell,
            hadoop: &self.hadoop,
        };
        let (mut log, ending) = yarn.follow(&mut job.command()?)?;
        if ending.success {
            return Ok(());
        }
        let label = job.label().to_owned();
        if log.lacks_messages() {
            yarn.fetch_messages(&mut log);
        }
        if log.lacks_messages() {
            collect_messages(&yarn, job, &mut log)?;
        }
        Err(failure(&label, &log, &ending.tail))
    }
}

/// For a cluster that keeps no logs: runs the job again with its messages as its output.
fn collect_messages(yarn: &Yarn, job: StreamingJob, log: &mut EngineLog) -> Result<()> {
    let Launch {
        shell,
        places,
        storage: Some(storage),
        ..
    } = job.launch
    else {
        return Ok(());
    };
    shell.say("the logs hold no message; running the step again to collect it");
    let job = StreamingJob {
        output: places.of_step("messages"),
        is_last: false,
        ..job
    };
    let (_, ending) = yarn.follow(&mut job.command_for_messages(log.reducer_failed)?)?;
    if ending.success {
        let mut messages = Vec::new();
        storage.download(&storage.files_in(&job.output)?, &mut messages)?;
        for line in String::from_utf8_lossy(&messages).lines() {
            log.read(line);
        }
    }
    Ok(())
}
