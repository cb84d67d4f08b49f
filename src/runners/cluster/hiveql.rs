//! The parts that every Hive script is made of.

use super::container;
use super::quoting::{task_command, uri_path};
use crate::usage;
use anyhow::Result;

/// No line holds a line feed, so this delimiter leaves tabs, `\N` and byte 0x01 as they are.
pub const WHOLE_LINES: &str = r"ROW FORMAT DELIMITED FIELDS TERMINATED BY '\n'";
pub const LIST_OF_FILES: &str = "STORED AS\n  \
    INPUTFORMAT 'org.apache.hadoop.hive.ql.io.SymlinkTextInputFormat'\n  \
    OUTPUTFORMAT 'org.apache.hadoop.hive.ql.io.HiveIgnoreKeyTextOutputFormat'";
/// Hive's default would make splits of its own, and not ask the table's input format.
pub const PLAIN_INPUT_FORMAT: &str =
    "SET hive.input.format=org.apache.hadoop.hive.ql.io.HiveInputFormat;";
pub const WHOLE_FILES: [&str; 5] = [
    "-- One mapper a file: only there are its header and quoted line breaks safe.",
    PLAIN_INPUT_FORMAT,
    "SET mapreduce.input.fileinputformat.split.minsize=1000000000000000;",
    "SET mapreduce.input.fileinputformat.input.dir.recursive=true;",
    "SET textinputformat.record.delimiter=${system:line.separator};",
];

/// `files` are the absolute paths or URIs of what the tasks need.
pub fn preamble(title: &str, settings: &[String], files: &[String]) -> Result<Vec<String>> {
    if let Some(setting) = settings.iter().find(|setting| setting.contains(';')) {
        return Err(usage!(
            "-D {setting}: a semicolon would end Hive's SET; put it in hive-site.xml"
        ));
    }
    let mut lines = vec![format!("-- {title}")];
    lines.extend(container::hive_settings().map(|setting| format!("SET {setting};")));
    lines.extend(settings.iter().map(|setting| format!("SET {setting};")));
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
    lines.extend(files.iter().map(|file| add("FILE", file)));
    Ok(lines)
}

pub fn add(kind: &str, file: &str) -> String {
    let scheme = if file.starts_with('/') { "file://" } else { "" };
    format!("ADD {kind} {scheme}{};", uri_path(file))
}

pub fn transform(columns: &str, task: &[String], from: &str) -> Result<String> {
    let command = task_command(task)?;
    Ok(format!(
        "SELECT TRANSFORM ({columns}) USING '{command}'\nAS (line STRING) {WHOLE_LINES}\nFROM {from}"
    ))
}

pub fn subquery(query: &str, name: &str) -> String {
    format!("(\n  {}\n) {name}", query.replace('\n', "\n  "))
}

/// `tables` pairs each table with the columns for its mapper.
pub fn map_all(tables: &[(String, String)], mapper: &[String]) -> Result<String> {
    let maps = tables
        .iter()
        .map(|(table, columns)| transform(columns, mapper, table));
    Ok(maps.collect::<Result<Vec<_>>>()?.join("\nUNION ALL\n"))
}
