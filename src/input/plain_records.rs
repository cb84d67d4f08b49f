//! A job's plain records as rows: tab-separated lines with fixed fields, no header and no quoting.

use super::cells::CellReader;
use super::line_blocks::{self, BlockWorker, LineBlock};
use super::numbers::Fault;
use super::parser::SHOWN_PROBLEMS;
use super::reading::WAY_OUT;
use super::{
    Batch, Cell, ColumnSpec, DecimalMark, Delimiter, InputSettings, Kind, Reading, RowCounts, Sink,
    Source, Table, excerpt,
};
use crate::layers::exact::Decimal;
use crate::layers::threads::lock;
use anyhow::{Result, bail, ensure};
use bstr::ByteSlice;
use std::io::BufRead;
use std::sync::Mutex;

/// The lines that hold the rows of one table.
pub struct LineForm {
    pub table: &'static Table,
    /// In a job with several forms, the second field is the table's name.
    pub names_table: bool,
    /// All the other fields.
    pub fields: Vec<PlainField>,
}

pub struct PlainField {
    pub name: String,
    pub column: ColumnSpec,
    pub is_required: bool,
}

/// Such as "movie, `ratings`, rating; or movie, `genres`, genre".
pub fn describe(forms: &[LineForm]) -> String {
    let describe = |form: &LineForm| {
        let mut names = Vec::from_iter(form.fields.iter().map(|field| field.name.clone()));
        if form.names_table {
            names.insert(1, format!("`{}`", form.table.name));
        }
        names.join(", ")
    };
    Vec::from_iter(forms.iter().map(describe)).join("; or ")
}

pub struct PlainRecords {
    pub input: Mutex<Box<dyn BufRead + Send>>,
    pub forms: Vec<LineForm>,
    /// Gets each line that fits no form, and fails if it shows a greater fault than a malformed row.
    pub check_misfit: fn(&[u8], u64) -> Result<()>,
}

impl Source for PlainRecords {
    fn is_repeatable(&self) -> bool {
        false
    }

    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
        let settings = InputSettings {
            decimal_mark: Some(DecimalMark::Point),
            ..reading.settings.clone()
        };
        let mut parsers = Vec::from_iter(sinks.iter_mut().map(|sink| {
            LineParser {
                source: self,
                cells: CellReader {
                    settings: &settings,
                    delimiter: Delimiter::TAB,
                },
                sink: &mut **sink,
                batches: self
                    .forms
                    .iter()
                    .map(|form| Batch::new(form.table))
                    .collect(),
                scratch: Vec::new(),
                counts: RowCounts::default(),
                skipped: Vec::new(),
            }
        }));
        let mut workers = Vec::from_iter(
            parsers
                .iter_mut()
                .map(|parser| parser as &mut dyn BlockWorker),
        );
        line_blocks::share_out(&mut **lock(&self.input), settings.max_record, &mut workers)?;
        let mut skipped = Vec::new();
        for parser in parsers {
            reading.summary.counts += parser.counts;
            skipped.extend(parser.skipped);
        }
        skipped.sort_unstable_by_key(|(line, _)| *line);
        for (_, message) in skipped {
            reading.summary.show(message);
        }
        // A table without lines may have been given to the mapper, and filtered whole.
        reading
            .evidence
            .tables
            .extend(self.forms.iter().map(|form| form.table.name.into()));
        Ok(())
    }
}

struct LineParser<'a> {
    source: &'a PlainRecords,
    cells: CellReader<'a>,
    sink: &'a mut dyn Sink,
    /// One for each form.
    batches: Vec<Batch>,
    scratch: Vec<u8>,
    counts: RowCounts,
    /// The first few, by line.
    skipped: Vec<(u64, String)>,
}

