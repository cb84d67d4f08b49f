//! What the user can say about the input.

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq)]
pub struct InputSettings {
    /// For each `--columns`, the names of the columns present.
    pub columns: Vec<Vec<String>>,
    /// Found from the rows when `None`.
    pub delimiter: Option<Delimiter>,
    /// Off for `--format hive`.
    pub quoting: bool,
    pub skip_bad: bool,
    /// When `None`, a cell is UTF-8 if it is valid as such, else Windows-1252.
    pub encoding: Option<&'static Encoding>,
    pub date_order: Option<DateOrder>,
    pub decimal_mark: Option<DecimalMark>,
    pub max_record: usize,
    /// Leaves tabs and line breaks in text that is no key. No job may be given such text.
    pub keep_breaks: bool,
    /// How much a thread reads at once: small enough to stay in its cache.
    pub chunk_size: usize,
}

impl Default for InputSettings {
    fn default() -> Self {
        Self {
            columns: Vec::new(),
            delimiter: None,
            quoting: true,
            skip_bad: false,
            encoding: None,
            date_order: None,
            decimal_mark: None,
            max_record: 16 << 20,
            keep_breaks: false,
            chunk_size: 256 << 10,
        }
    }
}

/// What stands between two fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Delimiter {
    /// Such as a comma.
    Byte(u8),
    /// `::`.
    DoubleColon,
}

#[doc(hidden)]
impl Delimiter {
    pub const COMMA: Self = Self::Byte(b',');
    pub const SEMICOLON: Self = Self::Byte(b';');
    pub const TAB: Self = Self::Byte(b'\t');

    /// The comma is last because the other dialects leave commas unquoted in their text.
    pub const KNOWN: [Self; 5] = [
        Self::TAB,
        Self::SEMICOLON,
        Self::Byte(b'|'),
        Self::DoubleColon,
        Self::COMMA,
    ];

    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Byte(byte) => std::slice::from_ref(byte),
            Self::DoubleColon => b"::",
        }
    }
}

/// How to read a date whose form is not certain.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
    /// `20180824` is a date.
    YearFirst,
    /// `20180824` is a number of seconds.
    Unix,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}
