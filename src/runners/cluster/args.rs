//! The command line that `submit`, `hive` and `spark` share.

use super::quoting::is_plain;
use super::shape::Shape;
use crate::layers::runners::settings::size;
use std::fmt;

#[derive(Debug, Default, clap::Args)]
pub struct ClusterArgs {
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
    #[arg(long, hide = true, value_parser = resume, conflicts_with = "dry_run")]
    pub resume: Option<Resume>,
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

/// How far the pasted commands of a dry run have come, and what they were printed for.
#[derive(Debug, Clone)]
pub struct Resume {
    /// The number of rounds.
    pub launched: usize,
    pub shape: Shape,
    /// The secret name in the work folder.
    pub secret: String,
    pub bundle: String,
}

impl fmt::Display for Resume {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { launched, shape, secret, bundle } = self;
        write!(f, "{launched},{},{},{secret},{bundle}", shape.reducers, shape.broadcasts)
    }
}

fn resume(text: &str) -> Result<Resume, &'static str> {
    let parse = || {
        let [launched, reducers, broadcasts, secret, bundle] = text.split(',').collect::<Vec<_>>()[..] else {
            return None;
        };
        let shape = Shape {
            reducers: reducers.parse().ok().filter(|&it| it > 0)?,
            broadcasts: broadcasts.parse().ok()?,
        };
        Some(Resume { launched: launched.parse().ok()?, shape, secret: secret.into(), bundle: bundle.into() })
    };
    parse().ok_or("give it as --dry-run printed it")
}

#[derive(Debug, Clone, Copy, clap::Args)]
pub struct ShapeArgs {
    /// Reducers for each step that can have several [default: by the input's size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub reducers: Option<u32>,
    /// Write the answer as N files of about equal size, which are in order when joined
    #[arg(long, value_name = "N", requires = "output", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub parts: Option<u32>,
    /// How jobs 1, 17 and 18 meet their small tables
    #[arg(long, value_enum, default_value_t)]
    pub join: Join,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Join {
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
