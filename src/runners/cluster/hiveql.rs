//! A job's stages as HiveQL. Records travel whole, in the one column `line`.

use super::quoting::{hive_local_path, hive_string, percent_encoded, task_command};
use super::stages::Stage;
use super::streaming_job::{NO_SPLITS, SUBFOLDERS};
use crate::usage;
use anyhow::Result;

/// No line holds a line feed, so this delimiter leaves tabs, `\N` and byte 0x01 as they are.
const WHOLE_LINES: &str = r"ROW FORMAT DELIMITED FIELDS TERMINATED BY '\n'";
const LIST_OF_FILES: &str = "STORED AS\n  \
    INPUTFORMAT 'org.apache.hadoop.hive.ql.io.SymlinkTextInputFormat'\n  \
    OUTPUTFORMAT 'org.apache.hadoop.hive.ql.io.HiveIgnoreKeyTextOutputFormat'";

pub enum Source {
    /// A folder of clean files, safe for any split.
    Clean(String),
    /// Files as the user has them, beside the client.
    Local(Vec<String>),
    /// Files as the user has them, on the cluster. Each is a HiveQL string.
    Cluster(Vec<String>),
    /// A table's quoted name, and the quoted column, if any, for each that the mapper expects.
    Table(String, Vec<Option<String>>),
}

pub struct Script<'a> {
    pub title: &'a str,
    pub settings: &'a [String],
    /// Absolute paths or URIs of what the tasks need.
    pub files: &'a [String],
    pub sources: &'a [Source],
    pub stages: &'a [Stage],
    /// Where the answer goes; without a folder, the last statement selects it.
    pub folder: Option<&'a str>,
}

impl Script<'_> {
    pub fn text(&self) -> Result<String> {
        if let Some(setting) = self.settings.iter().find(|setting| setting.contains(';')) {
            return Err(usage!("-D {setting}: a semicolon would end Hive's SET; put it in hive-site.xml"));
        }
        let mut lines = self.preamble();
        let mut tables = Vec::new();
        for (position, source) in self.sources.iter().enumerate() {
            let name = format!("millrace_input_{}", position + 1);
            lines.extend(declare(source, &name));
            tables.push(match source {
                Source::Table(table, columns) => (table.clone(), cleaned(columns)),
                _ => (name, "line".to_owned()),
            });
        }
        for (position, stage) in self.stages.iter().enumerate() {
            lines.push(format!("\n-- {stage}"));
            if stage.reducer.is_some() {
                lines.push(format!("SET mapreduce.job.reduces={};", stage.reducers));
            }
            let query = query(stage, &tables)?;
            let name = format!("millrace_{}", stage.label.replace(' ', "_"));
            let target = match self.folder {
                _ if position + 1 < self.stages.len() => format!("CREATE TEMPORARY TABLE {name}"),
                Some(folder) => format!("INSERT OVERWRITE DIRECTORY {}", hive_string(folder)),
                None => {
                    lines.push(format!("{query};"));
                    break;
                }
            };
            let link = if position + 1 < self.stages.len() { " AS" } else { "" };
            lines.push(format!("{target}\n{WHOLE_LINES} STORED AS TEXTFILE{link}\n{query};"));
            tables = vec![(name, "line".to_owned())];
        }
        Ok(lines.join("\n") + "\n")
    }

    fn preamble(&self) -> Vec<String> {
        let mut lines = vec![format!("-- {}", self.title)];
        lines.extend(self.settings.iter().map(|setting| format!("SET {setting};")));
        lines.extend(
            [
                "-- Hive would otherwise drop the SORT BY of a subquery, without a word.",
                "SET hive.remove.orderby.in.subquery=false;",
                "-- A server may otherwise write a query's rows to its cache, and not to their folder.",
                "SET hive.query.results.cache.enabled=false;",
                "SET hive.transform.escape.input=false;",
                "SET hive.exec.compress.output=false;",
                "SET hive.merge.mapfiles=false;",
            ]
            .map(String::from),
        );
        if self.sources.iter().any(|source| matches!(source, Source::Local(_) | Source::Cluster(_))) {
            lines.push("-- One mapper a file: only there are its header and quoted line breaks safe.".into());
            lines.push("SET hive.input.format=org.apache.hadoop.hive.ql.io.HiveInputFormat;".into());
            lines.extend([NO_SPLITS, SUBFOLDERS].map(|setting| format!("SET {setting};")));
            lines.push("SET textinputformat.record.delimiter=${system:line.separator};".into());
        }
        for file in self.files {
            let scheme = if file.starts_with('/') { "file://" } else { "" };
            lines.push(format!("ADD FILE {scheme}{};", percent_encoded(file)));
        }
        lines
    }
}

fn declare(source: &Source, name: &str) -> Vec<String> {
    let create = |kind: &str, storage: &str| {
        format!("\nCREATE TEMPORARY {kind} {name} (line STRING)\n{WHOLE_LINES} {storage};")
    };
    match source {
        Source::Clean(folder) => {
            vec![create("EXTERNAL TABLE", &format!("STORED AS TEXTFILE LOCATION {}", hive_string(folder)))]
        }
        Source::Local(paths) => {
            let load = |path: &String| {
                format!("LOAD DATA LOCAL INPATH {} INTO TABLE {name};", hive_local_path(path))
            };
            [create("TABLE", "STORED AS TEXTFILE")].into_iter().chain(paths.iter().map(load)).collect()
        }
        // LOCATION takes only a folder, and LOAD DATA would move the user's files.
        Source::Cluster(paths) => {
            vec![
                create("TABLE", LIST_OF_FILES),
                format!("INSERT INTO {name} VALUES ({});", paths.join("), (")),
            ]
        }
        Source::Table(..) => Vec::new(),
    }
}

/// A tab or a line break inside a value would add a column or a row.
fn cleaned(columns: &[Option<String>]) -> String {
    let clean = |column: &Option<String>| match column {
        Some(column) => format!(r"regexp_replace(CAST({column} AS STRING), '[\t\r\n]', ' ')"),
        None => "CAST(NULL AS STRING)".into(),
    };
    format!("\n  {}\n", columns.iter().map(clean).collect::<Vec<_>>().join(",\n  "))
}

fn transform(columns: &str, task: &[String], from: &str) -> Result<String> {
    let command = task_command(task)?;
    Ok(format!("SELECT TRANSFORM ({columns}) USING '{command}'\nAS (line STRING) {WHOLE_LINES}\nFROM {from}"))
}

fn subquery(query: &str, name: &str) -> String {
    format!("(\n  {}\n) {name}", query.replace('\n', "\n  "))
}

/// `tables` pairs each table that the stage reads with the columns for its mapper.
fn query(stage: &Stage, tables: &[(String, String)]) -> Result<String> {
    let maps = tables.iter().map(|(table, columns)| transform(columns, &stage.mapper, table));
    let mapped = maps.collect::<Result<Vec<_>>>()?.join("\nUNION ALL\n");
    let Some(reducer) = &stage.reducer else { return Ok(mapped) };
    let shuffled = format!(
        "SELECT line FROM {}\nDISTRIBUTE BY substring_index(line, '\\t', {})\nSORT BY substring_index(line, '\\t', {})",
        subquery(&mapped, "mapped"),
        stage.partition_fields,
        stage.key_fields,
    );
    transform("line", reducer, &subquery(&shuffled, "shuffled"))
}
