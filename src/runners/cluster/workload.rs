//! A request made ready for an engine: its files in a bundle, and the stages to run.

use super::args::{ClusterArgs, Join, ShapeArgs};
use super::bundle::Bundle;
use super::request::Request;
use super::shell::Shell;
use super::stages::{Stage, Tasks};
use super::upload::{self, STOP_WORDS_FILE};
use crate::input::Needs;
use crate::usage;
use anyhow::Result;

pub const SURVEY_FILE: &str = "survey.tsv";
/// A mapper gives an eighth of `--memory` to a side table, whose rows take up to five times their text.
const MEMORY_PER_SIDE_BYTE: usize = 40;

pub struct Workload {
    pub name: String,
    pub bundle: Bundle,
    /// The paths, in the bundle, of what the tasks need.
    pub files: Vec<String>,
    pub has_upload: bool,
    pub cluster_inputs: Vec<String>,
    /// The stages of a first pass, if any. The others need its answer as `SURVEY_FILE`.
    pub survey: Vec<Stage>,
    pub stages: Vec<Stage>,
}

impl Workload {
    pub fn prepare(request: &Request, shape: &ShapeArgs, shell: &Shell) -> Result<Self> {
        let job = request.job;
        let options = request.task_options(STOP_WORDS_FILE);
        let input_options = request.staged_input_options()?;
        let tasks = Tasks { job, options: &options, input_options: &input_options, reducers: shape.reducers };
        let bundle = Bundle::temporary(shell.is_dry())?;
        upload::fill(&bundle, request, shell)?;

        let mut files = upload::task_files(request)?;
        let (mut survey, mut side) = (Vec::new(), Vec::new());
        if let Some(tables) = broadcast_tables(request, shape.join, &bundle, shell)? {
            files.extend(tables.iter().map(|needs| upload::copy_of(needs.table)));
            side = tables.iter().map(|needs| format!("{}.csv", needs.table.name)).collect();
            survey = tasks.survey(&side);
            if !survey.is_empty() {
                side = vec![SURVEY_FILE.into()];
            }
        }
        Ok(Self {
            name: request.title(),
            files: files.iter().map(|name| bundle.file(name)).collect(),
            bundle,
            has_upload: !request.local_inputs.is_empty(),
            cluster_inputs: request.cluster_inputs.clone(),
            survey,
            stages: tasks.main(&side),
        })
    }

    /// In local mode the cluster's file system is this machine's, so it differs from the bundle's name.
    pub fn work_folder(&self, args: &ClusterArgs) -> String {
        format!("{}/{}-work", args.work_dir, self.bundle.name())
    }
}

/// The input tables that the first mappers are to hold, or `None` for the plain chain.
fn broadcast_tables(
    request: &Request,
    join: Join,
    bundle: &Bundle,
    shell: &Shell,
) -> Result<Option<&'static [Needs]>> {
    let job = request.job;
    if job.side.is_none() || join == Join::Repartition {
        return Ok(None);
    }
    let tables = job.survey().unwrap_or(job).side.as_ref().map_or(&[][..], |side| side.reads);
    for needs in tables {
        let size = match std::fs::metadata(bundle.file(&upload::copy_of(needs.table))) {
            Ok(copy) => copy.len() as usize,
            // A dry run makes no copy, and takes the table to be among the local files.
            Err(_) => usize::from(shell.is_dry() && !request.local_inputs.is_empty()),
        };
        let is_local = size > 0 || request.cluster_inputs.is_empty();
        if join == Join::Broadcast && !is_local {
            let table = needs.table.name;
            return Err(usage!(
                "--join broadcast needs the {table} table as a local file; `hadoop fs -get` fetches one"
            ));
        }
        if join == Join::Auto && (!is_local || size > request.settings.memory / MEMORY_PER_SIDE_BYTE) {
            return Ok(None);
        }
    }
    Ok(Some(tables))
}
