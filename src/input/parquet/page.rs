//! One page of a column, whatever its encoding and compression.

use super::decoder::Decoder;
use super::direct::{self, PlainKind, PlainValues, Presence};
use super::page_bytes::PageBytes;
use super::runs::Runs;
use super::shared_file::SharedFile;
use super::stored::Stored;
use parquet::basic::Encoding;
use parquet::column::page::Page;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescriptor;
use std::sync::Arc;

pub struct OpenPage {
    presence: Presence,
    values: Values,
}

enum Values {
    Indices(Runs),
    Plain(PlainValues),
    Others(Box<Decoder>),
}

/// Some of a page's values.
pub enum Portion<'a> {
    /// Places in the dictionary.
    Indices(&'a [u32]),
    /// One place, so many times.
    SameIndex {
        index: u32,
        count: usize,
    },
    Stored(Stored<'a>),
}

pub fn cut_short() -> ParquetError {
    ParquetError::EOF("a page ends early".into())
}

fn undecodable() -> ParquetError {
    ParquetError::General("a page cannot be decompressed".into())
}

impl OpenPage {
    /// `snappy_file` is given where the page is still compressed, as it is in that file.
    pub fn new(
        page: &Page,
        column: &ColumnDescriptor,
        snappy_file: Option<&Arc<SharedFile>>,
    ) -> Result<Self> {
        let is_plain = page.is_dictionary_page() || page.encoding() == Encoding::PLAIN;
        let plain_kind = PlainKind::of(column.physical_type()).filter(|_| is_plain);
        let mut bytes =
            bytes_of(page, snappy_file, plain_kind.is_some()).ok_or_else(undecodable)?;
        let presence =
            Presence::of(page, &mut bytes, column.max_def_level() > 0).ok_or_else(cut_short)?;
        if let Some(kind) = plain_kind {
            return Ok(Self {
                presence,
                values: Values::Plain(PlainValues::new(bytes, kind)),
            });
        }
        let bytes = bytes.into_rest().ok_or_else(undecodable)?;
        let values = match if is_plain {
            Encoding::PLAIN
        } else {
            page.encoding()
        } {
            Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY => {
                Values::Indices(direct::indices(bytes).ok_or_else(cut_short)?)
            }
            encoding => {
                let count = presence
                    .clone()
                    .count(page.num_values() as usize)
                    .ok_or_else(cut_short)?;
                Values::Others(Decoder::new(column, encoding, bytes, count as u32)?.into())
            }
        };
        Ok(Self { presence, values })
    }

    /// Hands `take` the values of the next `rows`. If they are fewer than the rows, `levels` is 0 at each null.
    pub fn read(
        &mut self,
        rows: usize,
        levels: &mut Vec<i16>,
        take: &mut dyn FnMut(Portion) -> Result<()>,
    ) -> Result<()> {
        let mut left = self.presence.read(rows, levels).ok_or_else(cut_short)?;
        match &mut self.values {
            _ if left == 0 => Ok(()),
            Values::Indices(runs) => match runs.take_repeated(left, |_| true) {
                Some(index) => take(Portion::SameIndex { index, count: left }),
                None => take(Portion::Indices(runs.read(left).ok_or_else(cut_short)?)),
            },
            Values::Others(decoder) => take(Portion::Stored(decoder.read(left)?)),
            Values::Plain(values) => {
                while left > 0 {
                    let (stored, count) = values.read(left).ok_or_else(cut_short)?;
                    take(Portion::Stored(stored))?;
                    left -= count;
                }
                Ok(())
            }
        }
    }

    /// Passes the next `rows`.
    pub fn skip(&mut self, rows: usize, levels: &mut Vec<i16>) -> Result<()> {
        match &mut self.values {
            Values::Indices(runs) => self
                .presence
                .read(rows, levels)
                .and_then(|present| runs.skip(present))
                .ok_or_else(cut_short),
            Values::Plain(_) | Values::Others(_) => self.read(rows, levels, &mut |_| Ok(())),
        }
    }

    /// Call it after the last row.
    pub fn finish(&mut self) -> Result<()> {
        match &mut self.values {
            Values::Plain(values) => values.finish().ok_or_else(undecodable),
            Values::Indices(_) | Values::Others(_) => Ok(()),
        }
    }
}

/// All but the levels of a page of version 2, which are never compressed.
fn bytes_of(
    page: &Page,
    snappy_file: Option<&Arc<SharedFile>>,
    may_stream: bool,
) -> Option<PageBytes> {
    let (levels, is_compressed) = match *page {
        Page::DataPageV2 {
            rep_levels_byte_len,
            def_levels_byte_len,
            is_compressed,
            ..
        } => (
            rep_levels_byte_len as usize + def_levels_byte_len as usize,
            is_compressed,
        ),
        _ => (0, true),
    };
    let stored = page.buffer().slice_ref(page.buffer().get(levels..)?);
    match snappy_file.filter(|_| is_compressed) {
        Some(file) if may_stream => PageBytes::streamed(stored, file),
        Some(_) => PageBytes::decoded(&stored).map(PageBytes::Whole),
        None => Some(PageBytes::Whole(stored)),
    }
}
