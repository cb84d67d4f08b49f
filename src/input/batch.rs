//! Typed rows, held by column. Text is borrowed from the input wherever it needed no change.

use super::dates::{Day, Time};
use super::table::{Column, ColumnSpec, Kind, Table, Text};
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
    pub const MISSING: Self = Self { start: u32::MAX, length: 0 };

    /// The end of `text`, from `start`.
    pub fn owned(text: &[u8], start: usize) -> Self {
        Self { start: start as u32 | Self::OWNED, length: (text.len() - start) as u32 }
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
    /// UTF-8 without tabs or line breaks.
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
        assert!(table.columns.len() <= MOST_COLUMNS, "a table has at most {MOST_COLUMNS} columns");
        let columns = vec![Cells::default(); table.columns.len()];
        Self { table, length: 0, columns, text: Vec::new() }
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
            self.push(column, row.cell(column));
        }
        self.length += 1;
    }

    /// The rows of a batch that was filled with `push`.
    pub fn rows(&self) -> Rows<'_> {
        self.rows_over(&[])
    }

    pub(super) fn rows_over<'a>(&'a self, input: &'a [u8]) -> Rows<'a> {
        let view = |cells: &'a Cells| CellsView {
            wholes: &cells.wholes,
            decimals: &cells.decimals,
            spans: &cells.spans,
        };
        let columns = std::array::from_fn(|index| self.columns.get(index).map(view).unwrap_or_default());
        Rows { table: self.table, length: self.length, columns, text: &self.text, input }
    }

    pub fn table(&self) -> &'static Table {
        self.table
    }

    /// About how many bytes the rows take.
    pub fn memory(&self) -> usize {
        let bytes = |Cells { wholes, decimals, spans }: &Cells| {
            size_of_val(&wholes[..]) + size_of_val(&decimals[..]) + size_of_val(&spans[..])
        };
        self.text.len() + self.columns.iter().map(bytes).sum::<usize>()
    }
}

/// The columns are inline in [`Rows`], so that a job's loop keeps them in registers.
const MOST_COLUMNS: usize = 32;

#[derive(Debug, Clone, Copy, Default)]
struct CellsView<'a> {
    wholes: &'a [i64],
    decimals: &'a [Decimal],
    spans: &'a [Span],
}

/// A batch together with the input that it borrows from.
#[derive(Debug, Clone, Copy)]
pub struct Rows<'a> {
    pub table: &'static Table,
    length: usize,
    columns: [CellsView<'a>; MOST_COLUMNS],
    text: &'a [u8],
    input: &'a [u8],
}

impl Rows<'_> {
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
    #[inline(always)]
    pub fn is(self, table: &Table) -> bool {
        self.rows.table == table
    }

    /// The cell of a required column.
    ///
    /// # Panics
    /// If the job did not ask for the column.
    #[inline(always)]
    pub fn get<T: Typed>(self, column: Column<T>) -> T::Value<'a> {
        T::read(self, column.spec.index)
    }

    /// The cell of any column; `None` if it is missing or was not asked for.
    #[inline]
    pub fn optional<T: Typed>(self, column: Column<T>) -> Option<T::Value<'a>> {
        self.has(&column.spec).then(|| self.get(column))
    }

    #[inline]
    pub fn cell(self, column: &ColumnSpec) -> Cell<'a> {
        match column.kind {
            _ if !self.has(column) => Cell::Missing,
            Kind::Key | Kind::Label | Kind::Name | Kind::Text => Cell::Text(Text::read(self, column.index)),
            Kind::Integer | Kind::Count => Cell::Integer(i64::read(self, column.index)),
            Kind::Decimal | Kind::Money => Cell::Decimal(<Decimal as Typed>::read(self, column.index)),
            Kind::Time => Cell::Time(Time::read(self, column.index)),
            Kind::Date => Cell::Date(Day::read(self, column.index)),
        }
    }

    #[inline]
    fn has(self, column: &ColumnSpec) -> bool {
        let cells = &self.rows.columns[column.index];
        match column.kind {
            kind if kind.is_text() => cells.spans.get(self.index).is_some_and(|&span| span != Span::MISSING),
            kind if kind.is_decimal() => {
                cells.decimals.get(self.index).is_some_and(|&value| value != NO_DECIMAL)
            }
            _ => cells.wholes.get(self.index).is_some_and(|&value| value != NO_WHOLE),
        }
    }
}

/// A type that cells read as.
pub trait Typed {
    type Value<'a>;

    #[doc(hidden)]
    fn read(row: Row<'_>, column: usize) -> Self::Value<'_>;
}

macro_rules! typed {
    ($($type:ty: $vector:ident, $convert:expr;)*) => {$(
        impl Typed for $type {
            type Value<'a> = Self;

            #[inline(always)]
            fn read(row: Row<'_>, column: usize) -> Self {
                $convert(row.rows.columns[column].$vector[row.index])
            }
        }
    )*};
}

typed! {
    i64: wholes, i64::from;
    u64: wholes, i64::unsigned_abs;
    Time: wholes, Time;
    Day: wholes, Day::from_code;
    Decimal: decimals, Decimal::from;
}

impl Typed for Text {
    type Value<'a> = &'a [u8];

    #[inline(always)]
    fn read(row: Row<'_>, column: usize) -> &[u8] {
        let span = row.rows.columns[column].spans[row.index];
        let bytes = if span.start & Span::OWNED == 0 { row.rows.input } else { row.rows.text };
        let start = (span.start & !Span::OWNED) as usize;
        &bytes[start..start + span.length as usize]
    }
}
