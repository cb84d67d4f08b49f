//! The `hadoop jar` command for one stage.

use super::quoting::{input_pattern, task_command, task_command_for_messages};
use super::stages::Stage;
use anyhow::Result;
use std::path::Path;
use std::process::Command;

pub const NO_SPLITS: &str = "mapreduce.input.fileinputformat.split.minsize=1000000000000000";
pub const SUBFOLDERS: &str = "mapreduce.input.fileinputformat.input.dir.recursive=true";
const PARTITIONER: &str = "org.apache.hadoop.mapred.lib.KeyFieldBasedPartitioner";

#[derive(Clone, Copy)]
pub struct StreamingJob<'a> {
    pub hadoop: &'a Path,
    pub jar: &'a Path,
    pub name: &'a str,
    /// Local mode links the shipped files into the client's folder, so the client gets its own.
    pub folder: &'a str,
    pub settings: &'a [String],
    pub files: &'a [String],
    pub stage: &'a Stage,
    pub inputs: &'a [String],
    pub output: &'a str,
    /// Whether some inputs are the user's own files, and not clean copies or records.
    pub has_raw_input: bool,
    pub whole_files: bool,
}

/// The commands of a job's tasks.
struct Tasks {
    mapper: String,
    combiner: Option<String>,
    reducer: Option<String>,
}

impl StreamingJob<'_> {
    pub fn command(&self) -> Result<Command> {
        let stage = self.stage;
        Ok(self.command_of(&Tasks {
            mapper: task_command(&stage.mapper)?,
            combiner: stage.combiner.as_deref().map(task_command).transpose()?,
            reducer: stage.reducer.as_deref().map(task_command).transpose()?,
        }))
    }

    /// The stage up to the tasks that failed, which now print their stderr and succeed.
    pub fn command_for_messages(&self, of_reducers: bool) -> Result<Command> {
        let stage = self.stage;
        let (mapper, reducer) = match &stage.reducer {
            Some(reducer) if of_reducers => {
                (task_command(&stage.mapper)?, Some(task_command_for_messages(reducer)))
            }
            _ => (task_command_for_messages(&stage.mapper), None),
        };
        Ok(self.command_of(&Tasks { mapper, combiner: None, reducer }))
    }

    fn command_of(&self, tasks: &Tasks) -> Command {
        let mut command = Command::new(self.hadoop);
        command.current_dir(self.folder).arg("jar").arg(self.jar);
        let name = format!("mapreduce.job.name={}, {}", self.name, self.stage.label);
        // Of two values the later counts, and the answer depends on ours.
        for setting in [name].iter().chain(self.settings).chain(&self.own_settings(tasks)) {
            command.args(["-D", setting]);
        }
        command.args(["-files", &self.files.join(","), "-mapper", &tasks.mapper]);
        if let Some(combiner) = &tasks.combiner {
            command.args(["-combiner", combiner]);
        }
        command.args(["-reducer", tasks.reducer.as_deref().unwrap_or("NONE")]);
        if tasks.reducer.is_some() && self.is_partitioned_on_prefix() {
            command.args(["-partitioner", PARTITIONER]);
        }
        for input in self.inputs {
            command.args(["-input", &input_pattern(input)]);
        }
        command.args(["-output", self.output]);
        command
    }

    fn is_partitioned_on_prefix(&self) -> bool {
        self.stage.reducers > 1 && self.stage.partition_fields < self.stage.key_fields
    }

    fn own_settings(&self, tasks: &Tasks) -> Vec<String> {
        let Stage { key_fields, partition_fields, reducers, .. } = self.stage;
        let mut settings = Vec::new();
        // `keyonlytext` stores a line as it is; otherwise one that is all key gains a tab.
        if tasks.reducer.is_none() {
            settings.push("stream.map.output=keyonlytext".into());
        } else {
            settings.push(format!("mapreduce.job.reduces={reducers}"));
            settings.push(format!("stream.num.map.output.key.fields={key_fields}"));
            if self.is_partitioned_on_prefix() {
                settings.push(format!("mapreduce.partition.keypartitioner.options=-k1,{partition_fields}"));
            }
            // A combiner's output is read by the reducer's settings, and has to keep its key.
            settings.push(match tasks.combiner {
                Some(_) => format!("stream.num.reduce.output.key.fields={key_fields}"),
                None => "stream.reduce.output=keyonlytext".into(),
            });
        }
        if self.has_raw_input {
            settings.push(SUBFOLDERS.into());
            // Hadoop would also end a line at a CR, and drop it.
            settings.push("textinputformat.record.delimiter=\n".into());
        }
        if self.whole_files {
            settings.push(NO_SPLITS.into());
        }
        settings.push("mapreduce.output.fileoutputformat.compress=false".into());
        settings
    }
}
