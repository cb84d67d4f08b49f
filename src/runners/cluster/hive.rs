//! `millrace hive`: each round as a script.

use super::args::{ClusterArgs, Join, ShapeArgs};
use super::broadcast;
use super::bundle::JAR;
use super::engine::{Engine, Feeding, Launch, LineNaming};
use super::hadoop::file_server;
use super::hive_input::{HiveTable, TableArgs};
use super::hive_round::RoundScript;
use super::labels::Partitioner;
use super::locate;
use super::request::RequestArgs;
use super::submission::Submission;
use super::yarn::{Yarn, failure};
use crate::usage;
use anyhow::{Context, Result, anyhow};
use std::path::PathBuf;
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
        let (mut request, args) = (self.request.resolve()?, &self.cluster);
        let tables = self.tables.take_over(&mut request)?;
        if tables.is_empty() {
            request.require_input()?;
        } else if self.shape.join == Join::Broadcast && !broadcast::tables(request.job).is_empty() {
            return Err(usage!(
                "--join broadcast reads the small table from files; give the tables' folders as input"
            ));
        }
        let name = if self.jdbc_url.is_some() { "beeline" } else { "hive" };
        let find = || locate::command(name, "HIVE_HOME");
        let client = locate::required(self.client.as_deref(), find, name, args.dry_run).with_context(|| {
            format!("no {name} on PATH or under HIVE_HOME; name it with --client, or let `make hive` fetch Hive")
        })?;
        let hadoop = locate::required_hadoop(self.hadoop.as_deref(), args.dry_run)?;
        let engine = Scripts { args: self, client, hadoop, tables };
        Submission { engine: &engine, request: &request, args, shape: &self.shape }.carry_out()
    }
}

struct Scripts<'a> {
    args: &'a Hive,
    client: PathBuf,
    hadoop: PathBuf,
    tables: Vec<HiveTable>,
}

impl Engine for Scripts<'_> {
    fn server(&self, jar: &str) -> Command {
        file_server(&self.hadoop, jar, &self.args.cluster.settings)
    }

    fn partitioner(&self) -> Partitioner {
        Partitioner::Hive
    }

    fn line_naming(&self) -> LineNaming {
        LineNaming::Link
    }

    fn has_server(&self) -> bool {
        self.args.jdbc_url.is_some()
    }

    fn launch(&self, launch: &Launch) -> Result<()> {
        let Launch { round, bundle, shell, .. } = launch;
        let folder = self.shipping_folder(launch);
        let script = RoundScript {
            launch,
            settings: &self.args.cluster.settings,
            tables: &self.tables,
            files: launch.files()?.iter().map(|name| format!("{folder}/{name}")).collect(),
            jar: format!("{folder}/{JAR}"),
        };
        let mut command = Command::new(&self.client);
        command.current_dir(bundle.path());
        command.args(self.args.jdbc_url.iter().flat_map(|url| ["-u", url]));
        command.arg("-f").arg(bundle.write(&format!("{}.hql", round.name()), &script.text()?, shell)?);

        round.shuffles.iter().for_each(|shuffle| shell.say(shuffle));
        shell.say("starting Hive");
        let yarn = Yarn { shell, hadoop: &self.hadoop };
        let (mut log, ending) = yarn.follow(&mut command)?;
        if ending.success {
            return Ok(());
        }
        if log.task_failed && log.messages.is_empty() {
            yarn.fetch_messages(&mut log);
        }
        let error = failure("the Hive script", &log, &ending.tail);
        let adds_jar = self.tables.is_empty() && matches!(launch.feeding(), Feeding::Pieces(_));
        match adds_jar && !log.task_failed && may_forbid_jar(&ending.tail) {
            true => Err(anyhow!(
                "{error}\nIf this site forbids ADD JAR, add --by-lines, which needs no jar in Hive."
            )),
            false => Err(error),
        }
    }
}

impl Scripts<'_> {
    /// Where Hive finds the files to ship. A server cannot see this machine's.
    fn shipping_folder(&self, launch: &Launch) -> String {
        let work = &launch.places.work;
        if !self.has_server() {
            return launch.bundle.path().into();
        }
        let qualified = launch.storage.and_then(|storage| storage.qualified(work).ok());
        qualified.unwrap_or_else(|| if work.contains(":/") { work.clone() } else { format!("hdfs://{work}") })
    }
}

/// Hive, Ranger and Sentry each put a refusal in words of their own.
fn may_forbid_jar(last_words: &str) -> bool {
    let said = last_words.to_lowercase();
    ["jar", "privilege", "denied", "allowed", "forbid", "authoriz", "plannedinputformat"]
        .iter()
        .any(|word| said.contains(word))
}
