//! The files that Hadoop's own codecs write: `.deflate` and `.snappy`.

use flate2::bufread::ZlibDecoder;
use std::io::{self, BufRead, BufReader, Cursor, Read};

/// zlib streams, one after another as `getmerge` leaves them.
pub struct Deflate<R>(Option<ZlibDecoder<BufReader<R>>>);

impl<R: Read> Deflate<R> {
    pub fn new(packed: R) -> Self {
        Self(Some(ZlibDecoder::new(BufReader::with_capacity(
            32 << 10,
            packed,
        ))))
    }
}

impl<R: Read> Read for Deflate<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(stream) = &mut self.0 {
            let length = stream.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_more = !stream.get_mut().fill_buf()?.is_empty();
            self.0 = self
                .0
                .take()
                .filter(|_| has_more)
                .map(|stream| ZlibDecoder::new(stream.into_inner()));
        }
        Ok(0)
    }
}

/// Blocks: each is its length, and then chunks of raw snappy, each after its own length.
pub struct Snappy<R> {
    packed: BufReader<R>,
    left_in_block: usize,
    chunk: Cursor<Vec<u8>>,
}

impl<R: Read> Snappy<R> {
    pub fn new(packed: R) -> Self {
        Self {
            packed: BufReader::new(packed),
            left_in_block: 0,
            chunk: Cursor::default(),
        }
    }

    fn length(&mut self) -> io::Result<usize> {
        let mut bytes = [0; 4];
        self.packed.read_exact(&mut bytes)?;
        Ok(u32::from_be_bytes(bytes) as usize)
    }

    fn next_chunk(&mut self) -> io::Result<Vec<u8>> {
        /// Hadoop's buffer is 256 KB unless a site has raised it.
        const LONGEST: usize = 64 << 20;
        let too_long = || io::Error::other("a chunk is longer than its block");
        let mut packed = vec![
            0;
            Some(self.length()?)
                .filter(|&length| length <= LONGEST)
                .ok_or_else(too_long)?
        ];
        self.packed.read_exact(&mut packed)?;
        let length = snap::raw::decompress_len(&packed)?;
        self.left_in_block = self
            .left_in_block
            .checked_sub(length)
            .filter(|_| length <= LONGEST)
            .ok_or_else(too_long)?;
        Ok(snap::raw::Decoder::new().decompress_vec(&packed)?)
    }
}

impl<R: Read> Read for Snappy<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.fill_buf()?.is_empty() {
            if self.left_in_block > 0 {
                self.chunk = Cursor::new(self.next_chunk()?);
            } else if self.packed.fill_buf()?.is_empty() {
                break;
            } else {
                self.left_in_block = self.length()?;
            }
        }
        self.chunk.read(buffer)
    }
}
