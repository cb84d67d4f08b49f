//! One column of one row group, read a few thousand cells at a time.

use super::convert::{Converter, Flaws, Target};
use super::direct::{IndexPage, TextPage};
use super::file::OpenFile;
use super::pages::Decoder;
use super::stored::Stored;
use crate::layers::input::Cell;
use crate::layers::input::batch::{Cells, NO_DECIMAL, NO_WHOLE, Span};
use parquet::basic::{Encoding, Type};
use parquet::column::page::{Page, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;

pub struct Chunk {
    column: ColumnDescPtr,
    pages: Box<dyn PageReader>,
    page: Option<OpenPage>,
    dictionary: Option<Dictionary>,
    left_in_page: usize,
    levels: Vec<i16>,
}

struct Dictionary {
    cells: Cells,
    flaws: Flaws,
    length: usize,
}

enum OpenPage {
    Indices(IndexPage),
    Texts(TextPage),
    Values(Box<Decoder>),
}

impl OpenPage {
    fn convert(
        &mut self,
        rows: usize,
        levels: &mut Vec<i16>,
        dictionary: Option<&Dictionary>,
        converter: &mut Converter,
        to: &mut Target,
    ) -> Result<()> {
        match self {
            Self::Indices(page) => {
                let dictionary = dictionary.ok_or_else(|| damaged("a column lacks its dictionary"))?;
                dictionary.look_up(page.read(rows, levels).ok_or_else(cut_short)?, to)?;
            }
            Self::Texts(page) => {
                converter.convert(Stored::Texts(page.read(rows, levels).ok_or_else(cut_short)?), to);
            }
            Self::Values(decoder) => converter.convert(decoder.read(rows, levels)?, to),
        }
        Ok(())
    }
}

fn cut_short() -> ParquetError {
    ParquetError::EOF("a page ends early".into())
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
            page: None,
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
            let page = self.page.as_mut().ok_or_else(cut_short)?;
            page.convert(count, &mut self.levels, self.dictionary.as_ref(), converter, to)?;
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
        let is_text = self.column.physical_type() == Type::BYTE_ARRAY;
        if page.is_dictionary_page() {
            if length > page.buffer().len() * 8 {
                return Err(damaged("a dictionary is shorter than it claims"));
            }
            let (mut cells, mut flaws) = Default::default();
            let mut entries =
                Target { kind: to.kind, cells: &mut cells, text, is_owned: false, flaws: &mut flaws };
            let mut page = match is_text {
                true => OpenPage::Texts(TextPage::new(&page, false).ok_or_else(cut_short)?),
                false => OpenPage::Values(Decoder::of_dictionary(&self.column, &page).into()),
            };
            while entries.len() < length {
                let count = (length - entries.len()).min(4096);
                page.convert(count, &mut self.levels, None, converter, &mut entries)?;
            }
            self.dictionary = Some(Dictionary { cells, flaws, length });
        } else if length > 0 {
            let is_nullable = self.column.max_def_level() > 0;
            self.left_in_page = length;
            self.page = match page.encoding() {
                Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY => {
                    IndexPage::new(&page, is_nullable).map(OpenPage::Indices)
                }
                Encoding::PLAIN if is_text => TextPage::new(&page, is_nullable).map(OpenPage::Texts),
                _ => Some(OpenPage::Values(Decoder::of_values(&self.column, page)?.into())),
            };
        }
        Ok(())
    }
}

impl Dictionary {
    fn look_up(&self, indices: &[u32], to: &mut Target) -> Result<()> {
        #[inline(never)]
        fn gather<T: Copy>(entries: &[T], indices: &[u32], out: &mut Vec<T>) {
            if !entries.is_empty() {
                out.extend(indices.iter().map(|&index| entries[index as usize]));
            }
        }
        let length = self.length as u32;
        if indices.iter().fold(false, |is_outside, &index| is_outside | (index >= length)) {
            return Err(damaged("an index lies outside its dictionary"));
        }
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
