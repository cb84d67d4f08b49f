//! Turns a stretch of bytes into typed rows.
//!
//! Runs of like rows go through the scanner, a column at a time (`regular`). Every other record
//! is judged by itself (`irregular`). The result depends only on the bytes and the [`Context`],
//! never on where the stretch was cut, so stretches can be parsed ahead on a guess.

mod fault;
mod header;
mod irregular;
mod plain;
mod regular;
mod row;
mod snap;

pub use fault::{Problem, excerpt};

use super::batch::Batch;
use super::counts::{Hazards, RowCounts};
use super::dates::IsoDays;
use super::layout::{Layout, Layouts};
use super::record::{Ahead, NeedMore};
use super::scanner::FieldIndex;
use super::settings::{Delimiter, InputSettings};
use super::table::Needs;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// How many skipped rows are shown.
pub const SHOWN_PROBLEMS: usize = 5;

/// What earlier rows say about the next one.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Context {
    delimiter: Option<Delimiter>,
    header: Option<Arc<Layout>>,
    /// Whether this file has had a header or a usable row.
    under_way: bool,
    /// Within a skipped line that was too long to hold.
    discarding: bool,
}

impl Context {
    pub fn delimiter(&self) -> Option<Delimiter> {
        self.delimiter
    }

    pub(crate) fn header(&self) -> Option<&Layout> {
        self.header.as_deref()
    }

    /// The header stays, as it would after `cat`.
    pub fn begin_file(&mut self) {
        (self.under_way, self.discarding) = (false, false);
    }
}

/// What a stretch held.
#[derive(Debug)]
pub struct Parsed {
    /// One for each of the job's tables.
    pub batches: Vec<Batch>,
    pub counts: RowCounts,
    pub hazards: Hazards,
    pub lines: u64,
    /// The first few skipped rows.
    pub skipped: Vec<Problem>,
    /// What stopped the parser.
    pub failure: Option<Problem>,
}

impl Parsed {
    pub fn new(needs: &[Needs]) -> Self {
        Self {
            batches: needs.iter().map(|needs| Batch::new(needs.table)).collect(),
            counts: RowCounts::default(),
            hazards: Hazards::default(),
            lines: 0,
            skipped: Vec::new(),
            failure: None,
        }
    }

    pub fn clear(&mut self) {
        self.batches.iter_mut().for_each(Batch::clear);
        self.skipped.clear();
        (self.counts, self.hazards, self.lines, self.failure) = Default::default();
    }
}

/// The rules of one reading, and one thread's buffers.
pub struct Parser<'r> {
    needs: &'r [Needs],
    settings: &'r InputSettings,
    layouts: &'r Layouts,
    /// The layout of the last row, if rows like it can go through the scanner, and its context.
    run: Option<(Arc<Layout>, Context)>,
    window: usize,
    /// How many more windows go without trying the simple scan.
    simple_pause: u32,
    index: FieldIndex,
    days: IsoDays,
    fields: Vec<Range<usize>>,
    incomplete_rows: Vec<usize>,
    unquoted: Vec<u8>,
    decoded: Vec<u8>,
}

/// The scanner's window shrinks after an irregular record, so that many of them stay cheap.
const WINDOW: Range<usize> = 512..16 << 10;

impl<'r> Parser<'r> {
    pub fn new(needs: &'r [Needs], settings: &'r InputSettings, layouts: &'r Layouts) -> Self {
        Self {
            needs,
            settings,
            layouts,
            run: None,
            window: WINDOW.start,
            simple_pause: 0,
            index: FieldIndex::default(),
            days: IsoDays::default(),
            fields: Vec::new(),
            incomplete_rows: Vec::new(),
            unquoted: Vec::new(),
            decoded: Vec::new(),
        }
    }

    /// Replaces `parsed` with the whole records of `input`, and returns their length.
    pub fn parse(&mut self, input: Ahead, context: &mut Context, parsed: &mut Parsed) -> usize {
        parsed.clear();
        let mut at = 0;
        while at < input.bytes.len() && parsed.failure.is_none() {
            if let Some((layout, _)) = self.run.as_ref().filter(|(_, then)| then == context) {
                let (layout, window) = (layout.clone(), self.window.min(self.settings.max_record));
                let end = input.bytes.len().min(at + window);
                let run = self.regular_rows(input.bytes, at..end, &layout, context, parsed);
                at += run.length;
                self.window = if run.interrupted { WINDOW.start } else { WINDOW.end.min(self.window * 2) };
                if run.length > 0 && !run.interrupted && end < input.bytes.len() || at == input.bytes.len() {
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
}
