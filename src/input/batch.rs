//! Typed rows, held by column. Text is borrowed from the input wherever it needed no change.

use super::dates::{Day, Time};
use super::table::{ColumnSpec, Kind, Table};
use crate::layers::exact::Decimal;

pub(super) const NO_WHOLE: i64 = i64::MIN;
pub(super) const NO_DECIMAL: Decimal = Decimal(i128::MIN);

/// Where a text is: in the input, or in the batch's own bytes if `OWNED` is set in `start`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub start: u32,
    pub length: u32,
}

impl Span {
    const OWNED: u32 = 1 << 31;
    pub const MISSING: Self = Self {
        start: u32::MAX,
        length: 0,
    };

    /// The end of `text`, from `start`.
    pub fn owned(text: &[u8], start: usize) -> Self {
        Self {
            start: start as u32 | Self::OWNED,
            length: (text.len() - start) as u32,
        }
    }

    /// The same place in the batch's own bytes.
    #[inline(always)]
    pub fn into_owned(self) -> Self {
        Self {
            start: self.start | Self::OWNED,
            ..self
        }
    }
}

/// One column. Only the vector that suits its kind is used.
#[derive(Debug, Default, Clone)]
pub(super) struct Cells {
    pub wholes: Vec<i64>,
    pub decimals: Vec<Decimal>,
    pub spans: Vec<Span>,
}

/// One cell, for code that is not written for a particular table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cell<'a> {
    Missing,
    /// UTF-8 without line breaks, and without tabs unless it is a whole line.
    Text(&'a [u8]),
    Integer(i64),
    Decimal(Decimal),
    Time(Time),
    Date(Day),
}

/// Rows of one table. Columns that were not asked for are empty.
#[derive(Debug, Clone)]
pub struct Batch {
    table: &'static Table,
    pub(super) length: usize,
    pub(super) columns: Vec<Cells>,
    pub(super) text: Vec<u8>,
}

impl Batch {
    pub fn new(table: &'static Table) -> Self {
        let columns = vec![Cells::default(); table.columns.len()];
        Self {
            table,
            length: 0,
            columns,
            text: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.keep_first(0);
        self.text.clear();
    }

    /// Adds a cell, which must suit the column's kind, to the end of the column.
    #[inline]
    pub fn push(&mut self, column: &ColumnSpec, cell: Cell) {
        let cells = &mut self.columns[column.index];
        match cell {
            Cell::Missing if column.kind.is_text() => cells.spans.push(Span::MISSING),
            Cell::Missing if column.kind.is_decimal() => cells.decimals.push(NO_DECIMAL),
            Cell::Missing => cells.wholes.push(NO_WHOLE),
            Cell::Integer(value) | Cell::Time(Time(value)) => cells.wholes.push(value),
            Cell::Date(day) => cells.wholes.push(day.code()),
            Cell::Decimal(value) => cells.decimals.push(value),
            Cell::Text(text) => {
                let start = self.text.len();
                self.text.extend_from_slice(text);
                cells.spans.push(Span::owned(&self.text, start));
            }
        }
    }

    /// As [`Self::push`], `count` times.
    pub(super) fn push_repeated(&mut self, column: &ColumnSpec, cell: Cell, count: usize) {
        fn repeat_last<T: Copy>(values: &mut Vec<T>, count: usize) {
            if let Some(last) = values.pop() {
                values.resize(values.len() + count, last);
            }
        }
        self.push(column, cell);
        let cells = &mut self.columns[column.index];
        repeat_last(&mut cells.wholes, count);
        repeat_last(&mut cells.decimals, count);
        repeat_last(&mut cells.spans, count);
    }

    /// Declares that the batch has `length` rows, and drops any cells beyond them.
    pub fn keep_first(&mut self, length: usize) {
        self.length = length;
        for cells in &mut self.columns {
            cells.wholes.truncate(length);
            cells.decimals.truncate(length);
            cells.spans.truncate(length);
        }
    }

    /// Removes the rows at `dropped`, which is ascending and has no repeats.
    pub fn remove(&mut self, dropped: &[usize]) {
        fn close_gaps<T: Copy>(values: &mut [T], dropped: &[usize]) {
            for (gone, &row) in dropped.iter().enumerate() {
                if values.is_empty() {
                    return;
                }
                let end = dropped.get(gone + 1).copied().unwrap_or(values.len());
                values.copy_within(row + 1..end, row - gone);
            }
        }
        for cells in &mut self.columns {
            close_gaps(&mut cells.wholes, dropped);
            close_gaps(&mut cells.decimals, dropped);
            close_gaps(&mut cells.spans, dropped);
        }
        self.keep_first(self.length - dropped.len());
    }

    /// Adds a copy of a row of the same table.
    pub fn push_row(&mut self, row: Row) {
        for column in self.table.columns {
            let column = ColumnSpec {
                kind: row.stored_kind(column),
                ..*column
            };
            self.push(&column, row.cell(&column));
        }
        self.length += 1;
    }

    /// The rows of a batch that was filled with `push`.
    pub fn rows(&self) -> Rows<'_> {
        self.rows_over(&[])
    }

    pub(super) fn rows_over<'a>(&'a self, input: &'a [u8]) -> Rows<'a> {
        Rows {
            table: self.table,
            length: self.length,
            columns: &self.columns,
            text: &self.text,
            input,
        }
    }

