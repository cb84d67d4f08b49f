//! Cuts one record into fields, plainly. The scanner leaves every unusual record to this.

use super::dialect::Dialect;
use super::settings::Delimiter;
use memchr::{memchr, memchr2, memchr3};
use std::ops::Range;

/// The bytes from the start of a record on.
#[derive(Debug, Clone, Copy)]
pub struct Lookahead<'a> {
    pub bytes: &'a [u8],
    /// Whether the input ends with these bytes.
    pub ends: bool,
}

/// Its name in release 0.1.
#[doc(hidden)]
pub use Lookahead as Ahead;

/// The answer depends on bytes that have not been read yet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NeedMore;

/// A field's quotes are not sound. Both give the field's number, from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum QuoteFault {
    NeverClosed(usize),
    TextAfterClosing { field: usize, on_later_line: bool },
}

impl<'a> Lookahead<'a> {
    /// For `bytes` that nothing follows.
    #[inline]
    pub(crate) fn whole(bytes: &'a [u8]) -> Self {
        Self { bytes, ends: true }
    }

    pub fn skip(self, length: usize) -> Self {
        Self {
            bytes: &self.bytes[length..],
            ends: self.ends,
        }
    }

    /// The first line without its line end, and its length with it.
    pub fn line(self) -> Result<(&'a [u8], usize), NeedMore> {
        let end = memchr2(b'\n', b'\r', self.bytes).unwrap_or(self.bytes.len());
        Ok((&self.bytes[..end], self.past_line_end(end)?))
    }

    fn past_line_end(self, at: usize) -> Result<usize, NeedMore> {
        match self.bytes[at..] {
            [] | [b'\r'] if !self.ends => Err(NeedMore),
            [] => Ok(at),
            [b'\r', b'\n', ..] => Ok(at + 2),
            _ => Ok(at + 1),
        }
    }

    /// Finds the fields, quotes included, and returns the record's length with its line end.
    pub fn split(
        self,
        delimiter: Delimiter,
        quoting: bool,
        fields: &mut Vec<Range<usize>>,
    ) -> Result<Result<usize, QuoteFault>, NeedMore> {
        self.split_as(
            Dialect {
                delimiter,
                quoting,
                escapes: false,
                least_width: 0,
            },
            fields,
        )
    }

    pub(super) fn split_as(
        self,
        dialect: Dialect,
        fields: &mut Vec<Range<usize>>,
    ) -> Result<Result<usize, QuoteFault>, NeedMore> {
        /// An endless row of delimiters must not take endless memory. No table is this wide.
        const MOST_FIELDS: usize = 1 << 16;
        let bytes = self.bytes;
        let delimiter = dialect.delimiter.as_bytes();
        fields.clear();
        let mut start = 0;
        loop {
            let quoted = dialect.quoting && bytes.get(start) == Some(&b'"');
            let content_end = match quoted {
                true => match self.past_closing_quote(start, dialect.escapes)? {
                    Some(end) => end,
                    None => return Ok(Err(QuoteFault::NeverClosed(fields.len()))),
                },
                false => start,
            };
            let end = field_end(
                bytes,
                content_end,
                dialect,
                fields.len() + 1 < dialect.least_width,
            );
            if end == bytes.len() && !self.ends {
                return Err(NeedMore);
            }
            if quoted && bytes[content_end..end].iter().any(|&byte| byte != b' ') {
                let on_later_line = memchr2(b'\n', b'\r', &bytes[start..content_end]).is_some();
                return Ok(Err(QuoteFault::TextAfterClosing {
                    field: fields.len(),
                    on_later_line,
                }));
            }
            if fields.len() < MOST_FIELDS {
                fields.push(start..if quoted { content_end } else { end });
            }
            if !bytes[end..].starts_with(delimiter) {
                return self.past_line_end(end).map(Ok);
            }
            start = end + delimiter.len();
        }
    }

    fn past_closing_quote(self, opening: usize, escapes: bool) -> Result<Option<usize>, NeedMore> {
        let mut from = opening + 1;
        while let Some(found) = memchr(b'"', &self.bytes[from..]) {
            from += found + 1;
            if escapes && is_escaped(&self.bytes[opening..], from - 1 - opening) {
                continue;
            }
            if self.bytes.get(from) != Some(&b'"') {
                return Ok(Some(from));
            }
            from += 1;
        }
        if self.ends { Ok(None) } else { Err(NeedMore) }
    }
}

/// Where the field that reaches `from` ends. With `is_early`, a carriage return alone does not end it.
fn field_end(bytes: &[u8], from: usize, dialect: Dialect, is_early: bool) -> usize {
    let mut end = next_separator(bytes, from, dialect.delimiter.as_bytes());
    while end < bytes.len() {
        let is_lone_return = bytes[end] == b'\r' && bytes.get(end + 1) != Some(&b'\n');
        if !(is_early && is_lone_return
            || dialect.escapes && is_escaped(&bytes[from..], end - from))
        {
            break;
        }
        end = next_separator(bytes, end + 1, dialect.delimiter.as_bytes());
    }
    end
}

/// Whether an odd number of backslashes stand before the byte `at`.
fn is_escaped(bytes: &[u8], at: usize) -> bool {
    bytes[..at]
        .iter()
        .rev()
        .take_while(|&&byte| byte == b'\\')
        .count()
        % 2
        == 1
}

fn next_separator(bytes: &[u8], mut from: usize, delimiter: &[u8]) -> usize {
    while let Some(found) = memchr3(delimiter[0], b'\n', b'\r', &bytes[from..]) {
        from += found;
        if bytes[from] != delimiter[0] || bytes[from..].starts_with(delimiter) {
            return from;
        }
        from += 1;
    }
    bytes.len()
}

/// How many lines end within `bytes`.
pub fn count_lines(bytes: &[u8]) -> u64 {
    let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
    ends.filter(|&at| !bytes[at..].starts_with(b"\r\n")).count() as u64
}
