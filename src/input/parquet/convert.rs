//! Stored values as cells. The usual pairs of types go directly; any other goes by way of its text,
//! so that it follows the rules, and gets the messages, of the same value in a CSV.

use super::doubles;
use super::mapping::ColumnMapping;
use super::stored::{Meaning, Stored, Texts, unscaled};
use super::zones::Zone;
use crate::layers::exact::Decimal;
use crate::layers::input::batch::{Cells, NO_DECIMAL, NO_WHOLE, Span};
use crate::layers::input::cells;
use crate::layers::input::numbers::Fault;
use crate::layers::input::schema::Supply;
use crate::layers::input::values::{Value, ValueReader, is_null_word};
use crate::layers::input::{Cell, ColumnSpec, Day, Kind, Time, excerpt, lists};
use chrono::{Datelike, NaiveDate};
use std::ops::Range;

const DAY: i64 = 86_400;

/// The missing and malformed ones among some cells.
#[derive(Default)]
pub struct BadCells {
    pub has_missing: bool,
    /// The places of malformed cells, ascending, each with its cause. They are stored as missing.
    pub faults: Vec<(usize, String)>,
}

/// Appends cells to one column of a batch or a dictionary.
pub struct CellWriter<'a> {
    pub kind: Kind,
    pub cells: &'a mut Cells,
    pub text: &'a mut Vec<u8>,
    /// Whether `text` is the batch's own, rather than the input that it borrows from.
    pub is_owned: bool,
    pub bad_cells: &'a mut BadCells,
}

impl CellWriter<'_> {
    pub fn len(&self) -> usize {
        self.cells.wholes.len() + self.cells.decimals.len() + self.cells.spans.len()
    }

    #[inline]
    pub fn push(&mut self, cell: Cell) {
        self.bad_cells.has_missing |= cell == Cell::Missing;
        match cell {
            Cell::Missing if self.kind.is_text() => self.cells.spans.push(Span::MISSING),
            Cell::Missing if self.kind.is_decimal() => self.cells.decimals.push(NO_DECIMAL),
            Cell::Missing => self.cells.wholes.push(NO_WHOLE),
            Cell::Integer(value) | Cell::Time(Time(value)) => self.cells.wholes.push(value),
            Cell::Date(day) => self.cells.wholes.push(day.code()),
            Cell::Decimal(value) => self.cells.decimals.push(value),
            Cell::Text(text) => self.push_text(text),
        }
    }

    #[inline(always)]
    fn push_text(&mut self, text: &[u8]) {
        let start = self.text.len();
        self.text.extend_from_slice(text);
        self.push_span(start..self.text.len());
    }

    #[inline(always)]
    fn push_span(&mut self, place: Range<usize>) {
        let borrowed = Span {
            start: place.start as u32,
            length: place.len() as u32,
        };
        self.cells.spans.push(if self.is_owned {
            borrowed.into_owned()
        } else {
            borrowed
        });
    }

    #[cold]
    fn refuse(&mut self, content: &[u8], fault: &str) {
        self.bad_cells
            .faults
            .push((self.len(), format!("{} {fault}", excerpt(content))));
        self.push(Cell::Missing);
    }
}

pub struct Converter<'s> {
    meaning: Meaning,
    /// Whether an integer in a time column is certainly seconds.
    is_ours: bool,
    zone: Option<Zone>,
    column: ColumnSpec,
    /// Which number to take, where a cell is a pair.
    item: Option<usize>,
    values: ValueReader<'s>,
    scratch: Vec<u8>,
    /// The days since 1970 of the year last seen, and the code of its first day.
    year: (Range<i64>, i64),
    /// Whether a timestamp other than midnight has been cut to its day.
    pub has_cut_time: bool,
    pub has_null_word: bool,
}

/// Appends what `direct` makes of `values`, and says whether it took them all. If not, nothing is added.
#[inline(always)]
fn fill<V: Copy, T: Default>(
    values: &[V],
    out: &mut Vec<T>,
    mut direct: impl FnMut(V) -> Option<T>,
) -> bool {
    let before = out.len();
    let mut took_all = true;
    out.extend(values.iter().map(|&value| {
        let cell = direct(value);
        took_all &= cell.is_some();
        cell.unwrap_or_default()
    }));
    if !took_all {
        out.truncate(before);
    }
    took_all
}

