//! One column of one row group, read a few thousand cells at a time.

use super::convert::{BadCells, CellWriter, Converter};
use super::file::OpenFile;
use super::page::{OpenPage, Portion, cut_short};
use super::shared_file::SharedFile;
use crate::layers::input::Cell;
use crate::layers::input::batch::{Cells, NO_DECIMAL, NO_WHOLE, Span};
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{Page, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;
use std::sync::Arc;

/// Values that are not handed on are read so many at a time.
const STEP: usize = 4096;

/// Without a chunk, the column's value comes from outside the file.
pub struct ColumnReader<'a> {
    pub stored: Option<&'a ColumnChunkMetaData>,
    pub chunk: Option<Chunk>,
    pub converter: Converter<'a>,
}

pub struct Chunk {
    column: ColumnDescPtr,
    pages: Box<dyn PageReader>,
    /// The file, if its pages come still compressed with Snappy.
    snappy_file: Option<Arc<SharedFile>>,
    has_only_indices: bool,
    page: Option<OpenPage>,
    dictionary: Option<Dictionary>,
    left_in_page: usize,
    levels: Vec<i16>,
}

struct Dictionary {
    cells: Cells,
    bad_cells: BadCells,
}

fn damaged(cause: &str) -> ParquetError {
    ParquetError::General(cause.into())
}

impl Chunk {
    pub fn new(file: &OpenFile, chunk: &ColumnChunkMetaData, rows: usize) -> Result<Self> {
        // The crate panics on these.
        if chunk
            .dictionary_page_offset()
            .unwrap_or(chunk.data_page_offset())
            < 0
            || chunk.compressed_size() < 0
        {
            return Err(damaged("a column has a negative offset or length"));
        }
        let snappy_file = (chunk.compression() == Compression::SNAPPY).then(|| file.bytes.clone());
        let left_to_crate = if snappy_file.is_some() {
            Compression::UNCOMPRESSED
        } else {
            chunk.compression()
        };
        let as_stored = chunk
            .clone()
            .into_builder()
            .set_compression(left_to_crate)
            .build()?;
        Ok(Self {
            column: chunk.column_descr_ptr(),
            pages: Box::new(SerializedPageReader::new(
                file.bytes.clone(),
                &as_stored,
                rows,
                None,
            )?),
            snappy_file,
            has_only_indices: has_only_indices(chunk),
            page: None,
            dictionary: None,
            left_in_page: 0,
            levels: Vec::new(),
        })
    }

    /// Reads the dictionary, if the column begins with one. Its text goes to `shared_text`, and is borrowed.
    pub fn begin(&mut self, converter: &mut Converter, shared_text: &mut Vec<u8>) -> Result<()> {
        if self.dictionary.is_none()
            && self
                .pages
                .peek_next_page()?
                .is_some_and(|page| page.is_dict)
        {
            self.next_page(converter, shared_text)?;
        }
        Ok(())
    }

    /// Whether every value is in a dictionary that has none missing or malformed.
    pub fn is_sound_by_dictionary(&self) -> bool {
        let is_sound = |Dictionary { bad_cells, .. }: &Dictionary| {
            !bad_cells.has_missing && bad_cells.faults.is_empty()
        };
        self.has_only_indices && self.dictionary.as_ref().is_some_and(is_sound)
    }

    /// Passes rows. A page that holds only such rows is not even fetched.
    pub fn skip(
        &mut self,
        mut rows: usize,
        converter: &mut Converter,
        shared_text: &mut Vec<u8>,
    ) -> Result<()> {
        while rows > 0 {
            if self.left_in_page > 0 {
                let count = rows.min(self.left_in_page).min(STEP);
                self.page
                    .as_mut()
                    .ok_or_else(cut_short)?
                    .skip(count, &mut self.levels)?;
                self.left_in_page -= count;
                rows -= count;
                continue;
            }
            match self
                .pages
                .peek_next_page()?
                .and_then(|page| page.num_levels)
            {
                Some(length) if length <= rows => {
                    self.pages.skip_next_page()?;
                    rows -= length;
                }
                _ => self.next_page(converter, shared_text)?,
            }
        }
        Ok(())
    }

    /// Fills `to` up to `rows` cells.
    pub fn read(
        &mut self,
        rows: usize,
        converter: &mut Converter,
        to: &mut CellWriter,
        shared_text: &mut Vec<u8>,
    ) -> Result<()> {
        while to.len() < rows {
            while self.left_in_page == 0 {
                self.next_page(converter, shared_text)?;
            }
            let start = to.len();
            let count = self.left_in_page.min(rows - start);
            let page = self.page.as_mut().ok_or_else(cut_short)?;
            let dictionary = self.dictionary.as_ref();
            page.read(count, &mut self.levels, &mut |portion| {
                convert(portion, dictionary, converter, to)
            })?;
            if to.len() < start + count {
                insert_nulls(start, &self.levels, converter.null(to.kind), to);
            }
            self.left_in_page -= count;
            if self.left_in_page == 0 {
                page.finish()?;
            }
        }
        Ok(())
    }

    /// Checks that the row group's rows were all that the column had.
    pub fn finish(&mut self) -> Result<()> {
        let has_more = self.left_in_page > 0
            || self.pages.any(|page| {
                !page.is_ok_and(|page| page.is_dictionary_page() || page.num_values() == 0)
            });
        if has_more {
            Err(damaged("a column has too many values"))
        } else {
            Ok(())
        }
    }

