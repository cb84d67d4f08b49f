//! What is counted of one column's cells.

use crate::layers::exact::Decimal;
use crate::layers::input::{Cell, ColumnSpec, Day, Delimiter, Kind, Time};
use bstr::ByteSlice;
use chrono::DateTime;

#[derive(Clone)]
pub struct ColumnFacts {
    pub spec: &'static ColumnSpec,
    pub missing: u64,
    pub values: u64,
    /// Of the values, or of a text's length in characters.
    least: i128,
    greatest: i128,
    characters: u64,
    /// For each ASCII byte, the cells that hold it.
    holding: Box<[u64; 128]>,
    with_double_colon: u64,
    pub with_break: u64,
}

impl ColumnFacts {
    pub fn new(spec: &'static ColumnSpec) -> Self {
        Self {
            spec,
            missing: 0,
            values: 0,
            least: i128::MAX,
            greatest: i128::MIN,
            characters: 0,
            holding: Box::new([0; 128]),
            with_double_colon: 0,
            with_break: 0,
        }
    }

    #[inline]
    pub fn add(&mut self, cell: Cell) {
        let value = match cell {
            Cell::Missing => return self.missing += 1,
            Cell::Text(text) => self.add_text(text).into(),
            Cell::Integer(value) | Cell::Time(Time(value)) => value.into(),
            Cell::Date(day) => day.code().into(),
            Cell::Decimal(value) => value.0,
        };
        self.values += 1;
        self.least = self.least.min(value);
        self.greatest = self.greatest.max(value);
    }

    /// Returns the length in characters.
    fn add_text(&mut self, text: &[u8]) -> u64 {
        let mut held = text.iter().fold(0, |held, &byte| {
            held | 1u128.checked_shl(byte.into()).unwrap_or(0)
        });
        self.with_break += u64::from(held & (1 << b'\n' | 1 << b'\r') != 0);
        self.with_double_colon += u64::from(held & 1 << b':' != 0 && text.contains_str("::"));
        while held != 0 {
            self.holding[held.trailing_zeros() as usize] += 1;
            held &= held - 1;
        }
        let characters = text.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u64;
        self.characters += characters;
        characters
    }

    pub fn merge(&mut self, other: &Self) {
        self.missing += other.missing;
        self.values += other.values;
        self.least = self.least.min(other.least);
        self.greatest = self.greatest.max(other.greatest);
        self.characters += other.characters;
        for (all, part) in self.holding.iter_mut().zip(*other.holding) {
            *all += part;
        }
        self.with_double_colon += other.with_double_colon;
        self.with_break += other.with_break;
    }

    /// How many cells hold `mark`.
    pub fn holding(&self, mark: Delimiter) -> u64 {
        match mark {
            Delimiter::DoubleColon => self.with_double_colon,
            Delimiter::Byte(byte) => self.holding.get(usize::from(byte)).copied().unwrap_or(0),
        }
    }

    pub fn range(&self) -> String {
        if self.values == 0 {
            return "-".into();
        }
        let least = self.written(self.least);
        let greatest = self.written(self.greatest);
        let unit = match self.spec.kind {
            Kind::Time => " UTC".into(),
            kind if kind.is_text() => {
                format!(
                    " characters, mean {:.1}",
                    self.characters as f64 / self.values as f64
                )
            }
            _ => String::new(),
        };
        format!("{least} to {greatest}{unit}")
    }

    /// One end of the range, as its kind is written.
    fn written(&self, value: i128) -> String {
        match self.spec.kind {
            Kind::Date => Day::from_code(value as i64).date().to_string(),
            Kind::Time => DateTime::from_timestamp(value as i64, 0)
                .unwrap_or_default()
                .naive_utc()
                .to_string(),
            Kind::Decimal | Kind::Money => {
                let mut digits = Vec::new();
                Decimal(value).write(&mut digits);
                digits.to_str_lossy().into()
            }
            _ => value.to_string(),
        }
    }
}
