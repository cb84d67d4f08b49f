//! A page's bytes, read from front to back, whether or not they are still compressed.

use super::shared_file::SharedFile;
use super::snappy::{Snappy, decoded_length};
use bytes::{Buf, Bytes};
use std::sync::Arc;

/// Its functions give `None` if the page is damaged or ends early.
pub enum PageBytes {
    Whole(Bytes),
    Streamed(Box<Streamed>),
}

pub struct Streamed {
    snappy: Snappy,
    file: Arc<SharedFile>,
    /// How much of the compressed page has been let go of.
    released: usize,
}

impl PageBytes {
    /// Of a page of `file` that is compressed with Snappy.
    pub fn streamed(compressed: Bytes, file: &Arc<SharedFile>) -> Option<Self> {
        // A page of nulls may have no bytes for values at all.
        if compressed.is_empty() {
            return Some(Self::Whole(compressed));
        }
        let streamed = Streamed {
            snappy: Snappy::new(compressed)?,
            file: file.clone(),
            released: 0,
        };
        Some(Self::Streamed(streamed.into()))
    }

    /// The same, decoded at once.
    pub fn decoded(compressed: &[u8]) -> Option<Bytes> {
        decoded_length(compressed)?;
        snap::raw::Decoder::new()
            .decompress_vec(compressed)
            .ok()
            .map(Bytes::from)
    }

    /// At least `least` bytes, or else all that are left.
    pub fn ahead(&mut self, least: usize) -> Option<&[u8]> {
        if let Self::Streamed(streamed) = self
            && streamed.fill(least).is_none()
        {
            // The crate has the last word.
            let whole = Self::decoded(streamed.snappy.progress().0)?;
            *self = Self::Whole(whole.slice(streamed.snappy.consumed().min(whole.len())..));
        }
        Some(match self {
            Self::Whole(bytes) => bytes,
            Self::Streamed(streamed) => streamed.snappy.ahead(),
        })
    }

    /// Passes bytes that [`Self::ahead`] has given.
    pub fn consume(&mut self, length: usize) {
        match self {
            Self::Whole(bytes) => bytes.advance(length),
            Self::Streamed(streamed) => streamed.snappy.consume(length),
        }
    }

    pub fn take(&mut self, length: usize) -> Option<Bytes> {
        let taken = Bytes::copy_from_slice(self.ahead(length)?.get(..length)?);
        self.consume(length);
        Some(taken)
    }

    pub fn into_rest(mut self) -> Option<Bytes> {
        match self {
            Self::Whole(bytes) => Some(bytes),
            Self::Streamed(_) => self.ahead(usize::MAX).map(Bytes::copy_from_slice),
        }
    }

    /// Checks the bytes that nobody has asked for.
    pub fn finish(&mut self) -> Option<()> {
        while let length @ 1.. = self.ahead(1)?.len() {
            self.consume(length);
        }
        Some(())
    }
}

impl Streamed {
    fn fill(&mut self, least: usize) -> Option<()> {
        const RELEASE_STEP: usize = 2 << 20;
        self.snappy.fill(least)?;
        let (compressed, done) = self.snappy.progress();
        if done >= self.released + RELEASE_STEP {
            self.file.release(&compressed[..done]);
            self.released = done;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layers::input::positioned::LocalFile;

    #[test]
    fn a_copy_from_beyond_the_history_falls_back_to_the_whole_page() {
        const PARTS: usize = 8192;
        let mut noise = vec![0; PARTS * 32];
        fastrand::Rng::with_seed(25).fill(&mut noise);
        // The length, 262,148; literals of 32 bytes; and a copy of the first four.
        let mut compressed = vec![0x84, 0x80, 0x10];
        noise
            .chunks(32)
            .for_each(|literal| compressed.extend([&[31 << 2], literal].concat()));
        compressed.push(3 << 2 | 3);
        compressed.extend((noise.len() as u32).to_le_bytes());
        noise.extend_from_within(..4);

        let file = tempfile::NamedTempFile::new().unwrap();
        let file = Arc::new(SharedFile::new(LocalFile::open(file.path()).unwrap()));
        let mut page = PageBytes::streamed(compressed.into(), &file).unwrap();
        for expected in noise.chunks(1000) {
            assert_eq!(page.take(expected.len()).unwrap(), expected);
        }
        assert!(matches!(&page, PageBytes::Whole(rest) if rest.is_empty()));
    }
}
