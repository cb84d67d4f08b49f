//! The two maps that write and read a job's plain records.

use super::StartMap;
use crate::layers::api::Job;
use crate::layers::api::tables::TableList;
use crate::layers::input::plain_records::{self, LineForm};
use crate::usage;
use anyhow::Result;

#[derive(Clone, Copy)]
pub struct ErasedPlain {
    pub write: ErasedMap,
    pub read: ErasedMap,
    /// The fields in words, where options choose them.
    pub outline: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub struct ErasedMap {
    pub tables: &'static TableList,
    pub map: &'static dyn StartMap,
}

impl Job {
    /// A job whose map prints this one's plain records.
    pub(crate) fn writing_plain(&self) -> Result<Self> {
        Ok(self.mapping_with(self.declared_plain()?.write))
    }

    /// This job, with its plain records as its rows.
    pub(crate) fn reading_plain(&self) -> Result<Self> {
        // Those rows have been filtered, so only a need for certain years is left to explain.
        let years = self.years.filter(|years| years.needs_every_year);
        Ok(Self {
            years,
            ..self.mapping_with(self.declared_plain()?.read)
        })
    }

    pub(crate) fn plain_forms(&self) -> Vec<LineForm> {
        self.plain
            .map_or(Vec::new(), |plain| plain.read.tables.line_forms())
    }

    /// As help texts list them.
    pub(crate) fn plain_fields(&self) -> Option<String> {
        Some(self.plain?.outline.map_or_else(
            || plain_records::describe(&self.plain_forms()),
            String::from,
        ))
    }

    fn declared_plain(&self) -> Result<ErasedPlain> {
        self.plain.ok_or_else(|| {
            usage!(
                "job {} declares no plain records, so it takes no --plain",
                self.label()
            )
        })
    }

    fn mapping_with(&self, ErasedMap { tables, map }: ErasedMap) -> Self {
        Self {
            reads: tables.projections(),
            definitions: tables.definitions(),
            map,
            side: None,
            ..*self
        }
    }
}
