//! What a file is, judged by its first bytes and never by its name.

use bstr::ByteSlice;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// How many bytes [`Signature::of`] wants.
pub const HEAD: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signature {
    Text,
    Utf16(&'static Encoding),
    Gzip,
    Bzip2,
    Zstd,
    Zip,
    Parquet,
    /// Not a table. The text ends a sentence that begins with the file's name.
    Unreadable(&'static str),
}

pub const XLSX: &str =
    "is an Excel workbook (xlsx), not text. In Excel choose File > Save As > CSV UTF-8, and read that file";

impl Signature {
    pub fn of(head: &[u8]) -> Self {
        let text = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).trim_ascii_start();
        let opens_with = |prefix: &str| {
            text.get(..prefix.len()).is_some_and(|it| it.eq_ignore_ascii_case(prefix.as_bytes()))
        };
        match head {
            [0x1f, 0x8b, ..] => Self::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => Self::Bzip2,
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            [b'P', b'A', b'R', b'1', 0x15, ..] => Self::Parquet,
            [b'P', b'K', 3, 4, ..] if is_workbook(head) => Self::Unreadable(XLSX),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::Unreadable(
                "is an Excel workbook (xls, or xlsx with a password), not text. In Excel choose File > Save As > CSV UTF-8",
            ),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                Self::Unreadable("is compressed with xz. Pipe it through xz -dc")
            }
            [b'7', b'z', 0xbc, 0xaf, ..] => Self::Unreadable("is a 7z archive. Unpack it first"),
            [b'%', b'P', b'D', b'F', b'-', ..] => Self::Unreadable("is a PDF document, not a table"),
            _ if head.get(257..263).is_some_and(|magic| magic == b"ustar\0")
                || head.get(257..265) == Some(b"ustar  \0") =>
            {
                Self::Unreadable("is a tar archive. Unpack it first")
            }
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                Self::Unreadable("is UTF-32. Save it as UTF-8")
            }
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Self::Utf16(UTF_16LE),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Self::Utf16(UTF_16BE),
            _ if opens_with("version https://git-lfs") => {
                Self::Unreadable("is a Git LFS pointer, not the data. Fetch the data with git lfs pull")
            }
            _ if ["<!doctype", "<html", "<head", "<body", "<?xml", "<!--"].into_iter().any(opens_with) => {
                Self::Unreadable(
                    "is an HTML or XML page, not a table; the download may have failed. Download the file again",
                )
            }
            _ if ["{\"", "[{", "{\n", "[\n"].into_iter().any(opens_with) => {
                Self::Unreadable("is JSON, not a table. Export it as CSV")
            }
            _ => Self::Text,
        }
    }
}

/// A workbook is a zip whose first entry is one of its own parts.
fn is_workbook(head: &[u8]) -> bool {
    let first_name = head.get(30..).unwrap_or_default();
    ["[Content_Types].xml", "_rels/", "docProps/", "xl/"].iter().any(|part| first_name.starts_with_str(part))
}
