//! Stops a mapper whose split Hadoop may have cut or changed in a way that alters the answer.

use crate::layers::input::Hazards;
use crate::layers::streaming::environment::{self, Split};
use anyhow::{Result, bail};

pub const WHOLE_FILES: &str = "-D mapreduce.input.fileinputformat.split.minsize=1000000000000";
const WHOLE_FILES_ON_HIVE: &str = "the SET lines of millrace plan JOB --for hive";

pub fn check(hazards: Hazards) -> Result<()> {
    let split = Split::current();
    if split.is_none() && !environment::is_hadoop_task() {
        return Ok(());
    }
    let name = split.as_ref().map_or("the input", |split| &split.file);
    let is_whole =
        split.as_ref().is_some_and(Split::is_whole_file) || environment::hive_keeps_files_whole();
    let whole_files = if environment::is_hive_task() {
        WHOLE_FILES_ON_HIVE
    } else {
        WHOLE_FILES
    };
    if hazards.utf16 {
        bail!(
            "{name} is UTF-16, which Hadoop cuts in mid-character. Use millrace submit, or millrace convert first"
        );
    }
    if hazards.own_layout && !is_whole {
        bail!(
            "{name} has a header that differs from the default columns, and only its first split sees it. \
             Give the mapper --columns, or keep files whole with {whole_files}"
        );
    }
    if hazards.cut_record && !is_whole {
        bail!(
            "{name} has records of several lines, which a split can cut in two. Keep files whole with {whole_files}"
        );
    }
    if hazards.printed_break && !environment::keeps_returns() {
        bail!(
            "{name} has a line break in printed text, and Hadoop changes line breaks. \
             Keep them with -D textinputformat.record.delimiter=$'\\n', or use millrace submit"
        );
    }
    Ok(())
}

/// Adds the way out to an error that a split may have caused.
pub fn explain(error: anyhow::Error) -> anyhow::Error {
    match Split::current() {
        Some(split) if !split.is_whole_file() && format!("{error}").contains(", line ") => {
            anyhow::anyhow!(
                "{error:#}. If the file has quoted line breaks or its own column order, the split is the cause: \
             keep files whole with {WHOLE_FILES}, or give the mapper --columns"
            )
        }
        _ => error,
    }
}
