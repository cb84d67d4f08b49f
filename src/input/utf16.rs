//! UTF-16, turned into UTF-8 before any line is cut.

use encoding_rs::{Decoder, DecoderResult, Encoding};
use std::io::{self, BufRead, BufReader, Read};

pub struct Utf16Reader<R> {
    source: BufReader<R>,
    decoder: Decoder,
    decoded: Vec<u8>,
    handed_out: usize,
    finished: bool,
}

impl<R: Read> Utf16Reader<R> {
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

impl<R: Read> Read for Utf16Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.handed_out == self.decoded.len() && !self.finished {
            let bytes = self.source.fill_buf()?;
            self.finished = bytes.is_empty();
            self.decoded.resize(bytes.len() * 2 + 16, 0);
            let (result, read, written) =
                self.decoder.decode_to_utf8_without_replacement(bytes, &mut self.decoded, self.finished);
            if let DecoderResult::Malformed(..) = result {
                return Err(io::Error::other(
                    "its UTF-16 is damaged, cut short, or joined to text in another encoding; name each file as an argument",
                ));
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
