//! The command line that `submit`, `hive` and `spark` share.

use crate::layers::driver::Driver;
use crate::layers::driver::option_args::JobArgs;
use crate::layers::runners::cluster::{
    Binaries, Join, Request, Resume, RunOptions, ShapeOptions, Site, is_plain,
};
use crate::layers::runners::settings::size;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct RequestArgs {
    /// The job's number or name
    pub job: String,
    /// Local files or folders, which are uploaded; other paths, and URIs, are read where they are
    input: Vec<String>,
    /// The folder with the binaries for the nodes [default: this program's own]
    #[arg(long, value_name = "DIR")]
    binaries: Option<PathBuf>,
    #[command(flatten)]
    pub options: JobArgs,
}

impl RequestArgs {
    pub fn resolve(&self, driver: Driver) -> anyhow::Result<Request> {
        Request::new(
            driver.job(&self.job)?,
            self.options.0.clone(),
            self.input.clone(),
            Binaries(self.binaries.clone()),
        )
    }
}

#[derive(Debug, clap::Args)]
pub struct HiveTableArgs {
    /// Read a Hive table, not files. For a job of several tables: --table ratings=db.stars --table genres
    #[arg(long = "table", value_name = "[OURS=]YOURS", conflicts_with = "input")]
    pub given: Vec<String>,
}

#[derive(Debug, Default, clap::Args)]
pub struct RunArgs {
    /// Folder for the answer, on the cluster's file system [default: print the answer]
    #[arg(short, long, value_name = "DIR", value_parser = output_folder)]
    pub output: Option<String>,
    /// Replace an earlier answer in the output folder, once the new one is complete
    #[arg(long, requires = "output")]
    pub overwrite: bool,
    #[command(flatten)]
    pub site: SiteArgs,
    /// Keep the folder of uploads and intermediate records
    #[arg(long)]
    pub keep: bool,
    /// How much of the input a mapper gets [default: a block, or as the engine's settings say]
    #[arg(long, value_name = "SIZE", value_parser = |text: &str| size(text).map(|size| size as u64))]
    pub split_size: Option<u64>,
    /// Cut no file into pieces
    #[arg(long)]
    pub whole_files: bool,
    /// Read whole files with the engine's own line reader, where a site forbids ADD JAR
    #[arg(long)]
    pub by_lines: bool,
    /// Print the commands and change nothing
    #[arg(long)]
    pub dry_run: bool,
    #[arg(long, hide = true, conflicts_with = "dry_run")]
    pub resume: Option<Resume>,
}

impl RunArgs {
    pub fn options(&self) -> RunOptions {
        let Self {
            overwrite,
            keep,
            split_size,
            whole_files,
            by_lines,
            dry_run,
            ..
        } = *self;
        RunOptions {
            output: self.output.clone(),
            overwrite,
            site: self.site.options(),
            keep,
            split_size,
            whole_files,
            by_lines,
            dry_run,
            resume: self.resume.clone(),
        }
    }
}

/// How to reach a cluster, whatever is run there.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct SiteArgs {
    /// A setting for the engine (repeatable)
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = setting)]
    pub settings: Vec<String>,
    /// Where on the cluster to put the folder of uploads and intermediate records
    #[arg(long, value_name = "DIR", default_value = "/tmp", value_parser = work_parent)]
    pub work_dir: String,
    /// Show the engine's own log
    #[arg(short, long)]
    pub verbose: bool,
}

impl SiteArgs {
    pub fn options(&self) -> Site {
        Site {
            settings: self.settings.clone(),
            work_dir: self.work_dir.clone(),
            verbose: self.verbose,
        }
    }
}

#[derive(Debug, Clone, Copy, clap::Args)]
pub struct ShapeArgs {
    /// Reducers for each step that can have several [default: by the input's size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub reducers: Option<u32>,
    /// Write the answer as N files of about equal size, which are in order when joined
    #[arg(long, value_name = "N", requires = "output", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub parts: Option<u32>,
    /// How a job meets its small tables, if it can broadcast any
    #[arg(long, value_enum, default_value_t)]
    join: JoinArg,
}

impl ShapeArgs {
    pub fn options(&self) -> ShapeOptions {
        let join = match self.join {
            JoinArg::Auto => Join::Auto,
            JoinArg::Broadcast => Join::Broadcast,
            JoinArg::Repartition => Join::Repartition,
        };
        ShapeOptions {
            reducers: self.reducers,
            parts: self.parts,
            join,
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum JoinArg {
    /// Broadcast when the small tables are files of a modest size, and that pays
    #[default]
    Auto,
    /// Send the small tables to every mapper
    Broadcast,
    /// Shuffle every table
    Repartition,
}

fn output_folder(text: &str) -> Result<String, String> {
    // Hadoop would read these as a pattern, and --overwrite might then remove other folders.
    if text.contains(['*', '?', '[', ']', '{', '}', '\\', '\n']) {
        return Err(r"an output folder cannot hold any of * ? [ ] { } \".into());
    }
    match text.trim_end_matches('/') {
        "" | "." | ".." | "-" => Err("name a folder that does not exist yet".into()),
        folder if folder.starts_with('-') => Ok(format!("./{folder}")),
        folder => Ok(folder.into()),
    }
}

fn work_parent(text: &str) -> Result<String, String> {
    if is_plain(text) && (text.starts_with('/') || text.contains(":/")) {
        Ok(text.trim_end_matches('/').into())
    } else {
        Err("give an absolute path or a URI, made of letters, digits and _ - . /".into())
    }
}

fn setting(text: &str) -> Result<String, String> {
    match text.split_once('=') {
        Some(("mapreduce.job.reduces" | "mapred.reduce.tasks", _)) => {
            Err("use --reducers, as some steps need exactly one".into())
        }
        Some((name, _)) if is_plain(name) && !text.contains('\n') => Ok(text.into()),
        _ => Err("write it as NAME=VALUE".into()),
    }
}