/// It may say no for values beyond 2^62. By signs alone, it becomes vector code on any processor.
#[inline(always)]
fn all_within<V: Copy + Into<i64>>(values: &[V], range: Range<i64>) -> bool {
    let first = range.start.max(-1 << 62);
    let last = range.end.min(1 << 62) - 1;
    let signs = |value: i64| value.wrapping_sub(first) | last.wrapping_sub(value);
    values
        .iter()
        .fold(0, |all, &value| all | signs(value.into()))
        >= 0
}

impl<'s> Converter<'s> {
    pub fn new(column: &ColumnMapping, is_ours: bool, values: ValueReader<'s>) -> Self {
        let kind = if column.supply.makes_many_rows() {
            Kind::Text
        } else {
            column.spec.kind
        };
        Self {
            meaning: column.leaf.map_or(Meaning::Plain, |leaf| leaf.meaning),
            is_ours,
            zone: column.leaf.and_then(|leaf| leaf.zone),
            column: ColumnSpec {
                is_stamp: false,
                kind,
                ..*column.spec
            },
            item: if let Supply::Pair { item, .. } = column.supply {
                Some(item)
            } else {
                None
            },
            values,
            scratch: Vec::new(),
            year: (0..0, 0),
            has_cut_time: false,
            has_null_word: false,
        }
    }

    /// Of the cells that it makes. A list is one text, until it is spread over rows.
    pub fn kind(&self) -> Kind {
        self.column.kind
    }

    pub fn convert(&mut self, stored: Stored, to: &mut CellWriter) {
        let is_unsigned = self.meaning == Meaning::Unsigned;
        match stored {
            Stored::Int32(values) if self.goes_by_text() => values
                .iter()
                .for_each(|it| self.written(&it.to_string(), to)),
            Stored::Int64(values) if self.goes_by_text() => values
                .iter()
                .for_each(|it| self.written(&it.to_string(), to)),
            Stored::Double(values) if self.goes_by_text() => {
                values
                    .iter()
                    .for_each(|it| self.written(&it.to_string(), to));
            }
            Stored::Int32(values) if is_unsigned => {
                values
                    .iter()
                    .for_each(|&value| self.integer(value.cast_unsigned().into(), to));
            }
            Stored::Int64(values) if is_unsigned => {
                values
                    .iter()
                    .for_each(|&value| self.integer(value.cast_unsigned().into(), to));
            }
            Stored::Int32(values) => self.integers(values, to),
            Stored::Int64(values) => self.integers(values, to),
            Stored::Int96(values) => values
                .iter()
                .for_each(|value| self.instant(value.to_seconds(), to)),
            Stored::Double(values) => {
                if !(to.kind.is_decimal() && doubles::push_decimals(values, &mut to.cells.decimals))
                {
                    values.iter().for_each(|&value| self.double(value, to));
                }
            }
            Stored::Float(values) => values.iter().for_each(|&value| {
                // Widening would turn 0.1 into 0.10000000149011612.
                self.double(
                    ryu::Buffer::new().format(value).parse().unwrap_or(f64::NAN),
                    to,
                );
            }),
            Stored::Bool(values) => values
                .iter()
                .for_each(|value| self.written(&value.to_string(), to)),
            Stored::Bytes(values) => values.iter().for_each(|value| self.bytes(value.data(), to)),
            Stored::Texts(texts) => self.texts(texts, to),
            Stored::Fixed(values) => values.iter().for_each(|value| self.bytes(value.data(), to)),
        }
    }

    /// Whether a plain number may be a `--null` such as -1, or has to be refused for not being a pair.
    fn goes_by_text(&self) -> bool {
        let is_number = |null: &String| cells::is_number(null.as_bytes());
        self.meaning == Meaning::Plain
            && (self.item.is_some() || self.values.rules.hints.nulls.iter().any(is_number))
    }