impl BlockWorker for LineParser<'_> {
    fn take(&mut self, block: &LineBlock) -> Result<()> {
        let mut fields = Vec::new();
        for (number, line) in (block.lines_before + 1..).zip(ByteSlice::lines(&block.bytes[..])) {
            let limit = self.cells.settings.max_record;
            ensure!(
                line.len() < limit,
                "line {number} is longer than the limit of {limit} bytes; raise --max-record"
            );
            let line = line
                .strip_prefix("\u{feff}".as_bytes())
                .filter(|_| number == 1)
                .unwrap_or(line);
            if line.is_empty() {
                continue;
            }
            fields.clear();
            fields.extend(line.split(|&byte| byte == b'\t'));
            if let Err(cause) = self.add_row(&mut fields) {
                self.reject(line, number, &cause)?;
            }
        }
        for batch in self.batches.iter_mut().filter(|batch| batch.length > 0) {
            self.counts.delivered += batch.length as u64;
            self.sink.take(batch.rows())?;
            batch.clear();
        }
        Ok(())
    }
}

impl LineParser<'_> {
    /// The error ends a sentence that begins with the line's number.
    fn add_row(&mut self, fields: &mut Vec<&[u8]>) -> Result<(), String> {
        let forms = &self.source.forms;
        let is_named = |form: &LineForm| {
            !form.names_table || fields.get(1) == Some(&form.table.name.as_bytes())
        };
        let place = forms
            .iter()
            .position(is_named)
            .ok_or("names no table in its second field")?;
        let form = &forms[place];
        let width = form.fields.len() + usize::from(form.names_table);
        // Hadoop adds a tab to a line that is all key.
        if fields.len() == width + 1 && fields[width].is_empty() {
            fields.pop();
        }
        if fields.len() != width {
            return Err(format!(
                "has {} {}",
                fields.len(),
                if fields.len() == 1 { "field" } else { "fields" }
            ));
        }
        if form.names_table {
            fields.remove(1);
        }
        let batch = &mut self.batches[place];
        let mut is_complete = true;
        for (field, text) in form.fields.iter().zip(&*fields) {
            match read_cell(self.cells, field, text, &mut self.scratch) {
                Ok(cell) => {
                    is_complete &= !field.is_required || cell != Cell::Missing;
                    batch.push(&field.column, cell);
                }
                Err(fault) => {
                    batch.keep_first(batch.length);
                    return Err(format!(
                        "has {} as its {}, which {fault}",
                        excerpt(text),
                        field.name
                    ));
                }
            }
        }
        if is_complete {
            batch.length += 1;
        } else {
            batch.keep_first(batch.length);
            self.counts.missing += 1;
        }
        Ok(())
    }

    #[cold]
    fn reject(&mut self, line: &[u8], number: u64, cause: &str) -> Result<()> {
        (self.source.check_misfit)(line, number)?;
        let expected = describe(&self.source.forms);
        let message = format!(
            "line {number} {cause}: {}. The fields, with tabs between them, are {expected}",
            excerpt(line)
        );
        if !self.cells.settings.skip_bad {
            bail!("{message}. {WAY_OUT}");
        }
        self.counts.skipped += 1;
        if self.skipped.len() < SHOWN_PROBLEMS {
            self.skipped.push((number, message));
        }
        Ok(())
    }
}

fn read_cell<'a>(
    cells: CellReader,
    field: &PlainField,
    text: &'a [u8],
    scratch: &'a mut Vec<u8>,
) -> Result<Cell<'a>, Fault> {
    let kind = field.column.kind;
    if kind.is_decimal()
        && text.len() <= 18
        && let Some(value) = Decimal::read(text)
    {
        return Ok(Cell::Decimal(value));
    }
    if field.column.is_stamp
        && let Ok(seconds) = cells.read(Kind::Integer, text, &mut Vec::new())
    {
        return Ok(if let Cell::Integer(seconds) = seconds {
            Cell::Integer(seconds)
        } else {
            Cell::Missing
        });
    }
    match cells.read(kind, text, scratch)? {
        // Jobs sort years as text.
        Cell::Integer(year) if field.name == "year" && !(1000..=9999).contains(&year) => {
            Err("does not have four digits")
        }
        cell => Ok(cell),
    }
}
