//! The crate's decoders, handed one page at a time, so that other pages can be read in other ways.

use super::page::cut_short;
use super::stored::Stored;
use bytes::Bytes;
use parquet::basic::{Encoding, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::data_type::{ByteArray, FixedLenByteArray, Int96};
use parquet::errors::Result;
use parquet::schema::types::{self, ColumnDescriptor};
use std::sync::Arc;

struct OnePage(Option<Page>);

impl Iterator for OnePage {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.0.take().map(Ok)
    }
}

impl PageReader for OnePage {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        self.next().transpose()
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        let describe = |page: &Page| PageMetadata {
            num_rows: None,
            num_levels: Some(page.num_values() as usize),
            is_dict: page.is_dictionary_page(),
        };
        Ok(self.0.as_ref().map(describe))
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
    reader: ColumnReader,
    buffers: Buffers,
    /// Whether 64-bit values are to be cut to 32.
    narrows: bool,
    narrowed: Vec<i32>,
}

fn retyped(column: &ColumnDescriptor, physical: Type) -> Result<types::TypePtr> {
    types::Type::primitive_type_builder(column.name(), physical)
        .build()
        .map(Arc::new)
}

impl Decoder {
    /// For `bytes` that hold `count` values, and no levels.
    pub fn new(
        column: &ColumnDescriptor,
        encoding: Encoding,
        bytes: Bytes,
        count: u32,
    ) -> Result<Self> {
        // DuckDB's deltas of 32-bit integers may need 33 bits, which the crate takes only in 64-bit columns.
        let narrows =
            column.physical_type() == Type::INT32 && encoding == Encoding::DELTA_BINARY_PACKED;
        let leaf = if narrows {
            retyped(column, Type::INT64)?
        } else {
            column.self_type_ptr()
        };
        let page = Page::DataPage {
            buf: bytes,
            num_values: count,
            encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        let without_nulls = Arc::new(ColumnDescriptor::new(leaf, 0, 0, column.name().into()));
        let reader = get_column_reader(without_nulls, Box::new(OnePage(Some(page))));
        Ok(Self {
            reader,
            buffers: Buffers::default(),
            narrows,
            narrowed: Vec::new(),
        })
    }

    /// The next `count` values.
    pub fn read(&mut self, count: usize) -> Result<Stored<'_>> {
        macro_rules! read {
            ($($reader:ident $buffer:tt $stored:ident),*) => {
                match &mut self.reader {$(
                    ColumnReader::$reader(reader) => {
                        let values = &mut self.buffers.$buffer;
                        values.clear();
                        (reader.read_records(count, None, None, values)?.0, Stored::$stored(values))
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
            _ if found < count => Err(cut_short()),
            Stored::Int64(wide) if self.narrows => {
                self.narrowed.clear();
                self.narrowed.extend(wide.iter().map(|&value| value as i32));
                Ok(Stored::Int32(&self.narrowed))
            }
            stored => Ok(stored),
        }
    }
}
