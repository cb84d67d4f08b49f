//! Which tables some files hold, when the user has not said.

use crate::layers::driver::Driver;
use crate::layers::driver::tools::table_input::{all_columns_of, reading};
use crate::layers::input::parquet::Meter;
use crate::layers::input::signature::Signature;
use crate::layers::input::text_source::list_files;
use crate::layers::input::{InputSettings, Projection, Rows, Table};
use crate::layers::runners::Settings;
use crate::layers::runners::open::{self, Rereadable};
use crate::usage;
use anyhow::{Result, anyhow, bail, ensure};
use std::path::PathBuf;

/// Files that hold the same tables.
pub struct FileSet {
    pub tables: Vec<&'static Table>,
    pub opened: Rereadable,
}

/// What a file's first rows show, when they are read as one table's.
struct Sample {
    table: &'static Table,
    named_columns: usize,
    /// Whether most of them are well formed, with the columns that some job needs.
    is_usable: bool,
}

pub fn file_sets(
    paths: &[PathBuf],
    settings: &Settings,
    meter: &Meter,
    driver: Driver,
) -> Result<Vec<FileSet>> {
    let known = driver.tables();
    ensure!(
        !known.is_empty(),
        "no job of this program reads a table with declared columns"
    );
    let mut file_sets: Vec<FileSet> = Vec::new();
    for file in list_files(paths)? {
        let opened = Rereadable::open(&[file], meter)?;
        let samples: Vec<Sample> = known
            .iter()
            .map(|table| sample(table, &opened, settings, driver))
            .collect();
        let tables = tables_among(
            &samples,
            open::signature(&opened.files[0])? == Some(Signature::Zip),
            driver,
        );
        // A file without a header, or without rows, goes on from the one before it.
        let continues = tables.is_empty() && samples.iter().all(|sample| sample.named_columns == 0);
        match file_sets
            .iter_mut()
            .rfind(|file_set| continues || file_set.tables == tables)
        {
            Some(file_set) => file_set.opened.append(opened),
            None if tables.is_empty() => return Err(refusal(&samples, &opened, settings, driver)),
            None => file_sets.push(FileSet { tables, opened }),
        }
    }
    Ok(file_sets)
}

/// An archive may hold any tables. One header is one table's, and of those that its rows feed as well.
fn tables_among(samples: &[Sample], is_archive: bool, driver: Driver) -> Vec<&'static Table> {
    let catalog = driver.catalog();
    // Any lines of the right width pass for a table that is all text, and an archive has many other files.
    let is_telling = |sample: &&Sample| {
        !is_archive
            || sample.named_columns > 0
            || sample.table.columns.iter().any(|it| !it.kind.is_text())
    };
    let usable = || {
        samples
            .iter()
            .filter(|sample| sample.is_usable)
            .filter(is_telling)
    };
    let Some(best) = usable().max_by_key(|sample| sample.named_columns) else {
        return Vec::new();
    };
    let is_held = |table: &&Table| {
        is_archive
            || *table == best.table
            || catalog.also_feeds(table, best.table)
            || catalog.also_feeds(best.table, table)
    };
    usable()
        .map(|sample| sample.table)
        .filter(is_held)
        .collect()
}

fn sample(
    table: &'static Table,
    opened: &Rereadable,
    settings: &Settings,
    driver: Driver,
) -> Sample {
    let projections = [all_columns_of(table, driver)];
    let input = InputSettings {
        skip_bad: true,
        chunk_size: 16 << 10,
        ..settings.input.clone()
    };
    let lenient = Settings {
        input,
        ..settings.clone()
    };
    let Ok(mut reading) = reading(&projections, &lenient, driver) else {
        return Sample {
            table,
            named_columns: 0,
            is_usable: false,
        };
    };
    let mut rows = 0;
    let mut count_and_stop = |first: Rows| {
        rows = first.iter().count() as u64;
        bail!("enough")
    };
    // An error that matters is met again when the file is read in earnest.
    let _ = opened.sources[0].read(&mut reading, &mut [&mut count_and_stop]);
    let counts = reading.summary.counts;
    let schemas = &reading.evidence.schemas;
    let is_named =
        counts.headers > 0 || counts.delivered == 0 || schemas.iter().any(|schema| schema.is_keyed);
    let suits_a_job = driver
        .uses_of(table)
        .any(|(_, projection)| reading.evidence.lacking(projection).is_empty());
    Sample {
        table,
        named_columns: schemas
            .iter()
            .filter(|_| is_named)
            .map(|it| it.main().named_columns())
            .max()
            .unwrap_or(0),
        is_usable: suits_a_job
            && !schemas.is_empty()
            && rows.max(counts.delivered) >= counts.skipped,
    }
}

/// What stops the likeliest table's least demanding job.
fn refusal(
    samples: &[Sample],
    opened: &Rereadable,
    settings: &Settings,
    driver: Driver,
) -> anyhow::Error {
    let likeliest = samples
        .iter()
        .rev()
        .max_by_key(|sample| sample.named_columns)
        .map_or(samples[0].table, |it| it.table);
    let least = driver
        .uses_of(likeliest)
        .map(|(_, projection)| *projection)
        .min_by_key(|projection| projection.expected().count());
    let projections = [least.unwrap_or(Projection::of(likeliest, likeliest.columns))];
    let read = || {
        reading(&projections, settings, driver)?
            .read_all(&opened.sources, &mut [|_: Rows| Ok(())])?
            .1
            .check()
    };
    let file = opened.files[0].display();
    let names = driver.table_names().join(", ");
    let advice = format!("Name its table, as in millrace profile TABLE FILE: one of {names}");
    match read() {
        Err(cause) => anyhow!(
            "cannot tell which table this is. As {}: {cause:#}. {advice}",
            likeliest.name
        ),
        Ok(()) => usage!("{file} has neither a header nor a row to tell its table by. {advice}"),
    }
}
