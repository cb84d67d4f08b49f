//! The `hadoop jar` command for one shuffle of a round, or for a round without any.

use super::bundle::JAR;
use super::container;
use super::engine::{Launch, MapperInput};
use super::quoting::{input_pattern, task_command, task_command_for_messages};
use super::rounds::Shuffle;
use anyhow::Result;
use std::path::Path;
use std::process::Command;

const NO_SPLITS: &str = "mapreduce.input.fileinputformat.split.minsize=1000000000000000";
const SUBFOLDERS: &str = "mapreduce.input.fileinputformat.input.dir.recursive=true";

pub struct StreamingJob<'a> {
    pub hadoop: &'a Path,
    pub jar: &'a Path,
    pub settings: &'a [String],
    pub launch: &'a Launch<'a>,
    pub mapper_input: MapperInput,
    /// `None` for packs that already have their labels.
    pub mapper: Option<&'a [String]>,
    pub shuffle: Option<&'a Shuffle>,
    pub output: String,
    /// Whether it ends the round, and so writes to routes.
    pub is_last: bool,
}

impl StreamingJob<'_> {
    pub fn label(&self) -> &str {
        self.shuffle.map_or("step 1", |shuffle| &shuffle.label)
    }

    pub fn command(&self) -> Result<Command> {
        let reducer = self
            .shuffle
            .map(|shuffle| task_command(&shuffle.reducer))
            .transpose()?;
        self.command_of(&self.mapper_command()?, reducer)
    }

    /// The job up to the tasks that failed, which now print their stderr and succeed.
    pub fn command_for_messages(&self, of_reducers: bool) -> Result<Command> {
        match (self.mapper, self.shuffle) {
            (Some(mapper), _) if !of_reducers => {
                self.command_of(&task_command_for_messages(mapper), None)
            }
            (_, shuffle) => {
                let reducer = shuffle.map(|shuffle| task_command_for_messages(&shuffle.reducer));
                self.command_of(&self.mapper_command()?, reducer)
            }
        }
    }

    fn mapper_command(&self) -> Result<String> {
        self.mapper.map_or(Ok("cat".into()), task_command)
    }

    fn command_of(&self, mapper: &str, reducer: Option<String>) -> Result<Command> {
        let Launch {
            request, bundle, ..
        } = self.launch;
        let mut command = Command::new(self.hadoop);
        // Local mode links the shipped files into the client's folder, so the client gets its own.
        command.current_dir(bundle.path()).arg("jar").arg(self.jar);
        let name = format!("mapreduce.job.name={}, {}", request.title(), self.label());
        // Of two values the later counts: the user's override the first ones, and the answer depends on the last.
        let mut settings = vec![name];
        settings.extend(container::streaming_settings().map(String::from));
        settings.extend_from_slice(self.settings);
        settings.extend(self.own_settings(reducer.is_some()));
        for setting in &settings {
            command.args(["-D", setting]);
        }
        command.args([
            "-libjars",
            &bundle.file(JAR),
            "-files",
            &self.launch.local_files()?.join(","),
        ]);
        command.args([
            "-mapper",
            mapper,
            "-reducer",
            reducer.as_deref().unwrap_or("NONE"),
        ]);
        match &self.mapper_input {
            MapperInput::Pieces(list) => command.args([
                "-inputformat",
                "millrace.PlannedInputFormat",
                "-input",
                list,
            ]),
            MapperInput::Packs(folder) => command.args(["-input", folder]),
            MapperInput::Files(patterns) => command.args(
                patterns
                    .iter()
                    .flat_map(|it| ["-input".into(), input_pattern(it)]),
            ),
        };
        if self.is_last {
            command.args(["-outputformat", "millrace.RoutedOutputFormat"]);
        }
        command.args(["-output", &self.output]);
        Ok(command)
    }

    fn own_settings(&self, has_reducer: bool) -> Vec<String> {
        let mut settings = Vec::new();
        if let Some(shuffle) = self.shuffle.filter(|_| has_reducer) {
            settings.push(format!("mapreduce.job.reduces={}", shuffle.reducers));
        }
        if let MapperInput::Files(_) = self.mapper_input {
            // Hadoop would also end a line at a CR, and drop it.
            settings.extend(
                [SUBFOLDERS, NO_SPLITS, "textinputformat.record.delimiter=\n"].map(String::from),
            );
        }
        settings.push("mapreduce.output.fileoutputformat.compress=false".into());
        settings
    }
}
