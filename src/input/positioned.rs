//! Files that are read by offset, whether they lie here or on a cluster.

use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;

pub trait ReadAt: Send + Sync {
    fn length(&self) -> u64;

    /// May read less than `buffer` holds, but nothing only at the end.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;

    /// The file, if it lies on this machine.
    fn local(&self) -> Option<&File> {
        None
    }
}

pub struct LocalFile {
    pub file: File,
    pub length: u64,
}

impl LocalFile {
    pub fn open(path: &Path) -> Result<Arc<Self>> {
        let file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
        Ok(Arc::new(Self {
            length: file.metadata()?.len(),
            file,
        }))
    }
}

impl ReadAt for LocalFile {
    fn length(&self) -> u64 {
        self.length
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self.file.read_at(buffer, offset)
    }

    fn local(&self) -> Option<&File> {
        Some(&self.file)
    }
}

/// A reader with a position of its own.
pub struct Onwards {
    file: Arc<dyn ReadAt>,
    position: u64,
}

impl Onwards {
    pub fn new(file: Arc<dyn ReadAt>, position: u64) -> Self {
        Self { file, position }
    }
}

impl Read for Onwards {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read_at(buffer, self.position)?;
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for Onwards {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(distance) => self.file.length().checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
