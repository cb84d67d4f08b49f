//! Pieces as the input formats in scripts/connector hand them over: a heading, blocks, a closing line.

use super::{Cut, Feed, Part, Piece};
use crate::layers::input::Context;
use anyhow::{Context as _, Result, bail};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::io::{self, BufRead, Cursor, Read};

/// Heads a piece that the client planned, which follows as JSON.
pub const PLANNED: &str = "#millrace-piece\t";
/// Heads a split that Hadoop made for a job typed by hand.
pub const BY_HAND: &str = "#millrace-split\t";
const CLOSING: &str = "#millrace-done";

pub struct Blocks<R> {
    input: R,
    /// The current block, and where in its file it lies.
    block: Cursor<Vec<u8>>,
    block_offset: u64,
    is_within_piece: bool,
}

impl<R: BufRead> Blocks<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            block: Cursor::default(),
            block_offset: 0,
            is_within_piece: false,
        }
    }

    fn line(&mut self) -> io::Result<String> {
        /// A heading holds a header's names, and little else.
        const LONGEST: u64 = 64 << 20;
        let mut line = String::new();
        (&mut self.input).take(LONGEST).read_line(&mut line)?;
        line.pop();
        Ok(line)
    }

    /// Takes the next block if the current one is used up and the piece has another.
    fn refill(&mut self) -> io::Result<()> {
        while self.is_within_piece && self.block.fill_buf()?.is_empty() {
            let line = self.line()?;
            match line.split('\t').collect::<Vec<_>>()[..] {
                [CLOSING] => self.is_within_piece = false,
                [
                    kind @ ("#millrace-bytes" | "#millrace-base64"),
                    offset,
                    length,
                ] => {
                    self.block_offset = offset.parse().map_err(|_| broken())?;
                    self.take_block(
                        length.parse().map_err(|_| broken())?,
                        kind == "#millrace-base64",
                    )?;
                }
                _ => return Err(broken()),
            }
        }
        Ok(())
    }

    fn take_block(&mut self, length: u32, is_base64: bool) -> io::Result<()> {
        let mut bytes = std::mem::take(self.block.get_mut());
        // The engine ends each record with a line feed.
        bytes.resize(length as usize + 1, 0);
        self.input.read_exact(&mut bytes).map_err(|_| broken())?;
        if bytes.pop() != Some(b'\n') {
            return Err(broken());
        }
        if is_base64 {
            bytes = BASE64_STANDARD.decode(&bytes).map_err(|_| broken())?;
        }
        self.block = Cursor::new(bytes);
        Ok(())
    }
}

fn broken() -> io::Error {
    io::Error::other("the blocks from the input format are cut short or changed")
}

impl<R: BufRead> Read for Blocks<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.refill()?;
        self.block.read(buffer)
    }
}

impl<R: BufRead + Send> Feed for Blocks<R> {
    fn next_piece(&mut self) -> Result<Option<Piece>> {
        io::copy(self, &mut io::sink())?;
        let heading = self.line()?;
        self.is_within_piece = !heading.is_empty();
        if let Some(piece) = heading.strip_prefix(PLANNED) {
            return Ok(Some(serde_json::from_slice(piece.as_bytes())?));
        }
        match heading.strip_prefix(BY_HAND) {
            Some(split) => piece_by_hand(split).map(Some).with_context(broken),
            None if heading.is_empty() => Ok(None),
            None => bail!(broken()),
        }
    }

    fn offset(&mut self) -> io::Result<u64> {
        self.refill()?;
        Ok(self.block_offset + self.block.position())
    }
}

fn piece_by_hand(heading: &str) -> Option<Piece> {
    let mut fields = heading.splitn(6, '\t');
    let mut number = || fields.next()?.parse().ok();
    let cut = Cut {
        head: number()?,
        from: number()?,
        start: number()?,
        end: number()?,
    };
    let file_length = number()?;
    let part = if cut.start == 0 && cut.end == file_length {
        Part::Whole
    } else {
        Part::Text(cut)
    };
    let piece = Piece {
        number: 0,
        name: fields.next()?.into(),
        file_length,
        part,
        context: Context::default(),
    };
    (cut.from <= cut.start).then_some(piece)
}
