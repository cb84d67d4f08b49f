//! The pages that are read without the crate's decoders: dictionary indices, and plain texts and numbers.
//!
//! With the indices, each distinct value is converted only once. Plain values are taken where they lie,
//! while their page is being decompressed.

use super::page_bytes::PageBytes;
use super::runs::Runs;
use super::stored::{Stored, Texts};
use bytes::Bytes;
use parquet::basic::{Encoding, Type};
use parquet::column::page::Page;

/// Which rows of a page have a value.
#[derive(Clone)]
pub struct Presence(Option<Runs>);

impl Presence {
    /// `values` begins with the levels, except in a page of version 2, and is left after them.
    pub fn of(page: &Page, values: &mut PageBytes, is_nullable: bool) -> Option<Self> {
        let runs = match *page {
            _ if !is_nullable => return Some(Self(None)),
            Page::DictionaryPage { .. } => return Some(Self(None)),
            Page::DataPageV2 {
                rep_levels_byte_len,
                def_levels_byte_len,
                ref buf,
                ..
            } => {
                let levels = buf
                    .get(rep_levels_byte_len as usize..)?
                    .get(..def_levels_byte_len as usize)?;
                Runs::new(buf.slice_ref(levels), 1)?
            }
            Page::DataPage {
                def_level_encoding: Encoding::RLE,
                ..
            } => {
                let length = u32::from_le_bytes(*values.take(4)?.first_chunk()?);
                Runs::new(values.take(length as usize)?, 1)?
            }
            #[allow(deprecated)]
            Page::DataPage {
                def_level_encoding: Encoding::BIT_PACKED,
                num_values,
                ..
            } => Runs::new(values.take((num_values as usize).div_ceil(8))?, 1)?.all_packed(),
            Page::DataPage { .. } => return None,
        };
        Some(Self(Some(runs)))
    }

    /// How many of a page's `rows` have a value.
    pub fn count(mut self, rows: usize) -> Option<usize> {
        const STEP: usize = 4096;
        let mut levels = Vec::new();
        (0..rows)
            .step_by(STEP)
            .map(|start| self.read(STEP.min(rows - start), &mut levels))
            .sum()
    }

    /// How many of the next `rows` have a value. If not all, `levels` is 1 at each that has.
    pub fn read(&mut self, rows: usize, levels: &mut Vec<i16>) -> Option<usize> {
        let Some(runs) = &mut self.0 else {
            return Some(rows);
        };
        if runs.take_repeated(rows, |level| level == 1).is_some() {
            return Some(rows);
        }
        let read = runs.read(rows)?;
        let present = read.iter().map(|&level| u32::from(level == 1)).sum::<u32>() as usize;
        if present < rows {
            levels.clear();
            levels.extend(read.iter().map(|&level| i16::from(level == 1)));
        }
        Some(present)
    }
}

/// The places in the dictionary that a page's values spell.
pub fn indices(values: Bytes) -> Option<Runs> {
    // A page of nulls may have no bytes for values at all.
    let width = values.first().map_or(0, |&width| width.into());
    Runs::new(values.slice(values.len().min(1)..), width)
}

/// Values that stand one after another, a text after its length.
pub struct PlainValues {
    bytes: PageBytes,
    /// What the last read took, which is consumed at the next.
    given: usize,
    kind: PlainKind,
}

/// Numbers come with room to be aligned in.
pub enum PlainKind {
    Texts,
    Int32(Vec<i32>),
    Int64(Vec<i64>),
    Double(Vec<f64>),
}

impl PlainKind {
    pub fn of(physical: Type) -> Option<Self> {
        match physical {
            Type::BYTE_ARRAY => Some(Self::Texts),
            Type::INT32 => Some(Self::Int32(Vec::new())),
            Type::INT64 => Some(Self::Int64(Vec::new())),
            Type::DOUBLE => Some(Self::Double(Vec::new())),
            _ => None,
        }
    }
}

impl PlainValues {
    pub fn new(bytes: PageBytes, kind: PlainKind) -> Self {
        Self {
            bytes,
            given: 0,
            kind,
        }
    }

    /// From 1 to `most` values, and how many they are. `None` if the page is damaged.
    pub fn read(&mut self, most: usize) -> Option<(Stored<'_>, usize)> {
        let Self { bytes, given, kind } = self;
        bytes.consume(std::mem::take(given));
        let stored = match kind {
            PlainKind::Int32(room) => {
                Stored::Int32(numbers(bytes, most, room, i32::from_le_bytes)?)
            }
            PlainKind::Int64(room) => {
                Stored::Int64(numbers(bytes, most, room, i64::from_le_bytes)?)
            }
            PlainKind::Double(room) => {
                Stored::Double(numbers(bytes, most, room, f64::from_le_bytes)?)
            }
            PlainKind::Texts => {
                let (texts, count) = texts(bytes, most)?;
                *given = texts.0.len();
                return Some((Stored::Texts(texts), count));
            }
        };
        Some((stored, most))
    }

    pub fn finish(&mut self) -> Option<()> {
        self.bytes.finish()
    }
}

fn numbers<'r, T, const SIZE: usize>(
    bytes: &mut PageBytes,
    count: usize,
    room: &'r mut Vec<T>,
    from_bytes: impl Fn([u8; SIZE]) -> T,
) -> Option<&'r [T]> {
    let stored = bytes.ahead(count * SIZE)?.as_chunks().0.get(..count)?;
    room.clear();
    room.extend(stored.iter().copied().map(from_bytes));
    bytes.consume(count * SIZE);
    Some(room)
}

fn texts(bytes: &mut PageBytes, most: usize) -> Option<(Texts<'_>, usize)> {
    /// Texts are taken in portions of about this size, which stay in the nearest cache.
    const PORTION: usize = 16 << 10;
    let first = Texts::LENGTH_BYTES
        + u32::from_le_bytes(*bytes.ahead(Texts::LENGTH_BYTES)?.first_chunk()?) as usize;
    let ahead = bytes.ahead(first.max(PORTION))?;
    let portion = &ahead[..ahead.len().min(first.max(PORTION))];
    let mut rest = Texts(portion);
    let count = rest.by_ref().take(most).count();
    (count > 0).then(|| (Texts(&portion[..portion.len() - rest.0.len()]), count))
}