    fn next_page(&mut self, converter: &mut Converter, shared_text: &mut Vec<u8>) -> Result<()> {
        self.page = None;
        let page = self
            .pages
            .get_next_page()?
            .ok_or_else(|| damaged("a column has too few values"))?;
        if page.is_dictionary_page() {
            self.dictionary = Some(self.dictionary_in(&page, converter, shared_text)?);
        } else if page.num_values() > 0 {
            self.page = Some(OpenPage::new(
                &page,
                &self.column,
                self.snappy_file.as_ref(),
            )?);
            self.left_in_page = page.num_values() as usize;
        }
        Ok(())
    }

    fn dictionary_in(
        &mut self,
        page: &Page,
        converter: &mut Converter,
        text: &mut Vec<u8>,
    ) -> Result<Dictionary> {
        let length = page.num_values() as usize;
        let mut page = OpenPage::new(page, &self.column, self.snappy_file.as_ref())?;
        let mut cells = Cells::default();
        let mut bad_cells = BadCells::default();
        let mut entries = CellWriter {
            kind: converter.kind(),
            cells: &mut cells,
            text,
            is_owned: false,
            bad_cells: &mut bad_cells,
        };
        while entries.len() < length {
            let count = (length - entries.len()).min(STEP);
            page.read(count, &mut self.levels, &mut |portion| {
                convert(portion, None, converter, &mut entries)
            })?;
        }
        page.finish()?;
        Ok(Dictionary { cells, bad_cells })
    }
}

fn has_only_indices(chunk: &ColumnChunkMetaData) -> bool {
    let is_of_indices = |encoding| {
        matches!(
            encoding,
            Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY
        )
    };
    #[allow(deprecated)]
    let is_of_levels = |encoding| matches!(encoding, Encoding::RLE | Encoding::BIT_PACKED);
    match chunk.page_encoding_stats_mask() {
        Some(of_values) => of_values.encodings().all(is_of_indices),
        None => chunk
            .encodings()
            .all(|encoding| is_of_indices(encoding) || is_of_levels(encoding)),
    }
}

fn convert(
    portion: Portion,
    dictionary: Option<&Dictionary>,
    converter: &mut Converter,
    to: &mut CellWriter,
) -> Result<()> {
    let dictionary = || dictionary.ok_or_else(|| damaged("a column lacks its dictionary"));
    match portion {
        Portion::Stored(stored) => converter.convert(stored, to),
        Portion::Indices(indices) => dictionary()?.look_up(indices.iter().copied(), to)?,
        Portion::SameIndex { index, count } => {
            dictionary()?.look_up((0..count).map(|_| index), to)?
        }
    }
    Ok(())
}

impl Dictionary {
    fn look_up(
        &self,
        indices: impl Iterator<Item = u32> + Clone,
        to: &mut CellWriter,
    ) -> Result<()> {
        if !self.bad_cells.faults.is_empty() {
            for (row, index) in (to.len()..).zip(indices.clone()) {
                if let Ok(found) = self
                    .bad_cells
                    .faults
                    .binary_search_by_key(&(index as usize), |fault| fault.0)
                {
                    to.bad_cells
                        .faults
                        .push((row, self.bad_cells.faults[found].1.clone()));
                }
            }
        }
        to.bad_cells.has_missing |= self.bad_cells.has_missing;
        let are_within = match to.kind {
            kind if kind.is_text() => gather(&self.cells.spans, indices, &mut to.cells.spans),
            kind if kind.is_decimal() => {
                gather(&self.cells.decimals, indices, &mut to.cells.decimals)
            }
            _ => gather(&self.cells.wholes, indices, &mut to.cells.wholes),
        };
        if are_within {
            Ok(())
        } else {
            Err(damaged("an index lies outside its dictionary"))
        }
    }
}

/// Says whether all the indices were within the entries.
#[inline(never)]
fn gather<T: Copy>(
    entries: &[T],
    indices: impl Iterator<Item = u32> + Clone,
    out: &mut Vec<T>,
) -> bool {
    // Two loops without a branch are quicker than one with it.
    let length = u32::try_from(entries.len()).unwrap_or(u32::MAX);
    let is_any_outside = indices
        .clone()
        .fold(false, |found, index| found | (index >= length));
    if is_any_outside || entries.is_empty() {
        return !is_any_outside;
    }
    let last = entries.len() - 1;
    out.extend(indices.map(|index| entries[last.min(index as usize)]));
    true
}

/// Moves the cells from `start` on to the rows whose level is 1, and puts `null` in the others.
fn insert_nulls(start: usize, levels: &[i16], null: Cell, to: &mut CellWriter) {
    fn spread<T: Copy>(cells: &mut Vec<T>, start: usize, levels: &[i16], null: T) {
        let mut values = cells.split_off(start).into_iter();
        cells.extend(levels.iter().map(|&level| {
            if level == 1 {
                values.next().unwrap_or(null)
            } else {
                null
            }
        }));
    }
    let rows: Vec<usize> = (start..)
        .zip(levels)
        .filter(|(_, level)| **level == 1)
        .map(|(row, _)| row)
        .collect();
    for (place, _) in to
        .bad_cells
        .faults
        .iter_mut()
        .filter(|(place, _)| *place >= start)
    {
        *place = rows[*place - start];
    }
    to.bad_cells.has_missing |= null == Cell::Missing;
    match to.kind {
        _ if null != Cell::Missing => {
            spread(&mut to.cells.spans, start, levels, Span::owned(&[], 0))
        }
        kind if kind.is_text() => spread(&mut to.cells.spans, start, levels, Span::MISSING),
        kind if kind.is_decimal() => spread(&mut to.cells.decimals, start, levels, NO_DECIMAL),
        _ => spread(&mut to.cells.wholes, start, levels, NO_WHOLE),
    }
}
