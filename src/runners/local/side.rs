//! Reads small tables whole.

use crate::layers::api::Job;
use crate::layers::api::erased::HeldRows;
use crate::layers::input::hints::Assignment;
use crate::layers::input::{Batch, InputSettings, Reading, Rows, Source, Summary};
use crate::layers::runners::Settings;
use crate::usage;
use anyhow::{Result, ensure};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Debug)]
pub(super) struct TooLarge;

impl std::fmt::Display for TooLarge {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the side table does not fit in memory; raise --memory, or give it as input instead of with --side")
    }
}

impl std::error::Error for TooLarge {}

/// All the rows that `reading` does not skim. A table that has only a header gets an empty batch.
pub(crate) fn collect(
    sources: &[Box<dyn Source>],
    reading: Reading,
    settings: &Settings,
) -> Result<(HeldRows, Summary)> {
    // The index built from the rows is about as large again. The floor lets the real tables through.
    let limit = (settings.memory / 2).max(16 << 20);
    let held = &AtomicUsize::new(0);
    let mut kept = vec![HeldRows::default(); settings.threads];
    let mut sinks: Vec<_> = Vec::from_iter(kept.iter_mut().map(|kept| {
        move |rows: Rows| {
            let before = kept.memory();
            kept.add(&rows);
            let more = kept.memory() - before;
            ensure!(held.fetch_add(more, Relaxed) + more <= limit, TooLarge);
            Ok(())
        }
    }));
    let tables = reading
        .needs
        .iter()
        .filter(|projection| !projection.skimmed)
        .map(|projection| projection.table);
    let (summary, evidence) = reading.read_all(sources, &mut sinks)?;
    let mut batches: Vec<Batch> = kept.into_iter().flat_map(|kept| kept.0).collect();
    batches.extend(
        tables
            .filter(|table| evidence.tables.contains(table.name))
            .map(Batch::new),
    );
    Ok((HeldRows(batches), summary))
}

/// Reads `--side` files. Their layout is found from their own rows, not from the main input's options.
pub fn read_side_files(
    job: &Job,
    sources: &[Box<dyn Source>],
    settings: &Settings,
) -> Result<(HeldRows, Summary)> {
    let side = job
        .side
        .as_ref()
        .ok_or_else(|| usage!("job {} has no use for --side", job.label()))?;
    let input = InputSettings {
        columns: Vec::new(),
        delimiter: None,
        quoting: true,
        ..settings.input.clone()
    };
    let catalog = job.catalog();
    let mut hints = settings.hints(catalog.clone())?;
    let is_for_side = |hint: &Assignment| {
        side.reads
            .iter()
            .any(|projection| hint.column_of(projection.table, &catalog).is_some())
    };
    hints.renames.retain(is_for_side);
    hints.constants.retain(is_for_side);
    collect(
        sources,
        Reading::with_hints(side.reads, &input, hints)?,
        settings,
    )
}
