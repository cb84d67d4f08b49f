//! The script that `millrace plan --for hive` prints. It stands alone, and passes records a line each.

use super::hive_input;
use super::hiveql::{self, LIST_OF_FILES, WHOLE_FILES, WHOLE_LINES, subquery, transform};
use super::quoting::{hive_local_path, hive_string};
use super::request::{OptionFile, Request, option_words};
use crate::layers::api::erased::Stage;
use crate::layers::input::text_source::list_files;
use crate::layers::runners::task::Role;
use crate::usage;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

/// `tables` are the user's Hive tables, where those take the place of files.
pub fn hive_script(mut request: Request, tables: &[String], reducers: u32) -> Result<String> {
    let tables = hive_input::take_over(tables, &mut request)?;
    let mut lines = hiveql::preamble(&request.title(), &[], &files(&request)?)?;
    let mut inputs: Vec<_> = tables.iter().map(|table| table.with_columns()).collect();
    if inputs.is_empty() {
        inputs = declare_files(&request, &mut lines)?;
    }
    let stages = request.job.stages();
    for stage in &stages {
        let reducers = if stage.single_reducer { 1 } else { reducers };
        let plural = if reducers == 1 { "" } else { "s" };
        lines.push(format!(
            "\n-- step {}: {} ({reducers} reducer{plural})",
            stage.number, stage.about
        ));
        lines.push(format!("SET mapreduce.job.reduces={reducers};"));
        let query = query(&request, stage, &inputs)?;
        let table = format!("millrace_step_{}", stage.number);
        lines.push(match stage.number == stages.len() {
            true => format!("{query};"),
            false => {
                format!(
                    "CREATE TEMPORARY TABLE {table}\n{WHOLE_LINES} STORED AS TEXTFILE AS\n{query};"
                )
            }
        });
        inputs = vec![(table, "line".into())];
    }
    Ok(lines.join("\n") + "\n")
}

fn files(request: &Request) -> Result<Vec<String>> {
    let mut files = Vec::new();
    // The script names them, so the driver cannot stand in for them.
    for role in [Role::Mapper, Role::Reducer] {
        files.push(absolute(
            &request.binaries.find(&role.binary(request.job))?,
        )?);
    }
    for file in request.option_files() {
        files.push(absolute(file.path.as_ref())?);
    }
    if let Some(file) = files.iter().find(|file| file.contains(',')) {
        return Err(usage!(
            "Hive cannot ship {file}, as its path holds a comma; `millrace hive` can"
        ));
    }
    Ok(files)
}

/// Returns each table that it declares, with its one column.
fn declare_files(request: &Request, lines: &mut Vec<String>) -> Result<Vec<(String, String)>> {
    let mut tables = Vec::new();
    let mut create = |storage: &str, lines: &mut Vec<String>| {
        let table = format!("millrace_input_{}", tables.len() + 1);
        lines.push(format!(
            "\nCREATE TEMPORARY TABLE {table} (line STRING)\n{WHOLE_LINES} {storage};"
        ));
        tables.push((table.clone(), "line".to_owned()));
        table
    };
    lines.extend(WHOLE_FILES.map(String::from));
    let mut on_cluster: Vec<String> = request
        .cluster_inputs()
        .map(|path| hive_string(path))
        .collect();
    if request.inputs.is_empty() {
        on_cluster.push("'${hivevar:input}'".into());
    }
    if !on_cluster.is_empty() {
        // LOCATION takes only a folder, and LOAD DATA would move the user's files.
        let table = create(LIST_OF_FILES, lines);
        lines.push(format!(
            "INSERT INTO {table} VALUES ({});",
            on_cluster.join("), (")
        ));
    }
    let local: Vec<PathBuf> = request.local_inputs().map(PathBuf::from).collect();
    if !local.is_empty() {
        let table = create("STORED AS TEXTFILE", lines);
        for path in list_files(&local)? {
            lines.push(format!(
                "LOAD DATA LOCAL INPATH {} INTO TABLE {table};",
                hive_local_path(&absolute(&path)?)
            ));
        }
    }
    Ok(tables)
}

fn query(request: &Request, stage: &Stage, inputs: &[(String, String)]) -> Result<String> {
    let task = |role: Role| {
        let mut words = vec![
            role.binary(request.job),
            "--step".into(),
            stage.number.to_string(),
        ];
        words.extend(option_words(request.job, &request.task_options(name_there)));
        words
    };
    let mut mapper = task(Role::Mapper);
    if stage.number == 1 {
        mapper.extend(option_words(request.job, &request.input_options()));
    }
    let shuffled = format!(
        "SELECT line FROM {}\nDISTRIBUTE BY substring_index(line, '\\t', {})\nSORT BY substring_index(line, '\\t', {})",
        subquery(&hiveql::map_all(inputs, &mapper)?, "mapped"),
        stage.partition,
        stage.key.len(),
    );
    transform(
        "line",
        &task(Role::Reducer),
        &subquery(&shuffled, "shuffled"),
    )
}

/// Hive ships a file under the name that it has here.
fn name_there(file: &OptionFile) -> String {
    absolute(file.path.as_ref())
        .unwrap_or_default()
        .rsplit('/')
        .next()
        .unwrap_or_default()
        .into()
}

fn absolute(path: &Path) -> Result<String> {
    let path =
        std::fs::canonicalize(path).with_context(|| format!("cannot open {}", path.display()))?;
    path.into_os_string()
        .into_string()
        .map_err(|path| usage!("the name of {} is not UTF-8", path.display()))
}
