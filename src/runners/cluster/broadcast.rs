//! The small table that every mapper is to hold, taken from the input wherever it lies.

use super::inputs::{self, InputFile};
use super::preview::Preview;
use super::request::Request;
use super::storage::Storage;
use crate::layers::api::Job;
use crate::layers::input::clean::write_row;
use crate::layers::input::{Projection, Rows};
use crate::layers::runners::open::pieces::read_file;
use anyhow::{Result, ensure};
use std::slice;

/// The input tables that the job's first pass can hold in its mappers.
pub fn tables(job: &Job) -> &'static [Projection] {
    job.first_pass()
        .unwrap_or(job)
        .side
        .as_ref()
        .map_or(&[], |side| side.reads)
}

/// The files whose first rows are of those tables.
pub fn files_with_side(job: &Job, previews: &[Preview]) -> Vec<usize> {
    let holds = |preview: &Preview| preview.tables.iter().any(|table| table.is_in(tables(job)));
    (0..previews.len())
        .filter(|&at| holds(&previews[at]))
        .collect()
}

/// Those tables' rows in the files numbered `chosen`, as tab-separated UTF-8.
pub fn side_file(
    request: &Request,
    files: &[InputFile],
    previews: &[Preview],
    chosen: &[usize],
    storage: Option<&Storage>,
) -> Result<Vec<u8>> {
    let Request { job, settings, .. } = request;
    let projections = Projection::skimming_others(job.reads, tables(job));
    let mut reading = settings.reading(&projections, job.catalog())?;
    let mut text = Vec::new();
    let mut sink = |rows: Rows| {
        for row in rows.iter() {
            write_row(row, &row.stored_columns(), b'\t', &mut text);
        }
        ensure!(
            text.len() <= settings.memory.max(32 << 20) / 8,
            "the {} table is too large to broadcast; raise --memory, or use --join repartition",
            rows.table.name
        );
        Ok(())
    };
    for &at in chosen {
        reading.context = previews[at].before.clone();
        let bytes = inputs::open(slice::from_ref(&files[at]), storage)?.remove(0);
        read_file(&files[at].name, bytes, &mut reading, &mut [&mut sink])?;
    }
    Ok(text)
}
