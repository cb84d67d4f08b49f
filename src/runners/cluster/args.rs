//! The command line that `submit`, `hive` and `spark` share.

use super::quoting::is_plain;

#[derive(Debug, clap::Args)]
pub struct ClusterArgs {
    /// Folder for the answer, on the cluster's file system [default: print the answer]
    #[arg(short, long, value_name = "DIR", value_parser = output_folder)]
    pub output: Option<String>,
    /// Replace an earlier answer in the output folder, once the new one is complete
    #[arg(long, requires = "output")]
    pub overwrite: bool,
    /// A setting for the engine (repeatable)
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = setting)]
    pub settings: Vec<String>,
    /// Where on the cluster to put the folder of uploads and intermediate records
    #[arg(long, value_name = "DIR", default_value = "/tmp", value_parser = work_parent)]
    pub work_dir: String,
    /// Keep that folder
    #[arg(long)]
    pub keep: bool,
    /// Print the commands and run nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Show the engine's own log
    #[arg(short, long)]
    pub verbose: bool,
}

#[derive(Debug, Clone, Copy, clap::Args)]
pub struct ShapeArgs {
    /// Reducers for each step that can have several
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u32).range(1..))]
    pub reducers: u32,
    /// How jobs 1, 17 and 18 meet their small tables
    #[arg(long, value_enum, default_value_t)]
    pub join: Join,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Join {
    /// Broadcast when the small tables are local files of a modest size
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
