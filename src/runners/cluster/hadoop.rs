//! `millrace submit`: each shuffle as a Hadoop Streaming job.

use super::args::{ClusterArgs, ShapeArgs};
use super::engine::{Engine, Feeding, Launch, LineNaming};
use super::engine_log::EngineLog;
use super::labels::Partitioner;
use super::locate;
use super::request::RequestArgs;
use super::shell::Shell;
use super::streaming_job::StreamingJob;
use super::submission::Submission;
use super::yarn::{Yarn, failure};
use crate::runners::Report;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Run a job on Hadoop Streaming
#[derive(Debug, clap::Args)]
pub struct Submit {
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    cluster: ClusterArgs,
    /// The hadoop command [default: from PATH, HADOOP_HOME or a vendor's folder]
    #[arg(long, value_name = "FILE")]
    hadoop: Option<PathBuf>,
    /// The streaming jar [default: from HADOOP_STREAMING_JAR, or Hadoop's folders]
    #[arg(long, value_name = "FILE")]
    streaming_jar: Option<PathBuf>,
    #[command(flatten)]
    request: RequestArgs,
}

impl Submit {
    pub fn run(&self) -> Result<()> {
        let (request, args) = (self.request.resolve()?, &self.cluster);
        request.require_input()?;
        let hadoop = locate::required_hadoop(self.hadoop.as_deref(), args.dry_run)?;
        let find = || locate::streaming_jar(&hadoop);
        let jar = locate::required(self.streaming_jar.as_deref(), find, "hadoop-streaming.jar", args.dry_run)
            .context("cannot find hadoop-streaming.jar; name it with --streaming-jar")?;
        let engine = Streaming { hadoop: &hadoop, jar: &jar, settings: &args.settings };
        Submission { engine: &engine, request: &request, args, shape: &self.shape }.carry_out()
    }
}

/// The command for the connector's `FileServer`.
pub fn file_server(hadoop: &Path, jar: &str, settings: &[String]) -> Command {
    let mut command = Command::new(hadoop);
    command.args(["jar", jar, "millrace.FileServer"]);
    command.args(settings.iter().flat_map(|setting| ["-D", setting]));
    command
}

struct Streaming<'a> {
    hadoop: &'a Path,
    jar: &'a Path,
    settings: &'a [String],
}

impl Engine for Streaming<'_> {
    fn server(&self, jar: &str) -> Command {
        file_server(self.hadoop, jar, self.settings)
    }

    fn partitioner(&self) -> Partitioner {
        Partitioner::Hadoop
    }

    fn line_naming(&self) -> LineNaming {
        LineNaming::Environment
    }

    fn launch(&self, launch: &Launch) -> Result<()> {
        let shuffles = &launch.round.shuffles;
        let jobs = shuffles.len().max(1);
        let stored = |at: usize| launch.places.of_step(&shuffles[at].label);
        for at in 0..jobs {
            let is_last = at + 1 == jobs;
            shuffles.get(at).inspect(|shuffle| launch.shell.say(shuffle));
            self.run_job(StreamingJob {
                hadoop: self.hadoop,
                jar: self.jar,
                settings: self.settings,
                launch,
                feeding: if at == 0 { launch.feeding() } else { Feeding::Packs(stored(at - 1)) },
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
        let totals: Vec<_> = counters.iter().map(|(name, total)| format!("{name} {total}")).collect();
        if !totals.is_empty() {
            shell.say(format_args!("counters: {}", totals.join(", ")));
        }
    }
}

impl Streaming<'_> {
    fn run_job(&self, job: StreamingJob) -> Result<()> {
        let yarn = Yarn { shell: job.launch.shell, hadoop: self.hadoop };
        let (mut log, ending) = yarn.follow(&mut job.command()?)?;
        if ending.success {
            return Ok(());
        }
        let label = job.label().to_owned();
        if log.task_failed && log.messages.is_empty() {
            yarn.fetch_messages(&mut log);
        }
        if log.task_failed && log.messages.is_empty() {
            collect_messages(&yarn, job, &mut log)?;
        }
        Err(failure(&label, &log, &ending.tail))
    }
}

/// For a cluster that keeps no logs: runs the job again with its messages as its output.
fn collect_messages(yarn: &Yarn, job: StreamingJob, log: &mut EngineLog) -> Result<()> {
    let Launch { shell, places, storage: Some(storage), .. } = job.launch else { return Ok(()) };
    shell.say("the logs hold no message; running the step again to collect it");
    let job = StreamingJob { output: places.of_step("messages"), is_last: false, ..job };
    if yarn.follow(&mut job.command_for_messages(log.reducer_failed)?)?.1.success {
        let mut messages = Vec::new();
        storage.download(&storage.files_in(&job.output)?, &mut messages)?;
        String::from_utf8_lossy(&messages).lines().for_each(|line| drop(log.read(line)));
    }
    Ok(())
}
