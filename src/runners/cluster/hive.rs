//! `millrace hive`, and the script that `millrace plan --for hive` prints.

use super::args::{ClusterArgs, Join, ShapeArgs};
use super::bundle;
use super::dfs::Dfs;
use super::hive_input::{self, TableArgs};
use super::hiveql::{Script, Source};
use super::locate;
use super::quoting::hive_string;
use super::request::{Request, RequestArgs};
use super::shell::Shell;
use super::stages::{Stage, Tasks};
use super::upload::{INPUT_FOLDER, STOP_WORDS_FILE};
use super::workload::Workload;
use super::yarn::{Yarn, failure};
use crate::input::text_source::list_files;
use crate::runners::task::Role;
use crate::{stdio, usage};
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Run a job on Hive, as SELECT TRANSFORM
#[derive(Debug, clap::Args)]
pub struct Hive {
    #[command(flatten)]
    tables: TableArgs,
    /// Connect with beeline, as in jdbc:hive2://host:10000 [default: use the hive command]
    #[arg(long, value_name = "URL")]
    jdbc_url: Option<String>,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    cluster: ClusterArgs,
    /// The hive or beeline command [default: from PATH or HIVE_HOME]
    #[arg(long, value_name = "FILE")]
    client: Option<PathBuf>,
    /// The hadoop command, for uploads and the answer [default: as for submit]
    #[arg(long, value_name = "FILE")]
    hadoop: Option<PathBuf>,
    #[command(flatten)]
    request: RequestArgs,
}

impl Hive {
    pub fn run(&self) -> Result<()> {
        let (request, cluster) = (self.request.resolve()?, &self.cluster);
        let tables = self.tables.are_wanted(&request).then(|| self.tables.sources(&request)).transpose()?;
        if tables.is_none() {
            request.require_input()?;
        }
        let shape = self.shape_for(&request, tables.is_some())?;
        let name = if self.jdbc_url.is_some() { "beeline" } else { "hive" };
        let find = || locate::command(name, "HIVE_HOME");
        let client = locate::required(self.client.as_deref(), find, name, cluster.dry_run).with_context(|| {
            format!("no {name} on PATH or under HIVE_HOME; name it with --client, or let `make hive` fetch Hive")
        })?;
        let hadoop = locate::required_hadoop(self.hadoop.as_deref(), cluster.dry_run)?;

        Shell::session(cluster.dry_run, cluster.verbose, |shell| {
            let dfs = Dfs { shell, hadoop: &hadoop, args: cluster };
            dfs.check_output()?;
            dfs.require_inputs(&request.cluster_inputs)?;
            let mut workload = Workload::prepare(&request, &shape, shell)?;
            if tables.is_some() {
                workload.stages = plain_stages(&request, true, STOP_WORDS_FILE, shape.reducers);
            }
            let work = workload.work_folder(cluster);
            dfs.with_work_folder(workload.bundle.path(), &work, self.jdbc_url.is_none(), || {
                self.run_script(&client, &dfs, &workload, tables)
            })?;
            workload.bundle.pretend_removal(shell);
            Ok(())
        })
    }

    /// One script cannot ship a survey's answer to its later queries, nor a table's rows as a file.
    fn shape_for(&self, request: &Request, reads_tables: bool) -> Result<ShapeArgs> {
        if request.job.survey().is_none() && !reads_tables {
            return Ok(self.shape);
        }
        if self.shape.join == Join::Broadcast {
            return Err(usage!("on Hive, --join broadcast is for job 18 with a local file of genres"));
        }
        Ok(ShapeArgs { join: Join::Repartition, ..self.shape })
    }

