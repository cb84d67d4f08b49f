//! Text to UTF-8: a cell at a time where ASCII bytes mean what they say, and as a stream where not.

use super::numbers::Fault;
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, WINDOWS_1252};
use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

/// Whether a byte of one character can look like a separator, so that rows cannot be cut before decoding.
pub fn needs_transcoding(encoding: &'static Encoding) -> bool {
    !(encoding.is_single_byte() || encoding == UTF_8 || encoding.name().starts_with("EUC-"))
}

/// Decodes a cell in the `given` encoding, or else as UTF-8 or Windows-1252.
pub fn decode_cell<'a>(
    content: &'a [u8],
    given: Option<&'static Encoding>,
) -> Result<Cow<'a, str>, Fault> {
    let encoding = given
        .filter(|given| !needs_transcoding(given))
        .unwrap_or(UTF_8);
    match encoding.decode_without_bom_handling_and_without_replacement(content) {
        Some(text) => Ok(text),
        None if given.is_some() => Err("is not valid in the encoding that --encoding names"),
        None if is_patched_utf8(content) => {
            let pieces = content
                .utf8_chunks()
                .flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]);
            Ok(pieces.collect::<String>().into())
        }
        None if is_another_script(content) => Err(
            "is not UTF-8 and does not read as Windows-1252; name its encoding, as in --encoding windows-1251 or --encoding gbk",
        ),
        None => Ok(western(content)),
    }
}

fn western(bytes: &[u8]) -> Cow<'_, str> {
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}

/// Whether a cell is UTF-8 with a few stray bytes. Windows-1252 text all but never spells these characters by chance.
fn is_patched_utf8(content: &[u8]) -> bool {
    let valid = || {
        content
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars())
    };
    let strays: usize = content
        .utf8_chunks()
        .map(|chunk| chunk.invalid().len())
        .sum();
    strays <= 2 && valid().any(|character| matches!(character, 'à'..='ÿ' | '\u{2010}'..='\u{2027}'))
}

/// Western text has its accented letters among plain ones; Cyrillic, Greek and Asian text has long runs without.
fn is_another_script(content: &[u8]) -> bool {
    const NO_BREAK_SPACE: u8 = 0xa0;
    content
        .split(|&byte| byte.is_ascii() || byte == NO_BREAK_SPACE)
        .filter(|run| run.len() >= 4)
        .any(|run| {
            let mut seen = [false; 128];
            run.iter()
                .for_each(|&byte| seen[usize::from(byte & 127)] = true);
            seen.iter().filter(|&&seen| seen).count() >= 4
        })
}

/// A stream in any encoding, as UTF-8.
pub struct Transcoder<R> {
    source: BufReader<R>,
    decoder: Decoder,
    decoded: Vec<u8>,
    handed_out: usize,
    finished: bool,
}

impl<R: Read> Transcoder<R> {
    pub fn new(source: R, encoding: &'static Encoding) -> Self {
        Self {
            source: BufReader::with_capacity(64 << 10, source),
            decoder: encoding.new_decoder_with_bom_removal(),
            decoded: Vec::new(),
            handed_out: 0,
            finished: false,
        }
    }
}

impl<R: Read> Read for Transcoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.handed_out == self.decoded.len() && !self.finished {
            let bytes = self.source.fill_buf()?;
            self.finished = bytes.is_empty();
            self.decoded.resize(bytes.len() * 3 + 16, 0);
            let (result, read, written) = self.decoder.decode_to_utf8_without_replacement(
                bytes,
                &mut self.decoded,
                self.finished,
            );
            if let DecoderResult::Malformed(..) = result {
                return Err(io::Error::other(format!(
                    "its {} is damaged, cut short, or joined to text in another encoding; name each file as an argument",
                    self.decoder.encoding().name()
                )));
            }
            self.source.consume(read);
            self.decoded.truncate(written);
            self.handed_out = 0;
        }
        let length = (&self.decoded[self.handed_out..]).read(buffer)?;
        self.handed_out += length;
        Ok(length)
    }
}
