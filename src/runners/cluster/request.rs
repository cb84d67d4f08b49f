//! The job, inputs and options that the user asked for, sorted by where each is needed.

use super::binaries::Binaries;
use crate::layers::jobs::options::Options;
use crate::layers::jobs::words::STOP_WORDS;
use crate::layers::jobs::{self, Job};
use crate::layers::runners::Settings;
use crate::layers::runners::option_args::JobArgs;
use crate::layers::runners::settings::{self, find_option};
use crate::layers::runners::task::Role;
use crate::usage;
use anyhow::Result;
use std::path::{Path, PathBuf};

/// What a file of stop words is called in a task's folder.
pub const STOP_WORDS_FILE: &str = "stop-words.txt";

#[derive(Debug, clap::Args)]
pub struct RequestArgs {
    /// The job's number or name
    pub job: String,
    /// Local files or folders, which are uploaded; other paths, and URIs, are read where they are
    pub input: Vec<String>,
    /// The folder with the binaries for the nodes [default: millrace's own]
    #[arg(long, value_name = "DIR")]
    binaries: Option<PathBuf>,
    #[command(flatten)]
    options: JobArgs,
}

pub struct Request {
    pub job: &'static Job,
    pub settings: Settings,
    /// Local paths, and paths or patterns on the cluster, in the user's order.
    pub inputs: Vec<String>,
    pub binaries: Binaries,
}

pub fn is_local(input: &str) -> bool {
    input == "-" || Path::new(input).exists()
}

impl RequestArgs {
    pub fn resolve(&self) -> Result<Request> {
        let job = jobs::find(&self.job)?;
        let settings = Settings::for_job(job, self.options.0.clone())?;
        let binaries = Binaries(self.binaries.clone());
        let request = Request { job, settings, inputs: self.input.clone(), binaries };
        let is_impossible = |path: &&String| path.is_empty() || path.starts_with('-') || path.contains('\n');
        if let Some(path) = request.cluster_inputs().find(is_impossible) {
            return Err(usage!("{path:?} is no local file, and cannot be a path on the cluster"));
        }
        Ok(request)
    }
}

impl Request {
    pub fn title(&self) -> String {
        format!("millrace job {} ({})", self.job.number, self.job.name)
    }

    pub fn local_inputs(&self) -> impl Iterator<Item = &String> {
        self.inputs.iter().filter(|input| is_local(input))
    }

    pub fn cluster_inputs(&self) -> impl Iterator<Item = &String> {
        self.inputs.iter().filter(|input| !is_local(input))
    }

    /// Only Hive tables can take the place of files.
    pub fn reads_tables(&self) -> bool {
        self.inputs.is_empty()
    }

    /// Fails where the job's map or a reduce would refuse to start.
    pub fn check_options(&self) -> Result<()> {
        let options = &self.settings.options;
        (self.job.map)(options)?;
        self.job.steps.iter().try_for_each(|step| (step.reduce)(options).map(drop))
    }

    /// The names of the files that every task needs.
    pub fn task_files(&self) -> Result<Vec<String>> {
        let programs = [Role::Mapper, Role::Reducer].map(|role| role.program(self.job));
        Ok(programs.into_iter().chain(self.stop_words_file()?.map(|_| STOP_WORDS_FILE.into())).collect())
    }

    /// The mapper and the reducer. `driver_maps` puts `millrace` in the mapper's place.
    pub fn task_binaries(&self, driver_maps: bool) -> Result<[PathBuf; 2]> {
        let find = |role: Role| self.binaries.find(&role.program(self.job));
        let mapper = if driver_maps { self.binaries.driver() } else { find(Role::Mapper) };
        Ok([mapper?, find(Role::Reducer)?])
    }

    pub fn require_input(&self) -> Result<()> {
        if self.inputs.is_empty() {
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

    /// The options that describe the input, which only the first mappers need.
    pub fn input_options(&self) -> Options {
        self.options(|name| name != "max-record" && is_input_option(name))
    }

    fn options(&self, is_wanted: impl Fn(&str) -> bool) -> Options {
        Options(self.settings.options.0.iter().filter(|(name, _)| is_wanted(name)).cloned().collect())
    }
}

fn is_input_option(name: &str) -> bool {
    settings::input_options().iter().any(|option| option.flag().name == name)
}

/// `options` as arguments.
pub fn option_words(job: &Job, options: &Options) -> Vec<String> {
    let word = |(name, value): &(String, String)| match find_option(job, name) {
        Some(option) if option.flag().value.is_empty() => format!("--{name}"),
        _ => format!("--{name}={value}"),
    };
    options.0.iter().map(word).collect()
}
