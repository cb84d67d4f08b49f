//! One column of one row group, read a few thousand cells at a time.

use super::convert::{Converter, Flaws, Target};
use super::file::OpenFile;
use super::pages::Decoder;
use super::stored::Stored;
use crate::layers::input::Cell;
use crate::layers::input::batch::{Cells, NO_DECIMAL, NO_WHOLE, Span};
use parquet::basic::Encoding;
use parquet::column::page::{Page, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;

pub struct Chunk {
    column: ColumnDescPtr,
    pages: Box<dyn PageReader>,
    /// The current page's decoder, unless it has indices.
    values: Option<Decoder>,
    dictionary: Option<Dictionary>,
    left_in_page: usize,
    levels: Vec<i16>,
}

struct Dictionary {
    cells: Cells,
    flaws: Flaws,
    indices: Decoder,
}

fn damaged(cause: &str) -> ParquetError {
    ParquetError::General(cause.into())
}

impl Chunk {
    pub fn new(file: &OpenFile, chunk: &ColumnChunkMetaData, rows: usize) -> Result<Self> {
        // The crate panics on these.
        if chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset()) < 0
            || chunk.compressed_size() < 0
        {
            return Err(damaged("a column has a negative offset or length"));
        }
        Ok(Self {
            column: chunk.column_descr_ptr(),
            pages: Box::new(SerializedPageReader::new(file.bytes.clone(), chunk, rows, None)?),
            values: None,
            dictionary: None,
            left_in_page: 0,
            levels: Vec::new(),
        })
    }

    /// Fills `to` up to `rows` cells. A dictionary's text goes to `shared_text`, once, and is borrowed.
    pub fn read(
        &mut self,
        rows: usize,
        converter: &mut Converter,
        to: &mut Target,
        shared_text: &mut Vec<u8>,
    ) -> Result<()> {
        while to.len() < rows {
            while self.left_in_page == 0 {
                let page =
                    self.pages.get_next_page()?.ok_or_else(|| damaged("a column has too few values"))?;
                self.accept(page, converter, to, shared_text)?;
            }
            let (start, count) = (to.len(), self.left_in_page.min(rows - to.len()));
            match (&mut self.values, &mut self.dictionary) {
                (Some(values), _) => converter.convert(values.read(count, &mut self.levels)?, to),
                (None, Some(dictionary)) => dictionary.look_up(count, &mut self.levels, to)?,
                (None, None) => return Err(damaged("a column lacks its dictionary")),
            }
            if to.len() < start + count {
                insert_nulls(start, &self.levels, converter.null(to.kind), to);
            }
            self.left_in_page -= count;
        }
        Ok(())
    }

    /// Checks that the row group's rows were all that the column had.
    pub fn finish(&mut self) -> Result<()> {
        let has_more = self.left_in_page > 0
            || self
                .pages
                .any(|page| !page.is_ok_and(|page| page.is_dictionary_page() || page.num_values() == 0));
        if has_more { Err(damaged("a column has too many values")) } else { Ok(()) }
    }

    fn accept(
        &mut self,
        page: Page,
        converter: &mut Converter,
        to: &Target,
        text: &mut Vec<u8>,
    ) -> Result<()> {
        let length = page.num_values() as usize;
        if page.is_dictionary_page() {
            if length > page.buffer().len() * 8 {
                return Err(damaged("a dictionary is shorter than it claims"));
            }
            let (mut cells, mut flaws) = Default::default();
            let mut entries =
                Target { kind: to.kind, cells: &mut cells, text, is_owned: false, flaws: &mut flaws };
            let mut decoder = Decoder::of_dictionary(&self.column, &page);
            while entries.len() < length {
                let count = (length - entries.len()).min(4096);
                converter.convert(decoder.read(count, &mut self.levels)?, &mut entries);
            }
            let indices = Decoder::of_indices(&self.column, page.num_values())?;
            self.dictionary = Some(Dictionary { cells, flaws, indices });
        } else if length > 0 {
            self.left_in_page = length;
            self.values = match page.encoding() {
                Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY => None,
                encoding => Some(Decoder::of_values(&self.column, encoding)?),
            };
            if let Some(decoder) = self.values.as_ref().or(self.dictionary.as_ref().map(|it| &it.indices)) {
                decoder.give(page);
            }
        }
        Ok(())
    }
}

impl Dictionary {
    fn look_up(&mut self, rows: usize, levels: &mut Vec<i16>, to: &mut Target) -> Result<()> {
        fn gather<T: Copy>(entries: &[T], indices: &[i32], out: &mut Vec<T>) {
            if !entries.is_empty() {
                out.extend(indices.iter().map(|&index| entries[index as usize]));
            }
        }
        let Stored::Int32(indices) = self.indices.read(rows, levels)? else {
            return Err(damaged("indices are not integers"));
        };
        if !self.flaws.faults.is_empty() {
            for (row, &index) in (to.len()..).zip(indices) {
                if let Ok(found) = self.flaws.faults.binary_search_by_key(&(index as usize), |fault| fault.0)
                {
                    to.flaws.faults.push((row, self.flaws.faults[found].1.clone()));
                }
            }
        }
        to.flaws.has_missing |= self.flaws.has_missing;
        gather(&self.cells.wholes, indices, &mut to.cells.wholes);
        gather(&self.cells.decimals, indices, &mut to.cells.decimals);
        gather(&self.cells.spans, indices, &mut to.cells.spans);
        Ok(())
    }
}

/// Moves the cells from `start` on to the rows whose level is 1, and puts `null` in the others.
fn insert_nulls(start: usize, levels: &[i16], null: Cell, to: &mut Target) {
    fn spread<T: Copy>(cells: &mut Vec<T>, start: usize, levels: &[i16], null: T) {
        let mut values = cells.split_off(start).into_iter();
        cells.extend(
            levels.iter().map(|&level| if level == 1 { values.next().unwrap_or(null) } else { null }),
        );
    }
    let rows: Vec<usize> =
        (start..).zip(levels).filter(|(_, level)| **level == 1).map(|(row, _)| row).collect();
    for (place, _) in to.flaws.faults.iter_mut().filter(|(place, _)| *place >= start) {
        *place = rows[*place - start];
    }
    to.flaws.has_missing |= null == Cell::Missing;
    match to.kind {
        _ if null != Cell::Missing => spread(&mut to.cells.spans, start, levels, Span::owned(&[], 0)),
        kind if kind.is_text() => spread(&mut to.cells.spans, start, levels, Span::MISSING),
        kind if kind.is_decimal() => spread(&mut to.cells.decimals, start, levels, NO_DECIMAL),
        _ => spread(&mut to.cells.wholes, start, levels, NO_WHOLE),
    }
}
