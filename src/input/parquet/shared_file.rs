//! A Parquet file's bytes, which threads read at once. The crate's own reader of `File` shares one position.

use crate::layers::input::positioned::{Onwards, ReadAt};
use crate::layers::memory::Mapping;
use bytes::Bytes;
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, Length};
use rustix::buffer::spare_capacity;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A larger page of a local file is mapped, so that it need not be in memory all at once.
const LARGEST_COPIED: usize = 2 << 20;

pub struct SharedFile {
    bytes: Arc<dyn ReadAt>,
    mapping: OnceLock<Option<Arc<Mapping>>>,
}

impl SharedFile {
    pub fn new(bytes: Arc<dyn ReadAt>) -> Self {
        Self {
            bytes,
            mapping: OnceLock::new(),
        }
    }

    /// Says that a part of a page will not be read again.
    pub fn release(&self, part: &[u8]) {
        if let Some(Some(mapping)) = self.mapping.get() {
            mapping.release(part);
        }
    }

    /// Fails if the pages so far may not have been the file's.
    pub fn check(&self) -> io::Result<()> {
        self.mapping
            .get()
            .and_then(Option::as_ref)
            .map_or(Ok(()), |mapping| mapping.check())
    }

    fn mapped(&self, file: &File, place: Range<usize>) -> Option<Bytes> {
        let mapping = self
            .mapping
            .get_or_init(|| Mapping::of(file).map(Arc::new))
            .clone()?;
        let is_within = place.end <= Mapping::as_ref(&mapping).len();
        is_within.then(|| Bytes::from_owner(MappedPage { mapping, place }))
    }
}

struct MappedPage {
    mapping: Arc<Mapping>,
    place: Range<usize>,
}

impl AsRef<[u8]> for MappedPage {
    fn as_ref(&self) -> &[u8] {
        &Mapping::as_ref(&self.mapping)[self.place.clone()]
    }
}

impl Drop for MappedPage {
    fn drop(&mut self) {
        self.mapping.release(self.as_ref());
    }
}

impl Length for SharedFile {
    fn len(&self) -> u64 {
        self.bytes.length()
    }
}

impl ChunkReader for SharedFile {
    type T = BufReader<Onwards>;

    fn get_read(&self, position: u64) -> Result<Self::T> {
        // Only page headers are read this way, and they are short.
        Ok(BufReader::with_capacity(
            512,
            Onwards::new(self.bytes.clone(), position),
        ))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(ParquetError::EOF(
                "a page lies past the end of the file".into(),
            ));
        }
        let local = self.bytes.local();
        if let Some(file) = local.filter(|_| length > LARGEST_COPIED)
            && let Some(bytes) = self.mapped(file, start as usize..start as usize + length)
        {
            return Ok(bytes);
        }
        let mut bytes = Vec::with_capacity(length);
        if let Some(file) = local {
            // This spares filling the buffer with zeros first. What it leaves, or fails at, is tried below.
            let _ = rustix::io::pread(file, spare_capacity(&mut bytes), start);
        }
        let done = bytes.len().min(length);
        bytes.resize(length, 0);
        Onwards::new(self.bytes.clone(), start + done as u64).read_exact(&mut bytes[done..])?;
        Ok(bytes.into())
    }
}
