//! Reads one byte range of a bzip2 file by itself.
//!
//! A file is one or more streams. A stream is a header, blocks, and an end with a checksum. Each
//! block and each end begins with a 48-bit mark, at any bit. A block belongs to the range in which
//! the mark after it is complete, so it has one owner, and no range needs bytes past its end.
//!
//! A mark can also occur inside a block by chance. That, like any other doubt, is an error without
//! an OS code, and says nothing certain about the file: reading it whole may still succeed.

mod scanner;

use bzip2::bufread::BzDecoder;
use scanner::{Scanner, Segment};
use std::io::{self, Cursor, Read};

const LEAD_IN_TEXT: usize = 4 << 20;

/// The text of the blocks that one range owns.
pub(crate) struct Bzip2Blocks<R: Read> {
    scanner: Scanner<R>,
    ends_file: bool,
    current: Option<Block>,
}

impl<R: Read> Bzip2Blocks<R> {
    /// `raw` runs from `lead_in_length` bytes before the range to the range's end. `begins_file`
    /// and `ends_file` say whether those are the ends of the file.
    ///
    /// Also returns the last 4 MB of the text of the whole blocks that end in the lead-in.
    pub fn open(
        raw: R,
        lead_in_length: u64,
        begins_file: bool,
        ends_file: bool,
    ) -> io::Result<(Vec<u8>, Self)> {
        let mut scanner = Scanner::new(raw, begins_file);
        let mut streams = Vec::new();
        while let Some(segment) = scanner.next_segment(lead_in_length)? {
            if let Segment::Block(stream) = segment {
                streams.push(stream);
            }
        }
        if scanner.position < lead_in_length {
            return Err(doubt("the data ends before the range begins"));
        }
        let blocks = Self {
            scanner,
            ends_file,
            current: None,
        };
        Ok((last_text(streams)?, blocks))
    }

    fn next_block(&mut self) -> io::Result<Option<Block>> {
        while let Some(segment) = self.scanner.next_segment(u64::MAX)? {
            match segment {
                Segment::Block(stream) => return Ok(Some(Block::new(stream))),
                Segment::Framing => {}
                Segment::Unknown => return Err(doubt("a block may begin before the lead-in")),
            }
        }
        if self.ends_file {
            self.scanner.check_file_end()?;
        }
        Ok(None)
    }
}

impl<R: Read> Read for Bzip2Blocks<R> {
    fn read(&mut self, text: &mut [u8]) -> io::Result<usize> {
        if text.is_empty() {
            return Ok(0);
        }
        loop {
            if let Some(block) = &mut self.current {
                match block.read(text)? {
                    0 => self.current = None,
                    length => return Ok(length),
                }
            }
            let Some(block) = self.next_block()? else {
                return Ok(0);
            };
            self.current = Some(block);
        }
    }
}

fn doubt(reason: &str) -> io::Error {
    io::Error::new(
        io::ErrorKind::InvalidData,
        format!("cannot read a part of the bzip2 data: {reason}"),
    )
}

/// The end of the text of `streams`. They are decoded last first, until there is enough.
fn last_text(mut streams: Vec<Vec<u8>>) -> io::Result<Vec<u8>> {
    let mut parts = Vec::new();
    let mut wanted = LEAD_IN_TEXT;
    while wanted > 0
        && let Some(stream) = streams.pop()
    {
        let mut block = Block::new(stream);
        let mut text = Vec::new();
        // A block of long runs holds up to 46 MB, so the excess is dropped on the way.
        while block
            .by_ref()
            .take(LEAD_IN_TEXT as u64)
            .read_to_end(&mut text)?
            > 0
        {
            text.drain(..text.len().saturating_sub(wanted));
        }
        wanted -= text.len();
        parts.push(text);
    }
    parts.reverse();
    Ok(parts.concat())
}

/// The text of one block. Its checksum is checked at its end.
struct Block(BzDecoder<Cursor<Vec<u8>>>);

impl Block {
    fn new(stream: Vec<u8>) -> Self {
        Self(BzDecoder::new(Cursor::new(stream)))
    }
}

impl Read for Block {
    fn read(&mut self, text: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(text)
            .map_err(|_| doubt("a block does not decode"))
    }
}

#[cfg(test)]
mod tests;
