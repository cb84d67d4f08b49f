//! What the user asks of a run on a cluster, besides the job and its input.

use super::jdbc::JdbcUrl;
use super::shape::Shape;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Debug, Default)]
pub struct RunOptions {
    /// A folder on the cluster's file system. Without one, the answer is printed.
    pub output: Option<String>,
    pub overwrite: bool,
    pub site: Site,
    /// Whether the work folder stays.
    pub keep: bool,
    pub split_size: Option<u64>,
    pub whole_files: bool,
    pub by_lines: bool,
    pub dry_run: bool,
    pub resume: Option<Resume>,
}

/// How to reach a cluster, whatever is run there.
#[derive(Debug, Clone, Default)]
pub struct Site {
    /// Each is `NAME=VALUE`, for the engine.
    pub settings: Vec<String>,
    pub work_dir: String,
    pub verbose: bool,
}

/// The engines' commands, where the user names them, and what they connect to.
#[derive(Debug, Default)]
pub struct Clients {
    pub hadoop: Option<PathBuf>,
    pub streaming_jar: Option<PathBuf>,
    pub hive: Option<PathBuf>,
    pub jdbc_url: Option<JdbcUrl>,
    pub spark_submit: Option<PathBuf>,
    pub spark_master: Option<String>,
    pub uses_spark_sql: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct ShapeOptions {
    pub reducers: Option<u32>,
    pub parts: Option<u32>,
    pub join: Join,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Join {
    #[default]
    Auto,
    Broadcast,
    Repartition,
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
        let Self {
            launched,
            shape,
            secret,
            bundle,
        } = self;
        write!(
            f,
            "{launched},{},{},{secret},{bundle}",
            shape.reducers, shape.broadcasts
        )
    }
}

impl FromStr for Resume {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let [launched, reducers, broadcasts, secret, bundle] =
                text.split(',').collect::<Vec<_>>()[..]
            else {
                return None;
            };
            let shape = Shape {
                reducers: reducers.parse().ok().filter(|&it| it > 0)?,
                broadcasts: broadcasts.parse().ok()?,
            };
            Some(Self {
                launched: launched.parse().ok()?,
                shape,
                secret: secret.into(),
                bundle: bundle.into(),
            })
        };
        parse().ok_or("give it as --dry-run printed it")
    }
}
