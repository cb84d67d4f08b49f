//! Turns a stretch of bytes into typed rows.
//!
//! Runs of like rows go through the scanner, a column at a time (`regular`, and for JSON
//! `like_objects`). Every other record is judged by itself (`irregular`). The result depends only on
//! the bytes and the [`Context`], never on where the stretch was cut, so stretches can be parsed
//! ahead on a guess.

mod artifacts;
mod blocks;
mod fault;
mod first_record;
mod header;
mod irregular;
mod like_objects;
mod lines;
mod objects;
mod own_header;
mod plain;
mod regular;
mod row;
mod row_builder;
mod stacked;

pub use fault::{Problem, excerpt};

use super::batch::Batch;
use super::clocks::ClockedDays;
use super::counts::{Hazards, RowCounts};
use super::definition::Format;
use super::evidence::Ambiguities;
use super::record::{Lookahead, NeedMore};
use super::rules::Rules;
use super::scanner::FieldIndex;
use super::schema::Schema;
use super::settings::{Delimiter, InputSettings};
use super::table::Projection;
use blocks::Blocks;
use objects::Objects;
use own_header::KnownNames;
use regular::Run;
use row_builder::RowBuilder;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// How many skipped rows are shown.
pub const SHOWN_PROBLEMS: usize = 5;

/// What earlier rows say about the next one.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Context {
    delimiter: Option<Delimiter>,
    header: Option<Arc<Schema>>,
    /// Whether this file has had a header or a usable row.
    under_way: bool,
    /// Whether its last row was a JSON object.
    is_json: bool,
    /// Within a skipped line that was too long to hold.
    discarding: bool,
}

impl Context {
    pub fn delimiter(&self) -> Option<Delimiter> {
        self.delimiter
    }

    pub(crate) fn header(&self) -> Option<&Schema> {
        self.header.as_deref()
    }

    /// The header stays, as it would after `cat`.
    pub fn begin_file(&mut self) {
        *self = Self {
            delimiter: self.delimiter,
            header: self.header.take(),
            ..Self::default()
        };
    }

    fn continue_with(&mut self, delimiter: Delimiter) {
        self.delimiter = Some(delimiter);
        self.under_way = true;
        self.is_json = false;
    }

    fn continue_with_json(&mut self) {
        self.under_way = true;
        self.is_json = true;
    }
}

/// What a stretch held.
#[derive(Debug)]
pub struct Parsed {
    /// One for each of the job's tables.
    pub batches: Vec<Batch>,
    pub counts: RowCounts,
    pub hazards: Hazards,
    pub ambiguities: Ambiguities,
    /// Of its headers and rows.
    pub schemas: Vec<Arc<Schema>>,
    pub lines: u64,
    /// The first few skipped rows.
    pub skipped: Vec<Problem>,
    /// What stopped the parser.
    pub failure: Option<Problem>,
}

impl Parsed {
    pub fn new(projections: &[Projection]) -> Self {
        Self {
            batches: projections
                .iter()
                .map(|projection| Batch::new(projection.table))
                .collect(),
            counts: RowCounts::default(),
            hazards: Hazards::default(),
            ambiguities: Ambiguities::default(),
            schemas: Vec::new(),
            lines: 0,
            skipped: Vec::new(),
            failure: None,
        }
    }

    pub fn clear(&mut self) {
        self.batches.iter_mut().for_each(Batch::clear);
        self.skipped.clear();
        self.schemas.clear();
        (
            self.counts,
            self.hazards,
            self.ambiguities,
            self.lines,
            self.failure,
        ) = Default::default();
    }

    #[inline]
    fn meet(&mut self, schema: &Arc<Schema>) {
        const RECENT: usize = 32;
        if !self
            .schemas
            .iter()
            .rev()
            .take(RECENT)
            .any(|met| Arc::ptr_eq(met, schema))
        {
            self.schemas.push(schema.clone());
        }
    }
}

/// The rules of one reading, and one thread's buffers.
pub struct Parser<'r> {
    projections: &'r [Projection],
    settings: &'r InputSettings,
    rules: &'r Rules<'r>,
    skips_bad: bool,
    /// The schema of the last row, if rows like it can go through the scanner, and its context.
    run: Option<(Arc<Schema>, Context)>,
    window: usize,
    /// How many more windows go without trying the simple scan.
    simple_pause: u32,
    index: FieldIndex,
    days: ClockedDays,
    fields: Vec<Range<usize>>,
    incomplete_rows: Vec<usize>,
    unquoted: Vec<u8>,
    decoded: Vec<u8>,
    row_builder: RowBuilder<'r>,
    objects: Objects,
    blocks: Vec<Blocks>,
    block_schema: Option<Arc<Schema>>,
    known_names: KnownNames,
}

/// The scanner's window shrinks after an irregular record, so that many of them stay cheap.
const WINDOW: Range<usize> = 512..16 << 10;

impl<'r> Parser<'r> {
    pub fn new(rules: &'r Rules<'r>, skips_bad: bool) -> Self {
        Self {
            projections: rules.projections,
            settings: rules.settings,
            rules,
            skips_bad,
            run: None,
            window: WINDOW.start,
            simple_pause: 0,
            index: FieldIndex::default(),
            days: ClockedDays::default(),
            fields: Vec::new(),
            incomplete_rows: Vec::new(),
            unquoted: Vec::new(),
            decoded: Vec::new(),
            row_builder: RowBuilder::new(rules),
            objects: Objects::default(),
            blocks: Blocks::all(&rules.hints.catalog),
            block_schema: None,
            known_names: KnownNames::new(rules, None),
        }
    }

    /// Whether a carriage return that stands alone ends any record that it is not quoted in.
    pub fn is_ended_by_return(&self, context: &Context) -> bool {
        !self.rules.hints.escapes
            && !context
                .header()
                .is_some_and(|header| header.has_returns_in_text)
    }

    /// Replaces `parsed` with the whole records of `input`, and returns their length.
    pub fn parse(&mut self, input: Lookahead, context: &mut Context, parsed: &mut Parsed) -> usize {
        parsed.clear();
        let mut at = 0;
        while at < input.bytes.len() && parsed.failure.is_none() {
            let end = input
                .bytes
                .len()
                .min(at + self.window.min(self.settings.max_record));
            if let Some(run) = self.like_rows(input.bytes, at..end, context, parsed) {
                at += run.length;
                self.window = if run.interrupted {
                    WINDOW.start
                } else {
                    WINDOW.end.min(self.window * 2)
                };
                if run.length > 0 && !run.interrupted && end < input.bytes.len()
                    || at == input.bytes.len()
                {
                    continue;
                }
            }
            let lines = parsed.lines;
            match self.irregular_record(input.skip(at), context, parsed) {
                Ok(length) => at += length,
                Err(NeedMore) => break,
            }
            parsed.hazards.spanning_record |= parsed.lines > lines + 1;
        }
        at
    }

    /// Takes a run of rows by a fast path, if the rows before have opened one.
    fn like_rows(
        &mut self,
        bytes: &[u8],
        window: Range<usize>,
        context: &Context,
        parsed: &mut Parsed,
    ) -> Option<Run> {
        let is_amid_rows = context.under_way && !context.discarding;
        if is_amid_rows && self.rules.format == Format::Lines {
            return Some(self.like_lines(bytes, window, parsed));
        }
        if is_amid_rows && context.is_json {
            return Some(self.like_objects(bytes, window, parsed));
        }
        let (schema, _) = self.run.as_ref().filter(|(_, then)| then == context)?;
        Some(self.regular_rows(bytes, window, &schema.clone(), context, parsed))
    }
}
