//! Finds the marks in bzip2 data, and wraps each block as a stream that can be decoded by itself.

use super::doubt;
use std::io::{self, BufReader, Bytes, Read};

const BLOCK_MARK: u64 = 0x3141_5926_5359;
const END_MARK: u64 = 0x1772_4538_5090;
const MARK_BITS: usize = 48;
/// A checksum follows either mark.
const CHECKSUM_BITS: usize = 32;
/// The header that allows the largest blocks.
const HEADER: &[u8] = b"BZh9";
/// 900,000 symbols of 20 bits each, and room for the code tables.
pub const LONGEST_BLOCK: usize = 2_400_000;

/// What lies before a mark, back to the mark before it.
pub enum Segment {
    /// Wrapped as a stream of its own.
    Block(Vec<u8>),
    /// A stream's header, after the end of any stream before it.
    Framing,
    /// Its start was not seen.
    Unknown,
}

/// What a segment begins with.
#[derive(Clone, Copy, PartialEq)]
enum Opening {
    Unknown,
    File,
    Block,
    StreamEnd,
}

/// Cuts compressed bytes at their marks.
pub struct Scanner<R> {
    raw: Bytes<BufReader<R>>,
    /// How many bytes have been read.
    pub position: u64,
    /// The latest 64 bits.
    window: u64,
    /// The present segment so far. It begins at bit `first_bit` of the first byte.
    held: Vec<u8>,
    first_bit: usize,
    opening: Opening,
    /// What the present stream's checksum must be by now, if its header was seen.
    stream_checksum: Option<u32>,
}

impl<R: Read> Scanner<R> {
    pub fn new(raw: R, begins_file: bool) -> Self {
        Self {
            raw: BufReader::with_capacity(64 << 10, raw).bytes(),
            position: 0,
            // Both marks begin with a 0, so none is found in bits that were never read.
            window: u64::MAX,
            held: Vec::new(),
            first_bit: 0,
            opening: if begins_file {
                Opening::File
            } else {
                Opening::Unknown
            },
            stream_checksum: None,
        }
    }

    /// The segment before the next mark, if that mark is complete within the first `limit` bytes.
    pub fn next_segment(&mut self, limit: u64) -> io::Result<Option<Segment>> {
        while self.position < limit
            && let Some(byte) = self.raw.next().transpose()?
        {
            self.position += 1;
            self.window = self.window << 8 | u64::from(byte);
            self.held.push(byte);
            if let Some((opening, bits_after)) = latest_mark(self.window) {
                let mark = 8 * self.held.len() - bits_after - MARK_BITS;
                let segment = self.segment_before(mark)?;
                self.held.drain(..mark / 8);
                self.first_bit = mark % 8;
                self.opening = opening;
                return Ok(Some(segment));
            }
            if self.held.len() > LONGEST_BLOCK {
                return Err(doubt("there is no mark for longer than any block"));
            }
        }
        Ok(None)
    }

    /// `end` counts the bits of `held`.
    fn segment_before(&mut self, end: usize) -> io::Result<Segment> {
        let header_start = match self.opening {
            Opening::Unknown => return Ok(Segment::Unknown),
            Opening::Block => return self.block_before(end).map(Segment::Block),
            Opening::File => 0,
            Opening::StreamEnd => self.stream_end()?,
        };
        let header = self.held.get(header_start..end / 8);
        if !end.is_multiple_of(8) || !matches!(header, Some([b'B', b'Z', b'h', b'1'..=b'9'])) {
            return Err(doubt("a stream does not begin with a header"));
        }
        self.stream_checksum = Some(0);
        Ok(Segment::Framing)
    }

    /// The held block, moved to a byte boundary, between a header and a stream's end.
    fn block_before(&mut self, end: usize) -> io::Result<Vec<u8>> {
        let bits = end - self.first_bit;
        if bits < MARK_BITS + CHECKSUM_BITS {
            return Err(doubt("a block is cut short"));
        }
        let checksum = self.stored_checksum();
        self.stream_checksum = self
            .stream_checksum
            .map(|so_far| so_far.rotate_left(1) ^ checksum);
        let mut stream = HEADER.to_vec();
        stream.extend((0..bits / 8).map(|index| self.byte(index)));
        // The checksum of a stream of one block is that of the block.
        let spare_bits = bits % 8;
        let spare = u128::from(self.byte(bits / 8)) >> (8 - spare_bits);
        let tail =
            (spare << MARK_BITS | u128::from(END_MARK)) << CHECKSUM_BITS | u128::from(checksum);
        let tail_bits = spare_bits + MARK_BITS + CHECKSUM_BITS;
        stream.extend(&(tail << (128 - tail_bits)).to_be_bytes()[..tail_bits.div_ceil(8)]);
        Ok(stream)
    }

    /// Checks the held end of a stream, and returns its length in bytes, padding included.
    fn stream_end(&self) -> io::Result<usize> {
        let length = (self.first_bit + MARK_BITS + CHECKSUM_BITS).div_ceil(8);
        if self.held.len() < length {
            return Err(doubt("a stream's end is cut short"));
        }
        if self
            .stream_checksum
            .is_some_and(|expected| expected != self.stored_checksum())
        {
            return Err(doubt("a stream's checksum is not that of its blocks"));
        }
        Ok(length)
    }

    pub fn check_file_end(&self) -> io::Result<()> {
        if self.opening != Opening::StreamEnd || self.stream_end()? != self.held.len() {
            return Err(doubt("the file does not end with a stream's end"));
        }
        Ok(())
    }

    /// The checksum after the segment's mark.
    fn stored_checksum(&self) -> u32 {
        u32::from_be_bytes(std::array::from_fn(|index| {
            self.byte(MARK_BITS / 8 + index)
        }))
    }

    /// A byte of the segment, counted from its first bit.
    fn byte(&self, index: usize) -> u8 {
        let next = self.held.get(index + 1).copied().unwrap_or(0);
        (u16::from_be_bytes([self.held[index], next]) >> (8 - self.first_bit)) as u8
    }
}

/// The mark that ends in the last byte of `window`, and how many bits follow it.
#[inline]
fn latest_mark(window: u64) -> Option<(Opening, usize)> {
    (0..8).find_map(
        |bits_after| match window >> bits_after & ((1 << MARK_BITS) - 1) {
            BLOCK_MARK => Some((Opening::Block, bits_after)),
            END_MARK => Some((Opening::StreamEnd, bits_after)),
            _ => None,
        },
    )
}
