//! A JSON array, or objects printed over several lines, as an object a line. The lines are checked later.

use std::io::{self, BufRead, BufReader, Cursor, Read};

pub struct ObjectLines<R> {
    document: BufReader<R>,
    place: Place,
    lines: Cursor<Vec<u8>>,
}

#[derive(Default)]
struct Place {
    is_in_array: bool,
    /// Within the current element.
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
}

impl<R: Read> ObjectLines<R> {
    pub fn new(document: R) -> Self {
        Self {
            document: BufReader::with_capacity(64 << 10, document),
            place: Place::default(),
            lines: Cursor::default(),
        }
    }
}

impl Place {
    /// What stands for `byte` in the lines.
    fn step(&mut self, byte: u8, lines: &mut Vec<u8>) {
        if self.is_in_string {
            self.is_in_string = self.is_escaped || byte != b'"';
            self.is_escaped = !self.is_escaped && byte == b'\\';
            return lines.push(byte);
        }
        match (byte, self.depth) {
            (b'\r' | b'\n' | b'\t' | b' ', _) => {
                lines.extend(
                    lines
                        .last()
                        .is_none_or(|last| !b" \n".contains(last))
                        .then_some(b' '),
                );
            }
            (b'[', 0) if !self.is_in_array => self.is_in_array = true,
            (b']', 0) if self.is_in_array => self.is_in_array = false,
            (b',', 0) => {}
            (b'}' | b']', 1) => {
                self.depth = 0;
                lines.extend([byte, b'\n']);
            }
            _ => {
                self.depth += usize::from(matches!(byte, b'{' | b'['));
                self.depth = self
                    .depth
                    .saturating_sub(usize::from(matches!(byte, b'}' | b']')));
                self.is_in_string = byte == b'"';
                lines.push(byte);
            }
        }
    }
}

impl<R: Read> Read for ObjectLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.lines.fill_buf()?.is_empty() {
            let bytes = self.document.fill_buf()?;
            if bytes.is_empty() {
                let is_whole = !self.place.is_in_array && self.place.depth == 0;
                return if is_whole {
                    Ok(0)
                } else {
                    Err(io::Error::other("it ends before its last bracket"))
                };
            }
            let mut lines = Vec::with_capacity(bytes.len());
            for &byte in bytes.iter() {
                self.place.step(byte, &mut lines);
            }
            let length = bytes.len();
            self.document.consume(length);
            self.lines = Cursor::new(lines);
        }
        self.lines.read(buffer)
    }
}
