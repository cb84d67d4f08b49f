//! How a delimited record marks its fields.

use super::{Delimiter, cells};
use bstr::ByteSlice;
use std::borrow::Cow;

/// What Hive puts between fields unless told otherwise.
pub const CTRL_A: Delimiter = Delimiter::Byte(1);

#[derive(Debug, Clone, Copy)]
pub struct Dialect {
    pub delimiter: Delimiter,
    pub quoting: bool,
    /// Whether a backslash escapes the next byte.
    pub escapes: bool,
    /// A carriage return that stands alone is text, until the record has this many fields.
    pub least_width: usize,
}

impl Dialect {
    /// A field without its quotes and escapes.
    #[inline]
    pub fn content(self, field: &[u8]) -> Cow<'_, [u8]> {
        let (inner, is_quoted) = match field {
            [b'"', inner @ .., b'"'] if self.quoting => (inner, true),
            _ => (field, false),
        };
        if self.escapes && inner.contains(&b'\\') {
            unescaped(inner, is_quoted).into()
        } else if is_quoted && memchr::memchr(b'"', inner).is_some() {
            inner.replace(b"\"\"", b"\"").into()
        } else {
            inner.into()
        }
    }

    /// As [`Self::content`], with `scratch` for a field that changes.
    #[inline]
    pub fn content_in<'a>(self, field: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
        if self.escapes {
            *scratch = self.content(field).into_owned();
            scratch
        } else if self.quoting {
            cells::unquoted(field, scratch)
        } else {
            field
        }
    }
}

fn unescaped(content: &[u8], is_quoted: bool) -> Vec<u8> {
    match content {
        b"\\N" => return content.into(),
        // The space keeps a text of these two characters from being taken for a missing one.
        b"\\\\N" => return b"\\N ".into(),
        _ => {}
    }
    let mut text = Vec::with_capacity(content.len());
    let mut bytes = content.iter().copied();
    while let Some(byte) = bytes.next() {
        text.push(match byte {
            b'\\' => match bytes.next() {
                Some(b'n') => b'\n',
                Some(b'r') => b'\r',
                Some(b't') => b'\t',
                other => other.unwrap_or(byte),
            },
            b'"' if is_quoted => bytes.next().unwrap_or(byte),
            _ => byte,
        });
    }
    text
}

/// How many leading bytes can be cut into fields as if a backslash escaped nothing.
pub fn before_structural_escape(bytes: &[u8]) -> usize {
    let escapes_no_letter = |&at: &usize| !bytes.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
    memchr::memchr_iter(b'\\', bytes)
        .find(escapes_no_letter)
        .unwrap_or(bytes.len())
}