    fn run_script(
        &self,
        client: &Path,
        dfs: &Dfs,
        workload: &Workload,
        tables: Option<Vec<Source>>,
    ) -> Result<()> {
        let (shell, work) = (dfs.shell, workload.work_folder(&self.cluster));
        let mut command = Command::new(client);
        command.current_dir(workload.bundle.path());
        let mut files = workload.files.clone();
        if let Some(url) = &self.jdbc_url {
            command.args(["-u", url]);
            // The server cannot see this machine's files, and an upload loses its execute bit.
            let programs = format!("{work}/*_job*");
            shell.run(&mut dfs.command(["-chmod", "755", &programs]), "make the binaries executable")?;
            let uploaded = dfs.qualified(&work)?;
            files = files.iter().map(|file| file.replacen(workload.bundle.path(), &uploaded, 1)).collect();
        }
        let mut sources = tables.unwrap_or_default();
        sources.extend(workload.has_upload.then(|| Source::Clean(format!("{work}/{INPUT_FOLDER}"))));
        sources.extend(cluster_source(&workload.cluster_inputs));
        let answer = format!("{work}/answer");
        let script = Script {
            title: &workload.name,
            settings: &self.cluster.settings,
            files: &files,
            sources: &sources,
            stages: &workload.stages,
            folder: Some(&answer),
        };
        command.arg("-f").arg(workload.bundle.write("job.hql", &script.text()?, shell)?);

        workload.stages.iter().for_each(|stage| shell.say(stage));
        shell.say("starting Hive");
        let yarn = Yarn { shell, hadoop: dfs.hadoop };
        let (mut log, ending) = yarn.follow(&mut command)?;
        if !ending.success {
            if log.task_failed && log.messages.is_empty() {
                yarn.fetch_messages(&mut log);
            }
            return Err(failure("the Hive script", &log, &ending.tail));
        }
        log.messages.iter().for_each(stdio::note);
        shell.run(
            &mut dfs.command(["-touchz", &format!("{answer}/_SUCCESS")]),
            "mark the answer as complete",
        )?;
        dfs.deliver(&answer)
    }
}

/// The arguments of `millrace plan`, whose script stands alone: it reads the input as it is.
#[derive(Debug, clap::Args)]
#[command(mut_arg("input", |input| input.help("For HiveQL: local files, or paths on the cluster [default: ${hivevar:input}]")))]
pub struct HivePlan {
    #[command(flatten)]
    tables: TableArgs,
    /// For HiveQL: reducers for each step that can have several
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u32).range(1..))]
    reducers: u32,
    #[command(flatten)]
    request: RequestArgs,
}

impl HivePlan {
    pub fn job(&self) -> &str {
        &self.request.job
    }

    pub fn script(&self) -> Result<String> {
        let request = self.request.resolve()?;
        let reads_tables = self.tables.are_wanted(&request);
        let sources = if reads_tables { self.tables.sources(&request)? } else { file_sources(&request)? };
        let mut files = Vec::new();
        for role in [Role::Mapper, Role::Reducer] {
            files.push(absolute(&bundle::binary(&role.program(request.job))?)?);
        }
        let stop_words = request.stop_words_file()?.map(|file| absolute(file.as_ref())).transpose()?;
        files.extend(stop_words.clone());
        if let Some(file) = files.iter().find(|file| file.contains(',')) {
            return Err(usage!("Hive cannot ship {file}, as its path holds a comma; `millrace hive` can"));
        }
        let stop_words = stop_words.as_ref().and_then(|file| file.rsplit('/').next()).unwrap_or_default();
        let stages = plain_stages(&request, reads_tables, stop_words, self.reducers);
        let title = request.title();
        Script {
            title: &title,
            settings: &[],
            files: &files,
            sources: &sources,
            stages: &stages,
            folder: None,
        }
        .text()
    }
}

/// The stages for input as the user has it, with nothing broadcast.
fn plain_stages(request: &Request, reads_tables: bool, stop_words: &str, reducers: u32) -> Vec<Stage> {
    let options = request.task_options(stop_words);
    let input_options =
        if reads_tables { hive_input::input_options(request) } else { request.raw_input_options() };
    Tasks { job: request.job, options: &options, input_options: &input_options, reducers }.main(&[])
}

fn file_sources(request: &Request) -> Result<Vec<Source>> {
    let mut sources = Vec::from_iter(cluster_source(&request.cluster_inputs));
    if !request.local_inputs.is_empty() {
        let paths: Vec<_> = request.local_inputs.iter().map(PathBuf::from).collect();
        sources.push(Source::Local(
            list_files(&paths)?.iter().map(|path| absolute(path)).collect::<Result<_>>()?,
        ));
    }
    if sources.is_empty() {
        sources.push(Source::Cluster(vec!["'${hivevar:input}'".into()]));
    }
    Ok(sources)
}

fn cluster_source(paths: &[String]) -> Option<Source> {
    (!paths.is_empty()).then(|| Source::Cluster(paths.iter().map(|path| hive_string(path)).collect()))
}

fn absolute(path: &Path) -> Result<String> {
    let path = std::fs::canonicalize(path).with_context(|| format!("cannot open {}", path.display()))?;
    path.into_os_string().into_string().map_err(|path| usage!("the name of {} is not UTF-8", path.display()))
}
