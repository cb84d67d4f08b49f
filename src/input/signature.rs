//! What a file is, judged by its first bytes and never by its name.

use bstr::ByteSlice;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use flate2::{Decompress, FlushDecompress, Status};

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

pub const XLSX: &str = "is an Excel workbook (xlsx), not text. In Excel choose File > Save As > CSV UTF-8, and read that file";

/// A format whose tables Hive reads.
macro_rules! through_hive {
    ($format:literal) => {
        Signature::Unreadable(concat!(
            "is ", $format, ", which is not read here. Make it a Hive table and run millrace hive --table, or export it as Parquet or CSV"
        ))
    };
}

impl Signature {
    pub(crate) const ZLIB: Self = Self::Unreadable(
        "is compressed with zlib (.deflate). Give the file's name to millrace run",
    );
    pub(crate) const HADOOP_SNAPPY: Self = Self::Unreadable(
        "is compressed with Hadoop's snappy. Give the file's name to millrace run",
    );
    pub(crate) const FRAMED_SNAPPY: Self =
        Self::Unreadable("is compressed with snappy. Give the file's name to millrace run");
    pub(crate) const JSON_DOCUMENT: Self = Self::Unreadable(
        "is JSON, but not an object a line. Give the file's name to millrace run, or pipe an array through jq -c '.[]'",
    );

    /// Whether it is unreadable only to a task binary.
    pub(crate) fn is_for_driver(self) -> bool {
        [
            Self::ZLIB,
            Self::HADOOP_SNAPPY,
            Self::FRAMED_SNAPPY,
            Self::JSON_DOCUMENT,
        ]
        .contains(&self)
    }

    pub fn of(head: &[u8]) -> Self {
        let text = head
            .strip_prefix("\u{feff}".as_bytes())
            .unwrap_or(head)
            .trim_ascii_start();
        let opens_with = |prefix: &str| {
            text.get(..prefix.len())
                .is_some_and(|it| it.eq_ignore_ascii_case(prefix.as_bytes()))
        };
        match Self::of_container(head) {
            Self::Text if opens_with("version https://git-lfs") => Self::Unreadable(
                "is a Git LFS pointer, not the data. Fetch the data with git lfs pull",
            ),
            Self::Text
                if ["<!doctype", "<html", "<head", "<body", "<?xml", "<!--"]
                    .into_iter()
                    .any(opens_with) =>
            {
                Self::Unreadable(
                    "is an HTML or XML page, not a table; the download may have failed. Download the file again",
                )
            }
            Self::Text if is_json_document(text) => Self::JSON_DOCUMENT,
            other => other,
        }
    }

