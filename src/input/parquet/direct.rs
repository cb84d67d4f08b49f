//! The two kinds of page that are read without the crate's decoders: dictionary indices, and plain texts.
//!
//! With the indices, each distinct value is converted only once. Texts are borrowed from their page,
//! where the crate would count a reference for each.

use super::runs::Runs;
use super::stored::Texts;
use bytes::Bytes;
use parquet::basic::Encoding;
use parquet::column::page::Page;

/// Which rows of a page have a value.
struct Presence(Option<Runs>);

impl Presence {
    /// Also gives the bytes of the page's values.
    fn of(page: &Page, is_nullable: bool) -> Option<(Self, Bytes)> {
        let bytes = page.buffer();
        let levels = |range: std::ops::Range<usize>| Runs::new(bytes.slice_ref(bytes.get(range)?), 1);
        let (runs, end) = match *page {
            Page::DataPageV2 { rep_levels_byte_len, def_levels_byte_len, .. } => {
                let start = rep_levels_byte_len as usize;
                let end = start.checked_add(def_levels_byte_len as usize)?;
                (Some(levels(start..end)?), end)
            }
            Page::DataPage { def_level_encoding: Encoding::RLE, .. } if is_nullable => {
                let end = (u32::from_le_bytes(*bytes.first_chunk()?) as usize).checked_add(4)?;
                (Some(levels(4..end)?), end)
            }
            #[allow(deprecated)]
            Page::DataPage { def_level_encoding: Encoding::BIT_PACKED, num_values, .. } if is_nullable => {
                let end = (num_values as usize).div_ceil(8);
                (Some(levels(0..end)?.all_packed()), end)
            }
            Page::DataPage { .. } if is_nullable => return None,
            _ => (None, 0),
        };
        Some((Self(runs.filter(|_| is_nullable)), bytes.slice(end..)))
    }

    /// How many of the next `rows` have a value. If not all, `levels` is 1 at each that has.
    fn read(&mut self, rows: usize, levels: &mut Vec<i16>) -> Option<usize> {
        let Some(runs) = &mut self.0 else { return Some(rows) };
        let read = runs.read(rows)?;
        let present = read.iter().map(|&level| u32::from(level == 1)).sum::<u32>() as usize;
        if present < rows {
            levels.clear();
            levels.extend(read.iter().map(|&level| i16::from(level == 1)));
        }
        Some(present)
    }
}

/// A page of places in the dictionary. Its functions give `None` if it is damaged.
pub struct IndexPage {
    presence: Presence,
    indices: Runs,
}

impl IndexPage {
    pub fn new(page: &Page, is_nullable: bool) -> Option<Self> {
        let (presence, values) = Presence::of(page, is_nullable)?;
        // A page of nulls may have no bytes for values at all.
        let width = values.first().map_or(0, |&width| width.into());
        Some(Self { presence, indices: Runs::new(values.slice(values.len().min(1)..), width)? })
    }

    pub fn read(&mut self, rows: usize, levels: &mut Vec<i16>) -> Option<&[u32]> {
        self.indices.read(self.presence.read(rows, levels)?)
    }
}

/// A page of texts, each after its length. Its functions give `None` if it is damaged.
pub struct TextPage {
    presence: Presence,
    bytes: Bytes,
    at: usize,
}

impl TextPage {
    pub fn new(page: &Page, is_nullable: bool) -> Option<Self> {
        Presence::of(page, is_nullable).map(|(presence, bytes)| Self { presence, bytes, at: 0 })
    }

    pub fn read(&mut self, rows: usize, levels: &mut Vec<i16>) -> Option<Texts<'_>> {
        let unread = &self.bytes[self.at..];
        let mut rest = Texts(unread);
        (0..self.presence.read(rows, levels)?).try_for_each(|_| rest.next().map(drop))?;
        let length = unread.len() - rest.0.len();
        self.at += length;
        Some(Texts(&unread[..length]))
    }
}
