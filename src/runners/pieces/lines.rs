//! Whole files as an engine's own line reader hands them over, put together again.

use super::{Feed, Piece};
use anyhow::{Context, Result, bail};
use base64::prelude::{BASE64_STANDARD, Engine};
use bstr::ByteSlice;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::io::{self, BufRead, Cursor, Read};

/// A file that some mapper will get by lines.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct LinedFile {
    /// What the engine calls it.
    pub address: String,
    pub piece: Piece,
}

pub struct Lines<R> {
    input: R,
    files: HashMap<Vec<u8>, Piece>,
    /// The one file that all lines are from. Otherwise each line is an address, a tab and base64.
    only_address: Option<Vec<u8>>,
    /// A line that has been read and not yet used, without its end.
    ahead: Option<Vec<u8>>,
    /// The address and the length of the file being read.
    current: Option<(Vec<u8>, u64)>,
    bytes: Cursor<Vec<u8>>,
    offset: u64,
    lines: u64,
}

impl<R: BufRead> Lines<R> {
    pub fn new(input: R, files: &[LinedFile], only_address: Option<String>) -> Self {
        Self {
            input,
            files: files
                .iter()
                .map(|file| (file.address.clone().into(), file.piece.clone()))
                .collect(),
            only_address: only_address.map(String::into_bytes),
            ahead: None,
            current: None,
            bytes: Cursor::default(),
            offset: 0,
            lines: 0,
        }
    }

    /// The address and the content of the next line.
    fn peek(&mut self) -> io::Result<Option<(&[u8], &[u8])>> {
        if self.ahead.is_none() {
            let mut line = Vec::new();
            self.input.read_until(b'\n', &mut line)?;
            self.ahead = line.pop().map(|_| line);
        }
        Ok(self.ahead.as_deref().map(|line| match &self.only_address {
            Some(address) => (&address[..], line),
            None => line.rsplit_once_str(b"\t").unwrap_or((line, b"")),
        }))
    }

    /// Makes the next line of the current file, if it has one, the bytes to hand out.
    fn refill(&mut self) -> io::Result<()> {
        let Some((current, file_length)) = self.current.take() else {
            return Ok(());
        };
        let mut bytes = std::mem::take(self.bytes.get_mut());
        bytes.clear();
        bytes.extend((self.lines > 0).then_some(b'\n'));
        let lacks_one_byte = self.offset + 1 == file_length;
        let is_plain = self.only_address.is_some();
        match self.peek()?.filter(|(address, _)| *address == current) {
            Some((_, content)) => {
                match is_plain {
                    true => bytes.extend_from_slice(content),
                    false => BASE64_STANDARD
                        .decode_vec(content, &mut bytes)
                        .map_err(io::Error::other)?,
                }
                self.ahead = None;
                self.current = Some((current, file_length));
                self.lines += 1;
            }
            // Lines do not show whether the last had its end, which a binary format has to know.
            None if lacks_one_byte => {}
            None => bytes.clear(),
        }
        self.bytes = Cursor::new(bytes);
        Ok(())
    }

    /// A JVM in an ASCII locale turns other characters in a task's environment into `?`.
    fn find(&self, address: &[u8]) -> Result<&Piece> {
        let plain = |text: &[u8]| {
            Vec::from_iter(
                text.iter()
                    .copied()
                    .filter(|it| it.is_ascii() && *it != b'?'),
            )
        };
        if let Some(piece) = self.files.get(address) {
            return Ok(piece);
        }
        let alike = self
            .files
            .iter()
            .filter(|(known, _)| plain(known) == plain(address));
        match alike.collect::<Vec<_>>()[..] {
            [(_, piece)] => Ok(piece),
            _ => bail!(
                "the engine read {}, which was not among the input's files",
                address.as_bstr()
            ),
        }
    }
}

impl<R: BufRead> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.is_some() && self.bytes.fill_buf()?.is_empty() {
            self.refill()?;
        }
        self.bytes
            .read(buffer)
            .inspect(|&length| self.offset += length as u64)
    }
}

impl<R: BufRead + Send> Feed for Lines<R> {
    fn next_piece(&mut self) -> Result<Option<Piece>> {
        io::copy(self, &mut io::sink())?;
        let Some((address, _)) = self.peek().context("cannot read stdin")? else {
            return Ok(None);
        };
        let address = address.to_vec();
        let piece = self.find(&address)?.clone();
        self.current = Some((address, piece.file_length));
        self.offset = 0;
        self.lines = 0;
        Ok(Some(piece))
    }

    fn offset(&mut self) -> io::Result<u64> {
        Ok(self.offset)
    }
}
