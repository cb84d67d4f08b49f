//! `millrace spark`: each round as a request to the connector's Spark driver.

use super::bundle::JAR;
use super::engine::{Engine, Launch, LineNaming, MapperInput, Nodes};
use super::engine_log::EngineLog;
use super::labels::Partitioner;
use super::locate;
use super::options::{Clients, RunOptions, ShapeOptions};
use super::quoting::{bash_command, shell_line};
use super::request::Request;
use super::session::request_line;
use super::shell::describe;
use super::storage::Storage;
use super::submission::submit;
use super::yarn::failure;
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::process::Command;

impl Clients {
    pub(super) fn locate_spark(&self, dry_run: bool) -> Result<PathBuf> {
        let find = || locate::command("spark-submit", "SPARK_HOME");
        locate::required(self.spark_submit.as_deref(), find, "spark-submit", dry_run).context(
            "no spark-submit on PATH or under SPARK_HOME; name it with --spark-submit, or let `make spark` fetch one",
        )
    }
}

pub fn on_spark(
    mut request: Request,
    args: &RunOptions,
    shape: &ShapeOptions,
    clients: &Clients,
) -> Result<()> {
    request.require_input()?;
    // Spark does not tell a process that it is one task of many. The user's own value comes later and wins.
    request
        .settings
        .options
        .0
        .insert(0, ("threads".into(), "1".into()));
    let engine = SparkEngine::locate(clients, &args.site.settings, &request, args.dry_run)?;
    submit(&engine, &request, args, shape)
}

pub struct SparkEngine<'a> {
    clients: &'a Clients,
    settings: &'a [String],
    spark_submit: PathBuf,
    title: String,
}

impl Engine for SparkEngine<'_> {
    fn server(&self, jar: &str) -> Command {
        let mut command = Command::new(&self.spark_submit);
        // The driver takes its requests from this process.
        command.args(["--deploy-mode", "client", "--name", &self.title]);
        command.args(
            self.clients
                .spark_master
                .iter()
                .flat_map(|master| ["--master", master]),
        );
        command.args(self.settings.iter().flat_map(|setting| ["--conf", setting]));
        command.args(["--class", "millrace.SparkServer", jar]);
        command
    }

    fn partitioner(&self) -> Partitioner {
        if self.clients.uses_spark_sql {
            Partitioner::SparkSql
        } else {
            Partitioner::SparkCore
        }
    }

    fn line_naming(&self) -> LineNaming {
        LineNaming::Path
    }

    fn nodes(&self, storage: &Storage) -> Result<Nodes> {
        let is_local = storage.setting("spark.master")?.starts_with("local");
        Ok(if is_local {
            Nodes::ThisMachine
        } else {
            Nodes::Elsewhere
        })
    }

    fn launch(&self, launch: &Launch) -> Result<()> {
        let requests = self.requests(launch)?;
        let is_dry = launch.shell.pretend(|| {
            let lines: String = requests.iter().map(|words| request_line(words)).collect();
            let driver = describe(&self.server(&launch.bundle.file(JAR)));
            format!("{} | {driver} >&2", shell_line(["printf", "%s", &lines]))
        });
        let Some(storage) = launch.storage.filter(|_| !is_dry) else {
            return Ok(());
        };
        launch.announce("Spark");
        let Storage(session) = storage;
        let mut log = EngineLog::default();
        for words in &requests {
            let reply = session.exchange(words, &[], &mut |line| {
                log.read(line);
            });
            if let Err(error) = reply {
                return Err(failure("the Spark job", &log, &format!("  {error}")));
            }
        }
        Ok(())
    }
}

impl<'a> SparkEngine<'a> {
    pub fn locate(
        clients: &'a Clients,
        settings: &'a [String],
        request: &Request,
        dry_run: bool,
    ) -> Result<Self> {
        Ok(Self {
            clients,
            settings,
            spark_submit: clients.locate_spark(dry_run)?,
            title: request.title(),
        })
    }

    fn requests(&self, launch: &Launch) -> Result<[Vec<String>; 2]> {
        let mut ship = vec!["ship".into()];
        ship.extend(
            launch
                .local_files()?
                .iter()
                .map(|path| format!("file://{path}")),
        );
        let (kind, paths) = match launch.mapper_input() {
            MapperInput::Pieces(folder) => ("pieces", folder),
            MapperInput::Files(patterns) => ("files", patterns.join("\n")),
            MapperInput::Packs(folder) => ("packs", folder),
        };
        let api = if self.clients.uses_spark_sql {
            "sql"
        } else {
            "core"
        };
        let mut run = vec![
            "run".into(),
            api.into(),
            kind.into(),
            paths,
            launch.output(),
        ];
        run.push(bash_command(&launch.round.mapper));
        for shuffle in &launch.round.shuffles {
            run.extend([shuffle.reducers.to_string(), bash_command(&shuffle.reducer)]);
        }
        Ok([ship, run])
    }
}
