//! `millrace spark`: hands a job's stages to `spark-submit`, as a plan for the driver script.

use super::args::{ClusterArgs, ShapeArgs};
use super::engine_log::EngineLog;
use super::locate;
use super::quoting::{bash_command, shell_line, shell_word};
use super::request::RequestArgs;
use super::shell::Shell;
use super::stages::Stage;
use super::upload::INPUT_FOLDER;
use super::workload::{SURVEY_FILE, Workload};
use super::yarn::failure;
use crate::stdio;
use anyhow::{Context, Result, bail};
use serde_json::{Value, json};
use std::fs::File;
use std::path::PathBuf;
use std::process::Command;

const DRIVER: &str = include_str!("../../../scripts/engines/spark_driver.py");

/// Run a job on Spark, through spark-submit
#[derive(Debug, clap::Args)]
pub struct Spark {
    /// Pipe an RDD, or use SQL's TRANSFORM
    #[arg(long, default_value = "core", value_parser = ["core", "sql"])]
    api: String,
    /// Such as local[4], yarn or spark://host:7077 [default: as Spark is configured]
    #[arg(long, value_name = "URL")]
    master: Option<String>,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    cluster: ClusterArgs,
    /// The spark-submit command [default: from PATH or SPARK_HOME]
    #[arg(long, value_name = "FILE")]
    spark_submit: Option<PathBuf>,
    #[command(flatten)]
    request: RequestArgs,
}

impl Spark {
    pub fn run(&self) -> Result<()> {
        let (mut request, cluster) = (self.request.resolve()?, &self.cluster);
        request.require_input()?;
        // Spark does not tell a process that it is one task of many. The user's own value comes later and wins.
        request.settings.options.0.insert(0, ("threads".into(), "1".into()));
        let find = || locate::command("spark-submit", "SPARK_HOME");
        let spark_submit = locate::required(self.spark_submit.as_deref(), find, "spark-submit", cluster.dry_run)
        .context("no spark-submit on PATH or under SPARK_HOME; name it with --spark-submit, or let `make spark` fetch one")?;

        Shell::session(cluster.dry_run, cluster.verbose, |shell| {
            let workload = Workload::prepare(&request, &self.shape, shell)?;
            let bundle = &workload.bundle;
            let answer = bundle.file("answer");
            let plan = plan(&workload, self, &answer);

            let mut command = Command::new(&spark_submit);
            // The driver reads and writes files on this machine.
            command.args(["--deploy-mode", "client"]);
            command.args(self.master.iter().flat_map(|master| ["--master", master]));
            command.args(cluster.settings.iter().flat_map(|setting| ["--conf", setting]));
            command.arg(bundle.write("spark_driver.py", DRIVER, shell)?);
            command.arg(bundle.write("plan.json", &format!("{plan:#}\n"), shell)?);
            submit(&mut command, shell)?;

            if cluster.keep {
                shell.say(format_args!("kept {}", workload.work_folder(cluster)));
            }
            if let Some(output) = &cluster.output {
                shell.say(format_args!("the answer is in {output}"));
            } else if !shell.pretend(|| shell_line(["cat", &answer])) {
                let mut file =
                    File::open(&answer).with_context(|| format!("Spark left no {}", shell_word(&answer)))?;
                std::io::copy(&mut file, &mut stdio::stdout()?).context(stdio::OutputFailed)?;
            }
            bundle.pretend_removal(shell);
            Ok(())
        })
    }
}

fn submit(command: &mut Command, shell: &Shell) -> Result<()> {
    shell.say("starting Spark");
    let mut log = EngineLog::default();
    let mut refusal = None;
    let ending = shell.watch(command, |line| match line.strip_prefix("millrace: ") {
        Some(news) => match news.strip_prefix("error: ") {
            Some(error) => refusal = Some(error.to_owned()),
            None => shell.say(news),
        },
        None => drop(log.read(line)),
    })?;
    if let Some(refusal) = refusal {
        bail!(refusal);
    }
    if !ending.success {
        return Err(failure("the Spark job", &log, &ending.tail));
    }
    log.messages.iter().for_each(stdio::note);
    Ok(())
}

fn plan(workload: &Workload, args: &Spark, answer: &str) -> Value {
    let stage = |stage: &Stage| {
        json!({
            "label": stage.label,
            "mapper": bash_command(&stage.mapper),
            "reducer": stage.reducer.as_deref().map(bash_command),
            "key_fields": stage.key_fields,
            "partition_fields": stage.partition_fields,
            "reducers": stage.reducers,
        })
    };
    json!({
        "name": workload.name,
        "api": args.api,
        "files": workload.files,
        "upload": workload.has_upload.then(|| workload.bundle.file(INPUT_FOLDER)),
        "cluster_inputs": workload.cluster_inputs,
        "survey": Vec::from_iter(workload.survey.iter().map(stage)),
        "survey_file": workload.bundle.file(SURVEY_FILE),
        "stages": Vec::from_iter(workload.stages.iter().map(stage)),
        "work": workload.work_folder(&args.cluster),
        "keep": args.cluster.keep,
        "output": args.cluster.output,
        "overwrite": args.cluster.overwrite,
        "answer_file": answer,
    })
}
