//! `millrace hive`: each round as a script.

use super::broadcast;
use super::bundle::{Bundle, JAR};
use super::check::Checklist;
use super::engine::{Engine, Launch, LineNaming, MapperInput, Nodes};
use super::hadoop::{file_server, framework_nodes};
use super::hive_client::HiveClient;
use super::hive_input::{self, HiveTable};
use super::hive_refusal;
use super::hive_round::RoundScript;
use super::hiveql;
use super::labels::Partitioner;
use super::options::{Clients, Join, RunOptions, ShapeOptions};
use super::request::Request;
use super::rounds::Purpose;
use super::shell::Shell;
use super::storage::Storage;
use super::submission::submit;
use super::verdict::LOST;
use super::yarn::{Yarn, failure};
use crate::layers::runners::packs::NOTES_ROUTE;
use crate::usage;
use anyhow::{Context, Result, anyhow, bail, ensure};
use std::path::PathBuf;
use std::process::Command;

/// `tables` are the user's Hive tables, where those take the place of files.
pub fn on_hive(
    mut request: Request,
    tables: &[String],
    args: &RunOptions,
    shape: &ShapeOptions,
    clients: &Clients,
) -> Result<()> {
    let tables = hive_input::take_over(tables, &mut request)?;
    if tables.is_empty() {
        request.require_input()?;
    } else if shape.join == Join::Broadcast && !broadcast::tables(request.job).is_empty() {
        return Err(usage!(
            "--join broadcast reads the small table from files; give the tables' folders as input"
        ));
    }
    let client = clients.locate_hive(args.dry_run)?;
    let hadoop = clients.locate_hadoop(args.dry_run)?;
    let engine = HiveEngine {
        client,
        hadoop,
        settings: &args.site.settings,
        tables,
    };
    submit(&engine, &request, args, shape)
}

pub struct HiveEngine<'a> {
    pub client: HiveClient,
    pub hadoop: PathBuf,
    pub settings: &'a [String],
    pub tables: Vec<HiveTable>,
}

impl Engine for HiveEngine<'_> {
    fn server(&self, jar: &str) -> Command {
        file_server(&self.hadoop, jar, self.settings)
    }

    fn partitioner(&self) -> Partitioner {
        Partitioner::Hive
    }

    fn line_naming(&self) -> LineNaming {
        LineNaming::Link
    }

    /// A server has settings of its own.
    fn nodes(&self, storage: &Storage) -> Result<Nodes> {
        Ok(if framework_nodes(storage)? == Nodes::Elsewhere {
            Nodes::Elsewhere
        } else {
            Nodes::Unknown
        })
    }

    fn tell_parts(&self, checklist: Checklist, bundle: &Bundle, shell: &Shell) -> Result<()> {
        let facts =
            "'Hive ', substring_index(version(), ' ', 1), ' on ${hiveconf:hive.execution.engine}'";
        let answer = self.ask(facts, "", bundle, shell);
        checklist.tell(
            "connection",
            answer.and_then(|it| it.context("Hive printed nothing; try --verbose")),
        )
    }

    /// Nothing tells the old shell from Beeline under its name, and what suits a server suits both.
    fn has_server(&self) -> bool {
        true
    }

    fn launch(&self, launch: &Launch) -> Result<()> {
        let Launch {
            round,
            bundle,
            shell,
            places,
            ..
        } = launch;
        let script = RoundScript {
            launch,
            settings: self.settings,
            tables: &self.tables,
            files: launch
                .files()?
                .iter()
                .map(|name| format!("{}/{name}", places.work))
                .collect(),
            jar: format!("{}/{JAR}", places.work),
        };
        let mut command = self
            .client
            .command(round.name(), &script.text()?, bundle, shell)?;

        launch.announce("Hive");
        let yarn = Yarn {
            shell,
            hadoop: &self.hadoop,
        };
        let (mut log, ending) = yarn.follow(&mut command)?;
        if ending.success {
            return self.require_notes(launch);
        }
        if log.lacks_messages() {
            yarn.fetch_messages(&mut log);
        }
        let error = failure("the Hive script", &log, &ending.tail);
        let adds_jar =
            self.tables.is_empty() && matches!(launch.mapper_input(), MapperInput::Pieces(_));
        match hive_refusal::advice(&ending.tail, adds_jar).filter(|_| log.messages.is_empty()) {
            Some(advice) => Err(anyhow!("{error}\n{advice}")),
            None => Err(error),
        }
    }
}

impl HiveEngine<'_> {
    /// Tables without rows start no task. For any others, no notes means that the tasks' output is lost.
    fn require_notes(&self, launch: &Launch) -> Result<()> {
        let Launch {
            bundle,
            shell,
            storage: Some(storage),
            ..
        } = launch
        else {
            return Ok(());
        };
        if self.tables.is_empty() || launch.round.purpose == Purpose::Parts || shell.is_dry() {
            return Ok(());
        }
        let notes = storage.files_in(&format!("{}/{NOTES_ROUTE}", launch.output()))?;
        if notes.iter().any(|file| file.length > 0) {
            return Ok(());
        }
        for (table, _) in self.tables.iter().map(HiveTable::with_columns) {
            let row = self.ask("'a row'", &format!("FROM {table} LIMIT 1"), bundle, shell)?;
            ensure!(
                row.is_none(),
                "no answer, because {table} has rows but no task told of reading any. {LOST}"
            );
        }
        Ok(())
    }

    /// The text that `strings` give when joined, if the query selects a row.
    fn ask(
        &self,
        strings: &str,
        from: &str,
        bundle: &Bundle,
        shell: &Shell,
    ) -> Result<Option<String>> {
        let preamble = hiveql::preamble("millrace", self.settings, &[])?.join("\n");
        // The marks are in pieces, since Beeline also echoes the query.
        let query = format!("{preamble}\nSELECT concat('<', '<', {strings}, '>', '>') {from};\n");
        let mut answer = None;
        let ending = shell.watch(
            &mut self.client.command("question", &query, bundle, shell)?,
            |line| {
                if let Some((_, rest)) = line.split_once("<<")
                    && let Some((text, _)) = rest.split_once(">>")
                {
                    answer = Some(text.to_owned());
                }
            },
        )?;
        if !ending.success {
            let advice = hive_refusal::advice(&ending.tail, false);
            bail!(
                "Hive gave no answer:\n{}\n{}",
                ending.tail,
                advice.as_deref().unwrap_or("Try --verbose.")
            );
        }
        Ok(answer)
    }
}