    /// As [`Self::of`], for a reader of any text, to which a page is text too.
    pub(crate) fn of_container(head: &[u8]) -> Self {
        // A row may begin with `ORC` too, but has none of these bytes.
        let is_binary = || head.iter().any(|byte| matches!(byte, 0 | 2..=8));
        match head {
            [0x1f, 0x8b, ..] => Self::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => Self::Bzip2,
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            [b'P', b'A', b'R', b'1', 0x15, ..] => Self::Parquet,
            [b'P', b'A', b'R', b'1' | b'E', ..] if is_binary() => {
                through_hive!("encrypted Parquet (or a damaged file)")
            }
            [b'O', b'R', b'C', ..] if is_binary() => through_hive!("ORC"),
            [b'O', b'b', b'j', 1, ..] if head.contains_str("avro.") => through_hive!("Avro"),
            [b'S', b'E', b'Q', 2..=8, ..] => through_hive!("a SequenceFile"),
            [b'R', b'C', b'F', 1, ..] if is_binary() => through_hive!("an RCFile"),
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] => {
                Self::Unreadable("is an Arrow or Feather file. Save it as Parquet")
            }
            [0x04, 0x22, 0x4d, 0x18, ..] => {
                Self::Unreadable("is compressed with lz4. Pipe it through lz4 -dc")
            }
            [0xff, 6, 0, 0, b's', b'N', b'a', b'P', b'p', b'Y', ..] => Self::FRAMED_SNAPPY,
            [b'x', 0x01 | 0x5e | 0x9c | 0xda, ..] if is_zlib(head) => Self::ZLIB,
            [b'P', b'K', 3, 4, ..] if is_workbook(head) => Self::Unreadable(XLSX),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::Unreadable(
                "is an Excel workbook (xls, or xlsx with a password), not text. In Excel choose File > Save As > CSV UTF-8",
            ),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                Self::Unreadable("is compressed with xz. Pipe it through xz -dc")
            }
            [b'7', b'z', 0xbc, 0xaf, ..] => Self::Unreadable("is a 7z archive. Unpack it first"),
            [b'%', b'P', b'D', b'F', b'-', ..] => {
                Self::Unreadable("is a PDF document, not a table")
            }
            _ if head.get(257..263).is_some_and(|magic| magic == b"ustar\0")
                || head.get(257..265) == Some(b"ustar  \0") =>
            {
                Self::Unreadable("is a tar archive. Unpack it first")
            }
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                Self::Unreadable("is UTF-32. Save it as UTF-8")
            }
            [0, 0, 0, 0] => Self::HADOOP_SNAPPY,
            [0, ..] if hadoop_block(head).is_some() => hadoop_block(head).unwrap_or(Self::Text),
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Self::Utf16(UTF_16LE),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Self::Utf16(UTF_16BE),
            _ => Self::Text,
        }
    }
}

/// A workbook is a zip whose first entry is one of its own parts.
fn is_workbook(head: &[u8]) -> bool {
    let first_name = head.get(30..).unwrap_or_default();
    ["[Content_Types].xml", "_rels/", "docProps/", "xl/"]
        .iter()
        .any(|part| first_name.starts_with_str(part))
}

/// An array of objects, or an object that is printed over several lines.
fn is_json_document(text: &[u8]) -> bool {
    match text {
        [b'[', inside @ ..] => matches!(inside.trim_ascii_start().first(), Some(b'{' | b']')),
        [b'{', inside @ ..] => inside
            .trim_start_with(|it| it == ' ')
            .first()
            .is_some_and(|it| b"\r\n".contains(it)),
        _ => false,
    }
}

/// Two bytes of text can look like zlib's header, so the rest has to unpack too.
fn is_zlib(head: &[u8]) -> bool {
    let mut text = Vec::with_capacity(16 * HEAD);
    match Decompress::new(true).decompress_vec(head, &mut text, FlushDecompress::None) {
        Ok(status) => status == Status::StreamEnd || !head.is_utf8(),
        Err(_) => false,
    }
}

/// Hadoop's snappy and lz4 begin with a block's length and its first chunk's. Only snappy then repeats a length.
fn hadoop_block(head: &[u8]) -> Option<Signature> {
    const LONGEST_LZ4_BLOCK: u32 = 1 << 19;
    const SHORTEST_FULL_CHUNK: u32 = 1 << 14;
    let (lengths, chunk) = head.split_first_chunk::<8>()?;
    let block = u32::from_be_bytes(*lengths.first_chunk()?);
    let packed = u32::from_be_bytes(*lengths.last_chunk()?);
    let digits = chunk.get(
        ..=chunk
            .iter()
            .take(4)
            .position(|&byte| byte < 0x80)
            .unwrap_or(0),
    )?;
    let repeated = digits
        .iter()
        .rev()
        .fold(0, |sum, byte| sum << 7 | u32::from(byte & 0x7f));
    if repeated == 0 || packed == 0 || packed > block + block / 4 + 32 {
        return None;
    }
    if repeated == block || (SHORTEST_FULL_CHUNK..block).contains(&repeated) {
        return Some(Signature::HADOOP_SNAPPY);
    }
    (block <= LONGEST_LZ4_BLOCK).then_some(through_hive!("compressed with Hadoop's lz4"))
}
