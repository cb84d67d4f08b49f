//! The job, inputs and options that the user asked for, sorted by where each is needed.

use crate::jobs::options::Options;
use crate::jobs::words::STOP_WORDS;
use crate::jobs::{self, Job};
use crate::runners::Settings;
use crate::runners::option_args::JobArgs;
use crate::runners::settings::INPUT_OPTIONS;
use crate::usage;
use anyhow::Result;
use std::path::Path;

/// Input options that also hold for a clean copy.
const ANY_INPUT: [&str; 2] = ["max-record", "skip-bad"];
/// How a clean copy is written, so that no split has to find that out from its own rows.
const CLEAN_INPUT: [(&str, &str); 3] = [("delimiter", ","), ("encoding", "utf-8"), ("decimal", "point")];

#[derive(Debug, clap::Args)]
pub struct RequestArgs {
    /// The job's number or name
    pub job: String,
    /// Local files or folders, which are uploaded; other paths, and URIs, are read where they are
    pub input: Vec<String>,
    #[command(flatten)]
    options: JobArgs,
}

pub struct Request {
    pub job: &'static Job,
    pub settings: Settings,
    pub local_inputs: Vec<String>,
    /// Paths or patterns on the cluster.
    pub cluster_inputs: Vec<String>,
}

impl RequestArgs {
    pub fn resolve(&self) -> Result<Request> {
        let job = jobs::find(&self.job)?;
        let settings = Settings::for_job(job, self.options.0.clone())?;
        let is_local = |path: &String| path == "-" || Path::new(path).exists();
        let (local_inputs, cluster_inputs): (_, Vec<_>) = self.input.iter().cloned().partition(is_local);
        if let Some(path) =
            cluster_inputs.iter().find(|it| it.is_empty() || it.starts_with('-') || it.contains('\n'))
        {
            return Err(usage!("{path:?} is no local file, and cannot be a path on the cluster"));
        }
        Ok(Request { job, settings, local_inputs, cluster_inputs })
    }
}

impl Request {
    pub fn title(&self) -> String {
        format!("millrace job {} ({})", self.job.number, self.job.name)
    }

    pub fn require_input(&self) -> Result<()> {
        if self.local_inputs.is_empty() && self.cluster_inputs.is_empty() {
            return Err(usage!("name the input: local files, paths on the cluster, or - for stdin"));
        }
        Ok(())
    }

    /// The file that `--stop-words` names, if it names one.
    pub fn stop_words_file(&self) -> Result<Option<String>> {
        Ok(self.settings.options.given(&STOP_WORDS)?.filter(|value| value != "english"))
    }

    /// The options of every task, in whose folder a file of stop words is called `stop_words`.
    pub fn task_options(&self, stop_words: &str) -> Options {
        let mut options = self.options(|name| name == "max-record" || !is_input_option(name));
        for (name, value) in &mut options.0 {
            if name == STOP_WORDS.flag.name && value != "english" {
                *value = stop_words.into();
            }
        }
        options
    }

    /// The options that describe the input as the user has it.
    pub fn raw_input_options(&self) -> Options {
        self.options(|name| name != "max-record" && is_input_option(name))
    }

    /// The options for mappers that read clean copies of the local inputs, and the others as they are.
    pub fn staged_input_options(&self) -> Result<Options> {
        if self.cluster_inputs.is_empty() {
            return Ok(Options(CLEAN_INPUT.map(|(name, value)| (name.into(), value.into())).into()));
        }
        let options = self.raw_input_options();
        match options.0.iter().find(|(name, _)| !ANY_INPUT.contains(&name.as_str())) {
            Some((name, _)) if !self.local_inputs.is_empty() => Err(usage!(
                "with --{name}, the inputs must be all local or all on the cluster, but {} is local and {} is not",
                self.local_inputs[0],
                self.cluster_inputs[0]
            )),
            _ => Ok(options),
        }
    }

    fn options(&self, is_wanted: impl Fn(&str) -> bool) -> Options {
        Options(self.settings.options.0.iter().filter(|(name, _)| is_wanted(name)).cloned().collect())
    }
}

fn is_input_option(name: &str) -> bool {
    INPUT_OPTIONS.iter().any(|option| option.flag().name == name)
}
