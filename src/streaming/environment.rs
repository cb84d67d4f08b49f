//! What a cluster tells a task through its environment.

use std::env;

fn first_of(names: &[&str]) -> Option<String> {
    names
        .iter()
        .find_map(env::var_os)
        .map(|value| value.to_string_lossy().into())
}

fn number(names: &[&str]) -> Option<u64> {
    first_of(names)?.trim().parse().ok()
}

/// Whether Hadoop or Hive started this process, and so reads `reporter:` lines.
pub fn is_hadoop_task() -> bool {
    let names = [
        "mapreduce_task_id",
        "mapreduce_task_attempt_id",
        "mapreduce_task_partition",
        "mapreduce_job_id",
        "mapreduce_job_reduces",
        "mapreduce_map_input_file",
        "mapred_task_partition",
        "HIVE_SCRIPT_OPERATOR_ID",
    ];
    first_of(&names).is_some()
}

/// Whether this process is one task of many. Spark is known only by what its launchers leave set.
pub fn is_cluster_task() -> bool {
    is_hadoop_task()
        || first_of(&[
            "SPARK_ENV_LOADED",
            "SPARK_EXECUTOR_DIRS",
            "SPARK_EXECUTOR_ID",
        ])
        .is_some()
}

pub fn is_hive_task() -> bool {
    env::var_os("HIVE_SCRIPT_OPERATOR_ID").is_some()
}

/// Whether Hive was told to give each file to one mapper, which only its plain input format heeds.
pub fn hive_keeps_files_whole() -> bool {
    let is_plain =
        first_of(&["hive_input_format"]).is_some_and(|format| format.ends_with(".HiveInputFormat"));
    is_hive_task() && is_plain && smallest_split().is_some_and(|size| size >= 1_000_000_000_000)
}

fn smallest_split() -> Option<u64> {
    number(&[
        "mapreduce_input_fileinputformat_split_minsize",
        "mapred_min_split_size",
    ])
}

pub fn reducers() -> Option<u64> {
    number(&["mapreduce_job_reduces", "mapred_reduce_tasks"])
}

/// Spark does not tell a task how many there are.
pub(crate) fn may_have_other_reducers() -> bool {
    is_cluster_task() && !matches!(reducers(), Some(0 | 1))
}

/// The part of a file that Hadoop feeds to this mapper.
#[derive(Debug, Clone)]
pub struct Split {
    pub file: String,
    pub start: u64,
    length: Option<u64>,
}

impl Split {
    /// `None` outside Hadoop, and under Hive, where one process may read several files.
    pub fn current() -> Option<Self> {
        let file = first_of(&["mapreduce_map_input_file", "map_input_file"]);
        let start = number(&["mapreduce_map_input_start", "map_input_start"]);
        let length = number(&["mapreduce_map_input_length", "map_input_length"]);
        let is_known = !is_hive_task() && (file.is_some() || start.is_some());
        is_known.then(|| Self {
            file: file.unwrap_or("stdin".into()),
            start: start.unwrap_or(0),
            length,
        })
    }

    /// Whether it is certain that no other mapper reads part of this file.
    pub fn is_whole_file(&self) -> bool {
        let smallest = smallest_split();
        let local = self
            .file
            .strip_prefix("file:")
            .and_then(|path| std::fs::metadata(path).ok());
        let is_all = |length| {
            smallest.is_some_and(|it| length < it) || local.is_some_and(|file| file.len() == length)
        };
        self.start == 0 && (self.file.ends_with(".gz") || self.length.is_some_and(is_all))
    }

    /// What messages call it. Their line numbers count from its start.
    pub fn name(&self) -> String {
        match self.start {
            0 => self.file.clone(),
            start => format!("{} (the split from byte {start})", self.file),
        }
    }
}

/// Whether Hadoop was told to end lines at LF only, and so passes CRs on.
pub fn keeps_returns() -> bool {
    env::var_os("textinputformat_record_delimiter").is_some()
}
