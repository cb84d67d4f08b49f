//! Columns of an answer that are printed in a way of their own.

use super::{Encoded, Writes};
use crate::layers::api::{Answer, Decimal, Float};

/// An id as a column of the answer. It is turned into text only when it changes, for input that is grouped by it.
#[derive(Clone, Default)]
pub struct IdColumn {
    id: Option<i64>,
    text: Encoded<Answer>,
}

impl IdColumn {
    /// The column for `id`.
    #[inline(always)]
    pub fn of(&mut self, id: i64) -> &Encoded<Answer> {
        if self.id.replace(id) != Some(id) {
            self.text.set(id);
        }
        &self.text
    }
}

/// Prints as an integer if it is whole, and otherwise as a [`Float`].
#[derive(Debug, Clone, Copy)]
pub struct WholeOrFloat(pub Decimal);

impl Writes<Answer> for WholeOrFloat {
    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        let Self(number) = *self;
        // Most scores are a few tenths, which spares them a 128-bit division.
        match number.tenths() {
            Some(tenths) if tenths % 10 == 0 => Writes::<Answer>::write(&(tenths / 10), out),
            None if number.0 % Decimal::ONE.0 == 0 => Writes::<Answer>::write(&number, out),
            _ => Writes::<Answer>::write(&Float(number), out),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(column: impl Writes<Answer>) -> String {
        let mut text = Vec::new();
        column.write(&mut text);
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn only_a_whole_number_has_no_point() {
        for text in ["0", "5", "-3", "1000", "4.5", "4.25", "-0.5"] {
            let number = Decimal::read(text.as_bytes()).unwrap();
            assert_eq!(printed(WholeOrFloat(number)), format!("{text}\t"));
        }
    }

    #[test]
    fn an_id_column_follows_its_id() {
        let mut column = IdColumn::default();
        for id in [0, 0, 7, 7, -1, 7] {
            assert_eq!(printed(column.of(id)), format!("{id}\t"));
        }
    }
}