    fn integers<V: Copy + Into<i64>>(&mut self, values: &[V], to: &mut CellWriter) {
        let wholes = &mut to.cells.wholes;
        let usual = self.usual_integers(to.kind);
        let is_done = match (self.meaning, to.kind) {
            (Meaning::Plain, Kind::Integer | Kind::Count | Kind::Time) => {
                let are_usual = all_within(values, usual);
                if are_usual {
                    wholes.extend(values.iter().map(|&value| value.into()));
                }
                are_usual
            }
            (Meaning::Plain, Kind::Decimal | Kind::Money) => {
                fill(values, &mut to.cells.decimals, |value| {
                    Some(Decimal::whole(value.into()))
                })
            }
            (Meaning::Date, Kind::Date) => {
                fill(values, wholes, |days| Some(self.day(days.into())?.code()))
            }
            _ => false,
        };
        if !is_done {
            values
                .iter()
                .for_each(|&value| self.integer(i128::from(value.into()), to));
        }
    }

    /// The integers that a column takes as they are.
    pub fn usual_integers(&self, kind: Kind) -> Range<i64> {
        match kind {
            Kind::Count => 0..i64::MAX,
            // The years 1000 to 9999.
            Kind::Time if self.is_ours => -30_610_224_000..253_402_300_800,
            // Others could be a date or in another unit, and are left to the rules for text.
            Kind::Time => 100_000_000..10_000_000_000,
            _ => NO_WHOLE + 1..i64::MAX,
        }
    }

    #[inline]
    fn integer(&mut self, value: i128, to: &mut CellWriter) {
        let scale = match self.meaning {
            Meaning::Date => return self.instant((value as i64).saturating_mul(DAY), to),
            Meaning::Timestamp { per_second } => {
                return self.instant((value as i64).div_euclid(per_second), to);
            }
            Meaning::Decimal { scale } => scale,
            Meaning::Plain | Meaning::Unsigned => 0,
        };
        let padding = Decimal::PLACES
            .checked_sub(scale)
            .map(|zeros| 10i64.pow(zeros));
        let decimal = padding.and_then(|padding| value.checked_mul(padding.into()));
        let whole = i64::try_from(value)
            .ok()
            .filter(|it| scale == 0 && self.usual_integers(to.kind).contains(it));
        match (
            to.kind,
            decimal.filter(|scaled| scaled.unsigned_abs() < 10u128.pow(38)),
            whole,
        ) {
            (Kind::Decimal | Kind::Money, Some(scaled), _) => {
                to.push(Cell::Decimal(Decimal(scaled)))
            }
            (Kind::Integer | Kind::Count | Kind::Time, _, Some(whole)) => {
                to.push(Cell::Integer(whole))
            }
            _ if scale == 0 => self.written(itoa::Buffer::new().format(value), to),
            (_, Some(scaled), _) => {
                let mut digits = Vec::new();
                Decimal(scaled).write(&mut digits);
                self.written(&String::from_utf8_lossy(&digits), to);
            }
            _ => self.written(&format!("{value}e-{scale}"), to),
        }
    }

    fn double(&mut self, value: f64, to: &mut CellWriter) {
        // pandas turns a column of integers into doubles if one is missing.
        let is_whole = value.fract() == 0.0 && value.abs() < 1e15;
        match doubles::to_decimal(value) {
            Some(decimal) if to.kind.is_decimal() => to.push(Cell::Decimal(decimal)),
            _ if value.is_nan() => to.push(self.null(to.kind)),
            _ if is_whole => self.integer((value as i64).into(), to),
            _ => self.written(ryu::Buffer::new().format(value), to),
        }
    }

    #[inline]
    fn day(&mut self, days: i64) -> Option<Day> {
        if !self.year.0.contains(&days) {
            let date = NaiveDate::from_epoch_days(days.try_into().ok()?)?;
            let code = Day::new(date)?.code();
            let ordinal = i64::from(date.ordinal0());
            self.year = (
                days - ordinal..days - ordinal + 365 + i64::from(date.leap_year()),
                code - ordinal,
            );
        }
        Some(Day::from_code(self.year.1 + days - self.year.0.start))
    }

