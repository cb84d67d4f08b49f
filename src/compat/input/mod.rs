//! `millrace::input`.

mod column;
mod layout;
pub mod tables;

use crate::layers::input::catalog::Catalog;
use anyhow::Result;

pub use crate::layers::input::{
    Batch, Cell, ColumnSpec, DateOrder, Day, DecimalMark, Delimiter, Hazards, InputSettings,
    IsoDays, Kind, Projection as Needs, Reading, Row, RowCounts, Rows, Sink, Source, Summary,
    Table, TextSource, Time, YEARS, cells, clean, date_forms, digits, excerpt, numbers, parquet,
    record, scanner, signature, text_source,
};
pub use column::{Column, Text, Typed};
pub use layout::Layout;

/// Every reading knew the built-in tables.
fn built_in_catalog() -> Catalog {
    Catalog::of(crate::builtin::tables::all())
}

impl<'a> Reading<'a> {
    #[doc(hidden)]
    pub fn new(needs: &'a [Needs], settings: &'a InputSettings) -> Result<Self> {
        Self::plain(needs, settings, built_in_catalog())
    }
}

/// Reads `sources` as if they were concatenated, on one thread for each sink.
pub fn read_all<S: Sink>(
    sources: &[Box<dyn Source>],
    needs: &[Needs],
    settings: &InputSettings,
    sinks: &mut [S],
) -> Result<Summary> {
    let (summary, evidence) = Reading::new(needs, settings)?.read_all(sources, sinks)?;
    evidence.check().map(|()| summary)
}
