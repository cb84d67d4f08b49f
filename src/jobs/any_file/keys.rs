//! Job 20's key columns, packed into a text and a number so that a row's key is seldom copied.

use super::period::Period;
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
            joined: JoinedKeys::default(),
        }
    }

    /// Puts the keys that [`Packer::pack`] made this of into `keys`, as they are printed.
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

/// Packs the keys of a batch at a time.
#[derive(Clone)]
pub struct Packer {
    in_number: Option<KeyColumn>,
    in_text: Vec<KeyColumn>,
    /// One for each row.
    numbers: Vec<i64>,
    /// Empty unless the text is made of several keys. A single one is borrowed from its column.
    joined: JoinedKeys,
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
                let dates = batch.rows().map(batch.cells(column));
                self.numbers.extend(dates.map(|date| period.number(date)));
            }
            _ => self.numbers.resize(batch.rows().len(), TEXT_ONLY),
        }
        let mut only_text = None;
        match self.in_text[..] {
            [] => {}
            [KeyColumn::Text(column)] => only_text = Some(batch.cells(column)),
            _ => self.join(batch),
        }
        let joined = self.joined.texts();
        let text = move |row| match only_text {
            Some(cell) => cell(row).unwrap_or_default().as_bytes(),
            None => joined(row),
        };
        self.numbers
            .iter()
            .enumerate()
            .map(move |(row, &number)| (text(row), number))
    }

    fn join(&mut self, batch: &ChosenBatch) {
        self.joined.start();
        for row in batch.rows() {
            for column in &self.in_text {
                match *column {
                    KeyColumn::Text(column) => {
                        self.joined
                            .push_key(batch.cells(column)(row).unwrap_or_default());
                    }
                    KeyColumn::Date { column, period } => {
                        let number = period.number(batch.cells(column)(row));
                        self.joined
                            .push_key(itoa::Buffer::new().format(number).as_bytes());
                    }
                }
            }
            self.joined.end_row();
        }
    }
}

/// For each row of a batch, a text of several keys that each end in [`SEPARATOR`].
#[derive(Clone, Default)]
struct JoinedKeys {
    bytes: Vec<u8>,
    /// Where each row's text begins, and where the last one ends.
    bounds: Vec<usize>,
}

impl JoinedKeys {
    fn start(&mut self) {
        self.bytes.clear();
        self.bounds.clear();
        self.bounds.push(0);
    }

    #[inline(always)]
    fn push_key(&mut self, key: &[u8]) {
        self.bytes.extend_from_slice(key);
        self.bytes.push(SEPARATOR);
    }

    #[inline(always)]
    fn end_row(&mut self) {
        self.bounds.push(self.bytes.len());
    }

    /// Gives the text of each row, which is empty if this was never started.
    #[inline(always)]
    fn texts<'a>(&'a self) -> impl Fn(usize) -> &'a [u8] + Copy {
        let bytes = &self.bytes[..];
        let bounds = &self.bounds[..];
        #[inline(always)]
        move |row| {
            if bounds.is_empty() {
                &[]
            } else {
                &bytes[bounds[row]..bounds[row + 1]]
            }
        }
    }
}

/// One text that sorts as the keys do: each ends in two spaces, and each of its own spaces gains a `~`.
pub fn joined_in_order(keys: Items<Text>) -> Vec<u8> {
    let mut joined = Vec::new();
    for key in keys {
        key.replace_into(" ", " ~", &mut joined);
        joined.extend_from_slice(b"  ");
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_has_its_own_joined_keys() {
        let mut joined = JoinedKeys::default();
        assert_eq!(joined.texts()(5), b"");
        for rows in [[["a", "b"], ["c", "d"]], [["ab", "c"], ["a", "bc"]]] {
            joined.start();
            for keys in rows {
                keys.iter().for_each(|key| joined.push_key(key.as_bytes()));
                joined.end_row();
            }
        }
        assert_eq!(joined.texts()(0), b"ab\xffc\xff");
        assert_eq!(joined.texts()(1), b"a\xffbc\xff");
    }

    #[test]
    fn keys_that_are_joined_in_order_sort_as_they_did_apart() {
        let sorted = [
            ["a", "z"],
            ["a  b", "a"],
            ["a b", "a"],
            ["ab", "a"],
            ["ab", "b"],
        ];
        let joined = sorted.map(|keys| {
            let mut list = TextList::default();
            keys.iter().for_each(|key| list.push(key));
            joined_in_order(list.items())
        });
        assert!(joined.is_sorted_by(|a, b| a < b));
    }
}
