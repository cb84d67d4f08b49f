//! `millrace submit`: a job's stages as a chain of Hadoop Streaming jobs.

use super::args::{ClusterArgs, ShapeArgs};
use super::dfs::Dfs;
use super::engine_log::EngineLog;
use super::locate;
use super::request::RequestArgs;
use super::shell::Shell;
use super::stages::Stage;
use super::streaming_job::StreamingJob;
use super::upload::INPUT_FOLDER;
use super::workload::{SURVEY_FILE, Workload};
use super::yarn::{Yarn, failure};
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Run a job on Hadoop, as a chain of streaming jobs
#[derive(Debug, clap::Args)]
pub struct Submit {
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    cluster: ClusterArgs,
    /// Give each file on the cluster to one mapper, without first trying to split it
    #[arg(long)]
    whole_files: bool,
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
        let (request, cluster) = (self.request.resolve()?, &self.cluster);
        request.require_input()?;
        let hadoop = locate::required_hadoop(self.hadoop.as_deref(), cluster.dry_run)?;
        let find = || locate::streaming_jar(&hadoop);
        let jar =
            locate::required(self.streaming_jar.as_deref(), find, "hadoop-streaming.jar", cluster.dry_run)
                .context("cannot find hadoop-streaming.jar; name it with --streaming-jar")?;
        // Which rows a split skips would depend on where it was cut.
        let whole_files = self.whole_files || request.settings.input.skip_bad;

        Shell::session(cluster.dry_run, cluster.verbose, |shell| {
            let dfs = Dfs { shell, hadoop: &hadoop, args: cluster };
            dfs.check_output()?;
            dfs.require_inputs(&request.cluster_inputs)?;
            let workload = Workload::prepare(&request, &self.shape, shell)?;
            let (work, files) = (workload.work_folder(cluster), workload.files.clone());
            let mut chain =
                Chain { dfs: &dfs, jar: &jar, workload: &workload, work: &work, files, whole_files };
            dfs.with_work_folder(workload.bundle.path(), &work, true, || chain.run_all())?;
            workload.bundle.pretend_removal(shell);
            Ok(())
        })
    }
}

struct Chain<'a> {
    dfs: &'a Dfs<'a>,
    jar: &'a Path,
    workload: &'a Workload,
    work: &'a str,
    files: Vec<String>,
    whole_files: bool,
}

impl Chain<'_> {
    fn run_all(&mut self) -> Result<()> {
        let (shell, workload) = (self.dfs.shell, self.workload);
        if !workload.survey.is_empty() {
            let (survey, _) = self.run_stages(&workload.survey)?;
            let file = workload.bundle.file(SURVEY_FILE);
            shell.run(&mut self.dfs.command(["-getmerge", &survey, &file]), "fetch the survey")?;
            self.files.push(file);
        }
        let (answer, counters) = self.run_stages(&workload.stages)?;
        if !counters.is_empty() {
            let totals: Vec<_> = counters.iter().map(|(name, total)| format!("{name} {total}")).collect();
            shell.say(format_args!("counters: {}", totals.join(", ")));
        }
        self.dfs.deliver(&answer)
    }

    /// Returns the last stage's folder and the counters' totals.
    fn run_stages(&mut self, stages: &[Stage]) -> Result<(String, BTreeMap<String, u64>)> {
        let mut inputs = self.workload.cluster_inputs.clone();
        if self.workload.has_upload {
            inputs.push(format!("{}/{INPUT_FOLDER}", self.work));
        }
        let mut counters = BTreeMap::new();
        let mut output = String::new();
        for (position, stage) in stages.iter().enumerate() {
            output = format!("{}/{}", self.work, stage.label.replace(' ', "-"));
            let has_raw_input = position == 0 && !self.workload.cluster_inputs.is_empty();
            let job = StreamingJob {
                hadoop: self.dfs.hadoop,
                jar: self.jar,
                name: &self.workload.name,
                folder: self.workload.bundle.path(),
                settings: &self.dfs.args.settings,
                files: &self.files,
                stage,
                inputs: &inputs,
                output: &output,
                has_raw_input,
                whole_files: has_raw_input && self.whole_files,
            };
            let (log, whole_files) = self.run_job(job)?;
            self.whole_files |= whole_files;
            for (name, count) in log.counters {
                *counters.entry(name).or_default() += count;
            }
            inputs = vec![output.clone()];
        }
        Ok((output, counters))
    }

    /// Also says whether the files had to be read whole.
    fn run_job(&self, job: StreamingJob) -> Result<(EngineLog, bool)> {
        let shell = self.dfs.shell;
        let yarn = Yarn { shell, hadoop: self.dfs.hadoop };
        shell.say(job.stage);
        let (mut log, ending) = yarn.follow(&mut job.command()?)?;
        if ending.success {
            return Ok((log, job.whole_files));
        }
        if log.task_failed && job.has_raw_input && !job.whole_files && !log.has_one_split {
            // A mapper refuses a piece of a file that it might misread. In a whole file
            // it either succeeds or names the true line of the fault.
            shell.say("the files could not be read in pieces; trying each as a whole (--whole-files)");
            self.dfs.remove(job.output)?;
            return self.run_job(StreamingJob { whole_files: true, ..job });
        }
        if log.task_failed && log.messages.is_empty() {
            yarn.fetch_messages(&mut log);
        }
        if log.task_failed && log.messages.is_empty() {
            self.collect_messages(&yarn, job, &mut log)?;
        }
        Err(failure(&job.stage.label, &log, &ending.tail))
    }

    /// For a cluster that keeps no logs: runs the stage again with its messages as its output.
    fn collect_messages(&self, yarn: &Yarn, job: StreamingJob, log: &mut EngineLog) -> Result<()> {
        let shell = self.dfs.shell;
        shell.say("the logs hold no message; running the step again to collect it");
        let output = format!("{}/messages", self.work);
        let job = StreamingJob { output: &output, ..job };
        if yarn.follow(&mut job.command_for_messages(log.reducer_failed)?)?.1.success {
            shell.watch(&mut self.dfs.command(["-cat", &format!("{output}/*")]), |line| {
                log.read(line);
            })?;
        }
        Ok(())
    }
}
