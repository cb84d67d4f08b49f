//! Decoders that are handed one page at a time.
//!
//! The crate's column reader looks up every row in the dictionary. Choosing a decoder for each page
//! lets us have the rows' indices instead, and so convert each distinct value only once.

use super::stored::Stored;
use crate::layers::threads::lock;
use parquet::basic::{Encoding, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::data_type::{ByteArray, FixedLenByteArray, Int96};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::{self, ColumnDescriptor};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

#[derive(Clone, Default)]
struct Feed(Arc<Mutex<VecDeque<Page>>>);

impl Iterator for Feed {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        lock(&self.0).pop_front().map(Ok)
    }
}

impl PageReader for Feed {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        self.next().transpose()
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        let describe = |page: &Page| PageMetadata {
            num_rows: None,
            num_levels: Some(page.num_values() as usize),
            is_dict: page.is_dictionary_page(),
        };
        Ok(lock(&self.0).front().map(describe))
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.get_next_page().map(drop)
    }
}

/// One for each physical type; a decoder uses only its own.
#[derive(Default)]
struct Buffers(
    Vec<bool>,
    Vec<i32>,
    Vec<i64>,
    Vec<Int96>,
    Vec<f32>,
    Vec<f64>,
    Vec<ByteArray>,
    Vec<FixedLenByteArray>,
);

pub struct Decoder {
    feed: Feed,
    reader: ColumnReader,
    buffers: Buffers,
    /// Whether 64-bit values are to be cut to 32.
    narrows: bool,
    narrowed: Vec<i32>,
}

fn retyped(column: &ColumnDescriptor, physical: Type) -> Result<types::TypePtr> {
    types::Type::primitive_type_builder(column.name(), physical).build().map(Arc::new)
}

impl Decoder {
    fn new(leaf: types::TypePtr, is_nullable: bool) -> Self {
        let (feed, path) = (Feed::default(), leaf.name().into());
        let column = Arc::new(ColumnDescriptor::new(leaf, is_nullable.into(), 0, path));
        let reader = get_column_reader(column, Box::new(feed.clone()));
        Self { reader, feed, buffers: Buffers::default(), narrows: false, narrowed: Vec::new() }
    }

    /// For pages that hold values in `encoding`.
    pub fn of_values(column: &ColumnDescriptor, encoding: Encoding) -> Result<Self> {
        // DuckDB's deltas of 32-bit integers may need 33 bits, which the crate takes only in 64-bit columns.
        let narrows = column.physical_type() == Type::INT32 && encoding == Encoding::DELTA_BINARY_PACKED;
        let leaf = if narrows { retyped(column, Type::INT64)? } else { column.self_type_ptr() };
        Ok(Self { narrows, ..Self::new(leaf, column.max_def_level() > 0) })
    }

    /// For the values of a dictionary page, which are laid out as in a plain page without nulls.
    pub fn of_dictionary(column: &ColumnDescriptor, page: &Page) -> Self {
        let decoder = Self::new(column.self_type_ptr(), false);
        decoder.give(Page::DataPage {
            buf: page.buffer().clone(),
            num_values: page.num_values(),
            encoding: Encoding::PLAIN,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        });
        decoder
    }

    /// For the pages that refer to a dictionary of `length` values. It yields their indices.
    pub fn of_indices(column: &ColumnDescriptor, length: u32) -> Result<Self> {
        let decoder = Self::new(retyped(column, Type::INT32)?, column.max_def_level() > 0);
        let identity: Vec<[u8; 4]> = (0..length).map(u32::to_le_bytes).collect();
        decoder.give(Page::DictionaryPage {
            buf: identity.into_flattened().into(),
            num_values: length,
            encoding: Encoding::PLAIN,
            is_sorted: false,
        });
        Ok(decoder)
    }

    pub fn give(&self, page: Page) {
        lock(&self.feed.0).push_back(page);
    }

    /// The values of the next `rows` rows. If they are fewer than the rows, `levels` is 0 at each null.
    pub fn read(&mut self, rows: usize, levels: &mut Vec<i16>) -> Result<Stored<'_>> {
        levels.clear();
        macro_rules! read {
            ($($reader:ident $buffer:tt $stored:ident),*) => {
                match &mut self.reader {$(
                    ColumnReader::$reader(reader) => {
                        let values = &mut self.buffers.$buffer;
                        values.clear();
                        (reader.read_records(rows, Some(levels), None, values)?.0, Stored::$stored(values))
                    }
                )*}
            };
        }
        let (found, stored) = read!(
            BoolColumnReader 0 Bool, Int32ColumnReader 1 Int32, Int64ColumnReader 2 Int64,
            Int96ColumnReader 3 Int96, FloatColumnReader 4 Float, DoubleColumnReader 5 Double,
            ByteArrayColumnReader 6 Bytes, FixedLenByteArrayColumnReader 7 Fixed
        );
        match stored {
            _ if found < rows => Err(ParquetError::EOF("a page ends early".into())),
            Stored::Int64(wide) if self.narrows => {
                self.narrowed.clear();
                self.narrowed.extend(wide.iter().map(|&value| value as i32));
                Ok(Stored::Int32(&self.narrowed))
            }
            stored => Ok(stored),
        }
    }
}
