//! The job, inputs and options that the user asked for, sorted by where each is needed.

use super::binaries::Binaries;
use crate::layers::api::options::Options;

use crate::layers::api::Job;
use crate::layers::runners::Settings;

use crate::layers::runners::settings::{self, find_option};
use crate::layers::runners::task::Role;
use crate::usage;
use anyhow::Result;
use std::path::{Path, PathBuf};

/// A file that one of the job's options names.
pub struct OptionFile {
    /// The option's place among those given.
    place: usize,
    pub path: String,
    /// What it is called in a task's folder.
    pub shipped_as: String,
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

impl Request {
    pub fn new(
        job: &'static Job,
        options: Options,
        inputs: Vec<String>,
        binaries: Binaries,
    ) -> Result<Self> {
        let (job, settings) = Settings::with_job(job, options)?;
        let request = Self {
            job,
            settings,
            inputs,
            binaries,
        };
        let is_impossible =
            |path: &&String| path.is_empty() || path.starts_with('-') || path.contains('\n');
        if let Some(path) = request.cluster_inputs().find(is_impossible) {
            return Err(usage!(
                "{path:?} is no local file, and cannot be a path on the cluster"
            ));
        }
        Ok(request)
    }

    pub fn title(&self) -> String {
        format!("millrace {}", self.job.title())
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
        self.job.map.start(options)?;
        self.job
            .steps
            .iter()
            .try_for_each(|step| step.code.reducer(options).map(drop))
    }

    /// The names of the files that every task needs.
    pub fn task_files(&self) -> Vec<String> {
        let programs = [Role::Mapper, Role::Reducer].map(|role| role.binary(self.job));
        programs
            .into_iter()
            .chain(self.option_files().into_iter().map(|file| file.shipped_as))
            .collect()
    }

    /// The mapper and the reducer. `driver_maps` puts the driver in the mapper's place.
    ///
    /// It also stands in for the missing binaries of a job without a number, which may have only a driver.
    pub fn task_binaries(&self, driver_maps: bool) -> Result<[PathBuf; 2]> {
        let find = |role: Role| match self.binaries.find(&role.binary(self.job)) {
            Err(_) if self.job.number.is_none() => self.binaries.driver(),
            found => found,
        };
        let mapper = if driver_maps {
            self.binaries.driver()
        } else {
            find(Role::Mapper)
        };
        Ok([mapper?, find(Role::Reducer)?])
    }

    pub fn require_input(&self) -> Result<()> {
        if self.inputs.is_empty() {
            return Err(usage!(
                "name the input: local files, paths on the cluster, or - for stdin"
            ));
        }
        Ok(())
    }

    pub fn option_files(&self) -> Vec<OptionFile> {
        let mut files = Vec::new();
        for (place, (name, value)) in self.settings.options.0.iter().enumerate() {
            if self
                .job
                .options
                .iter()
                .any(|option| option.flag().name == name && option.flag().names_file(value))
            {
                let repeat = if files.is_empty() {
                    String::new()
                } else {
                    format!("-{}", files.len() + 1)
                };
                files.push(OptionFile {
                    place,
                    path: value.clone(),
                    shipped_as: format!("{name}{repeat}.txt"),
                });
            }
        }
        files
    }

    /// The options of every task, in whose folder each of their files has its `name_there`.
    pub fn task_options(&self, name_there: impl Fn(&OptionFile) -> String) -> Options {
        let mut options = self.settings.options.clone();
        for file in self.option_files() {
            options.0[file.place].1 = name_there(&file);
        }
        options
            .0
            .retain(|(name, _)| name == "max-record" || !is_input_option(name));
        options
    }

    /// The options that describe the input, which only the first mappers need.
    pub fn input_options(&self) -> Options {
        let mut options = self.settings.options.clone();
        options
            .0
            .retain(|(name, _)| name != "max-record" && is_input_option(name));
        options
    }
}

fn is_input_option(name: &str) -> bool {
    settings::input_options()
        .iter()
        .any(|option| option.flag().name == name)
}

/// `options` as arguments.
pub fn option_words(job: &Job, options: &Options) -> Vec<String> {
    let word = |(name, value): &(String, String)| match find_option(job, name) {
        Some(option) if option.flag().value.is_empty() => format!("--{name}"),
        _ => format!("--{name}={value}"),
    };
    options.0.iter().map(word).collect()
}
