//! Job 20's key columns, packed into a text and a number so that a row's key is seldom copied.

use crate::api::chosen::{ChosenBatch, ChosenColumn};
use crate::api::*;

#[derive(Clone, Copy)]
pub enum KeyColumn {
    Text(ChosenColumn<kinds::Key>),
    Date {
        column: ChosenColumn<kinds::Date>,
        period: Period,
    },
}

#[derive(Clone, Copy)]
pub enum Period {
    Year,
    Month,
    Day,
}

impl Period {
    /// `month:date` as its two parts.
    pub fn split(column: &str) -> Option<(Self, &str)> {
        let (period, name) = column.split_once(':')?;
        let period = match period {
            "year" => Self::Year,
            "month" => Self::Month,
            "day" => Self::Day,
            _ => return None,
        };
        Some((period, name.trim()))
    }

    /// Such as 20180800 for a month.
    #[inline(always)]
    fn number(self, date: Option<Date>) -> i64 {
        date.map_or(0, |date| match self {
            Self::Year => date.year() * 10_000,
            Self::Month => date.year() * 10_000 + date.month() * 100,
            Self::Day => date.year() * 10_000 + date.month() * 100 + date.day(),
        })
    }

    /// Such as `2018-08`.
    fn push_text(self, number: i64, texts: &mut TextList) {
        let mut iso = *b"0000-00-00";
        let mut rest = number as u32;
        for place in [9, 8, 6, 5, 3, 2, 1, 0] {
            iso[place] += (rest % 10) as u8;
            rest /= 10;
        }
        texts.push(match self {
            Self::Year => &iso[..4],
            Self::Month => &iso[..7],
            Self::Day => &iso[..],
        });
    }
}

/// It is in no UTF-8 text.
const SEPARATOR: u8 = 0xff;

/// The number holds the first date key, and the text all other keys.
#[derive(Clone)]
pub struct Keys {
    columns: Vec<KeyColumn>,
    first_date: Option<usize>,
}

impl Keys {
    pub fn new(columns: Vec<KeyColumn>) -> Self {
        let first_date = columns
            .iter()
            .position(|column| matches!(column, KeyColumn::Date { .. }));
        Self {
            columns,
            first_date,
        }
    }

    pub fn packer(&self) -> Packer {
        let mut in_text = self.columns.clone();
        let in_number = self.first_date.map(|place| in_text.remove(place));
        Packer {
            in_number,
            in_text,
            numbers: Vec::new(),
            joined: Vec::new(),
            bounds: Vec::new(),
        }
    }

    pub fn unpack(&self, (text, number): (&[u8], i64), keys: &mut TextList) {
        let mut parts = text.split(|&byte| byte == SEPARATOR);
        keys.clear();
        for (place, column) in self.columns.iter().enumerate() {
            match column {
                KeyColumn::Date { period, .. } if self.first_date == Some(place) => {
                    period.push_text(number, keys)
                }
                KeyColumn::Date { period, .. } => {
                    let digits = parts
                        .next()
                        .and_then(|digits| digits.to_str().ok()?.parse().ok());
                    period.push_text(digits.unwrap_or_default(), keys);
                }
                KeyColumn::Text(_) => keys.push(parts.next().unwrap_or_default()),
            }
        }
    }
}

#[derive(Clone)]
pub struct Packer {
    in_number: Option<KeyColumn>,
    in_text: Vec<KeyColumn>,
    numbers: Vec<i64>,
    /// The rows' texts, where they are made of several keys, and where each begins and ends.
    joined: Vec<u8>,
    bounds: Vec<usize>,
}

impl Packer {
    /// The text and the number of each row.
    #[inline(always)]
    pub fn pack<'a>(
        &'a mut self,
        batch: &ChosenBatch<'a>,
    ) -> impl Iterator<Item = (&'a [u8], i64)> + use<'a> {
        self.numbers.clear();
        match self.in_number {
            Some(KeyColumn::Date { column, period }) => {
                self.numbers.extend(
                    batch
                        .rows()
                        .map(batch.cells(column))
                        .map(|date| period.number(date)),
                );
            }
            _ => self.numbers.resize(batch.rows().len(), 0),
        }
        let mut only_text = None;
        match self.in_text[..] {
            [] => {}
            [KeyColumn::Text(column)] => only_text = Some(batch.cells(column)),
            _ => self.join(batch),
        }
        let joined = &self.joined[..];
        let bounds = &self.bounds[..];
        let text = move |row| match only_text {
            Some(cell) => cell(row).unwrap_or_default().as_bytes(),
            None if bounds.is_empty() => &[],
            None => &joined[bounds[row]..bounds[row + 1]],
        };
        self.numbers
            .iter()
            .enumerate()
            .map(move |(row, &number)| (text(row), number))
    }

    fn join(&mut self, batch: &ChosenBatch) {
        let Self { joined, bounds, .. } = self;
        joined.clear();
        bounds.clear();
        bounds.push(0);
        for row in batch.rows() {
            for column in &self.in_text {
                match *column {
                    KeyColumn::Text(column) => {
                        joined.extend_from_slice(batch.cells(column)(row).unwrap_or_default())
                    }
                    KeyColumn::Date { column, period } => {
                        let number = period.number(batch.cells(column)(row));
                        joined.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
                    }
                }
                joined.push(SEPARATOR);
            }
            bounds.push(joined.len());
        }
    }
}
