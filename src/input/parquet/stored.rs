//! Values as Parquet stores them, and what their annotation says they mean.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::data_type::{ByteArray, FixedLenByteArray, Int96};
use parquet::schema::types::ColumnDescriptor;

/// Some values of one column, without its nulls.
#[derive(Clone, Copy)]
pub enum Stored<'a> {
    Bool(&'a [bool]),
    Int32(&'a [i32]),
    Int64(&'a [i64]),
    Int96(&'a [Int96]),
    Float(&'a [f32]),
    Double(&'a [f64]),
    Bytes(&'a [ByteArray]),
    Fixed(&'a [FixedLenByteArray]),
    Texts(Texts<'a>),
}

/// Byte arrays as a plain page has them, each after its length.
#[derive(Clone, Copy)]
pub struct Texts<'a>(pub &'a [u8]);

impl Texts<'_> {
    pub const LENGTH_BYTES: usize = size_of::<u32>();
}

impl<'a> Iterator for Texts<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let (length, rest) = self.0.split_first_chunk()?;
        let (text, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        self.0 = rest;
        Some(text)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// Text, a signed integer or a float, as its physical type says.
    Plain,
    Unsigned,
    Decimal {
        scale: u32,
    },
    /// Days since 1970 began.
    Date,
    Timestamp {
        per_second: i64,
    },
}

impl Meaning {
    /// `None` for lists, times of day, intervals and whatever else no table holds.
    pub fn of(column: &ColumnDescriptor) -> Option<Self> {
        use ConvertedType::*;
        let timestamp = |per_second| Some(Self::Timestamp { per_second });
        match (column.logical_type_ref(), column.converted_type()) {
            _ if column.max_rep_level() > 0 => None,
            _ if column.physical_type() == Type::INT96 => timestamp(1),
            (Some(LogicalType::Timestamp(stamp)), _) => timestamp(match stamp.unit {
                TimeUnit::MILLIS => 1_000,
                TimeUnit::MICROS => 1_000_000,
                TimeUnit::NANOS => 1_000_000_000,
            }),
            (_, TIMESTAMP_MILLIS) => timestamp(1_000),
            (_, TIMESTAMP_MICROS) => timestamp(1_000_000),
            (_, DATE) => Some(Self::Date),
            (_, DECIMAL) => Some(Self::Decimal {
                scale: column.type_scale().try_into().ok()?,
            }),
            (_, UINT_8 | UINT_16 | UINT_32 | UINT_64) => Some(Self::Unsigned),
            (_, INT_8 | INT_16 | INT_32 | INT_64 | UTF8 | ENUM | JSON) => Some(Self::Plain),
            // `Unknown` is the type of a column that holds only nulls.
            (None | Some(LogicalType::Unknown), NONE) => Some(Self::Plain),
            _ => None,
        }
    }
}

/// A DECIMAL's big-endian bytes, if their value fits.
#[inline]
pub fn unscaled(bytes: &[u8]) -> Option<i128> {
    let (excess, low) = bytes.split_at(bytes.len().saturating_sub(16));
    let sign = if *low.first()? >= 0x80 { 0xff } else { 0 };
    let mut word = [sign; 16];
    word[16 - low.len()..].copy_from_slice(low);
    excess
        .iter()
        .all(|&byte| byte == sign)
        .then_some(i128::from_be_bytes(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_of_any_length_keep_their_sign() {
        assert_eq!(unscaled(&[0xff, 0x38]), Some(-200));
        assert_eq!(unscaled(&[0x00, 0xc8]), Some(200));
        assert_eq!(unscaled(&[0xff; 32]), Some(-1));
        assert_eq!(unscaled(&[[0; 16], [0xff; 16]].concat()), None);
        assert_eq!(unscaled(&[]), None);
    }
}