    pub fn table(&self) -> &'static Table {
        self.table
    }

    /// About how many bytes the rows take.
    pub fn memory(&self) -> usize {
        let bytes = |Cells {
                         wholes,
                         decimals,
                         spans,
                     }: &Cells| {
            size_of_val(&wholes[..]) + size_of_val(&decimals[..]) + size_of_val(&spans[..])
        };
        self.text.len() + self.columns.iter().map(bytes).sum::<usize>()
    }
}

/// A batch together with the input that it borrows from.
#[derive(Debug, Clone, Copy)]
pub struct Rows<'a> {
    pub table: &'static Table,
    length: usize,
    columns: &'a [Cells],
    text: &'a [u8],
    input: &'a [u8],
}

impl Rows<'_> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.length
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        (0..self.length).map(move |index| Row { rows: self, index })
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    rows: &'a Rows<'a>,
    index: usize,
}

impl<'a> Row<'a> {
    pub(crate) fn table(self) -> &'static Table {
        self.rows.table
    }

    /// The rows that it is among, and its place there.
    #[inline(always)]
    pub(crate) fn place(self) -> (&'a Rows<'a>, usize) {
        (self.rows, self.index)
    }

    #[inline]
    pub fn cell(self, column: &ColumnSpec) -> Cell<'a> {
        let (rows, row) = self.place();
        let whole = || {
            cells_of::wholes(rows, column.index)
                .get(row)
                .copied()
                .and_then(cells_of::whole)
        };
        let cell = match column.kind {
            Kind::Key | Kind::Label | Kind::Name | Kind::Text => {
                cells_of::texts(rows, column.index).get(row).map(Cell::Text)
            }
            Kind::Decimal | Kind::Money => {
                let stored = cells_of::decimals(rows, column.index).get(row);
                stored
                    .copied()
                    .and_then(cells_of::decimal)
                    .map(Cell::Decimal)
            }
            Kind::Integer | Kind::Count => whole().map(Cell::Integer),
            Kind::Time => whole().map(|seconds| Cell::Time(Time(seconds))),
            Kind::Date => whole().map(|code| Cell::Date(Day::from_code(code))),
        };
        cell.unwrap_or(Cell::Missing)
    }

    /// The table's columns, each in a kind that is held as this row's cell is.
    pub(crate) fn stored_columns(self) -> Vec<ColumnSpec> {
        self.rows
            .table
            .columns
            .iter()
            .map(|column| ColumnSpec {
                kind: self.stored_kind(column),
                ..*column
            })
            .collect()
    }

    /// A kind that is held as this row's cell is, since a job may read a column as another kind.
    fn stored_kind(self, column: &ColumnSpec) -> Kind {
        let Cells {
            wholes,
            decimals,
            spans,
        } = &self.rows.columns[column.index];
        match (wholes.is_empty(), decimals.is_empty(), spans.is_empty()) {
            (false, ..) => Kind::Integer,
            (_, false, _) => Kind::Decimal,
            (.., false) => Kind::Text,
            _ => column.kind,
        }
    }
}

/// Whole columns as they are held, for loops that look each up only once.
pub mod cells_of {
    use super::{Decimal, NO_DECIMAL, NO_WHOLE, Rows, Span};

    #[inline(always)]
    pub fn wholes<'a>(rows: &Rows<'a>, column: usize) -> &'a [i64] {
        &rows.columns[column].wholes
    }

    /// `None` for the mark of a missing cell.
    #[inline(always)]
    pub fn whole(stored: i64) -> Option<i64> {
        (stored != NO_WHOLE).then_some(stored)
    }

    #[inline(always)]
    pub fn decimals<'a>(rows: &Rows<'a>, column: usize) -> &'a [Decimal] {
        &rows.columns[column].decimals
    }

    /// `None` for the mark of a missing cell.
    #[inline(always)]
    pub fn decimal(stored: Decimal) -> Option<Decimal> {
        (stored != NO_DECIMAL).then_some(stored)
    }

    #[inline(always)]
    pub fn texts<'a>(rows: &Rows<'a>, column: usize) -> Texts<'a> {
        Texts {
            spans: &rows.columns[column].spans,
            owned: rows.text,
            input: rows.input,
        }
    }

    #[derive(Clone, Copy)]
    pub struct Texts<'a> {
        spans: &'a [Span],
        owned: &'a [u8],
        input: &'a [u8],
    }

    impl<'a> Texts<'a> {
        #[inline(always)]
        pub fn first(self, rows: usize) -> Self {
            Self {
                spans: &self.spans[..rows],
                ..self
            }
        }

        /// The text of a row that has one.
        #[inline(always)]
        pub fn at(self, row: usize) -> &'a [u8] {
            let span = self.spans[row];
            let bytes = if span.start & Span::OWNED == 0 {
                self.input
            } else {
                self.owned
            };
            let start = (span.start & !Span::OWNED) as usize;
            let text = bytes.get(start..start + span.length as usize);
            debug_assert!(text.is_some(), "a span lies within its bytes");
            // A check that could panic would stay in every loop, even one that does not use the text.
            text.unwrap_or_default()
        }

        #[inline(always)]
        pub fn get(self, row: usize) -> Option<&'a [u8]> {
            self.spans
                .get(row)
                .filter(|&&span| span != Span::MISSING)
                .map(|_| self.at(row))
        }
    }
}