    fn instant(&mut self, seconds: i64, to: &mut CellWriter) {
        let local = seconds.saturating_add(self.zone.map_or(0, |zone| zone.offset(seconds)));
        match (to.kind, self.day(local.div_euclid(DAY))) {
            (Kind::Time, Some(_)) => to.push(Cell::Time(Time(seconds))),
            (Kind::Date, Some(day)) => {
                self.has_cut_time |= seconds % DAY != 0 && self.zone.is_none();
                to.push(Cell::Date(day));
            }
            (_, Some(day)) => self.written(&day.date().to_string(), to),
            (_, None) => to.refuse(
                seconds.to_string().as_bytes(),
                "seconds is not within the years 1000 to 9999",
            ),
        }
    }

    fn texts(&mut self, texts: Texts, to: &mut CellWriter) {
        let rules = self.values.rules;
        let has_no_rules = matches!(to.kind, Kind::Key | Kind::Name | Kind::Text)
            && self.meaning == Meaning::Plain
            && self.item.is_none()
            && rules.hints.nulls.is_empty();
        let stands_as_it_is = |text: &[u8]| {
            !matches!(text, [] | [b' ' | b'\\', ..] | [.., b' '])
                && text.len() <= rules.settings.max_record
                && !is_null_word(text)
                && cells::is_plain(text)
        };
        if !has_no_rules {
            return texts.for_each(|text| self.bytes(text, to));
        }
        // One copy of them all, with their lengths, is quicker than one of each.
        let mut end = to.text.len();
        to.text.extend_from_slice(texts.0);
        for text in texts {
            end += Texts::LENGTH_BYTES + text.len();
            if stands_as_it_is(text) {
                to.push_span(end - text.len()..end)
            } else {
                self.bytes(text, to)
            }
        }
    }

    #[inline]
    fn bytes(&mut self, bytes: &[u8], to: &mut CellWriter) {
        match self.meaning {
            Meaning::Decimal { .. } => match unscaled(bytes) {
                Some(value) => self.integer(value, to),
                None => to.refuse(b"DECIMAL", "has more than 38 digits"),
            },
            _ if bytes.len() > self.values.rules.settings.max_record => {
                to.refuse(bytes, "is longer than --max-record")
            }
            _ => self.value(&Value::Unicode(bytes.into()), to),
        }
    }

    #[inline]
    pub fn value(&mut self, value: &Value, to: &mut CellWriter) {
        let kind = to.kind;
        if let Err(fault) = self.with_cell(value, kind, |cell| to.push(cell)) {
            to.refuse(value.bytes(), fault);
        }
    }

    /// Whether `value` makes a cell that is neither missing nor malformed.
    pub fn is_sound(&mut self, value: &Value) -> bool {
        self.with_cell(value, self.kind(), |cell| cell != Cell::Missing)
            .unwrap_or(false)
    }

    /// Reads `value` as a cell of this `kind`, and lends that to `take`.
    #[inline(always)]
    fn with_cell<T>(
        &mut self,
        value: &Value,
        kind: Kind,
        take: impl FnOnce(Cell) -> T,
    ) -> Result<T, Fault> {
        let item = match self.item {
            Some(item) if !self.values.is_null(value.bytes()) => {
                Some(Value::Number(lists::pair_item(value.bytes(), item)?))
            }
            _ => None,
        };
        let column = ColumnSpec {
            kind,
            ..self.column
        };
        let value = item.as_ref().unwrap_or(value);
        let cell = self.values.read(&column, value, &mut self.scratch)?;
        self.has_null_word |= matches!(cell, Cell::Text(text) if is_null_word(text));
        Ok(take(cell))
    }

    fn written(&mut self, text: &str, to: &mut CellWriter) {
        self.value(&Value::Number(text.as_bytes()), to);
    }

    /// DuckDB, Spark and pandas store a CSV's empty text as null, and an empty text is a value.
    pub fn null(&self, kind: Kind) -> Cell<'static> {
        if kind == Kind::Text && !self.is_ours {
            Cell::Text(b"")
        } else {
            Cell::Missing
        }
    }
}
