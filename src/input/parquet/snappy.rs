//! Snappy, decoded a stretch at a time.
//!
//! DuckDB writes pages of up to 100 MB. The `snap` crate decodes only whole pages, which then take that
//! much memory for each thread and pass through no cache. It is this decoder's plain twin, and its fallback.

use bytes::Bytes;
use std::hint::select_unpredictable;

/// So many compressed bytes make a stretch.
const STRETCH: usize = 8 << 10;
/// An element up to this long is copied with a fixed length, and without asking what kind it is.
const SHORT: usize = 32;
/// Where the decoded bytes begin in the buffer.
const OUTPUT: usize = STRETCH;
/// How far back every usual compressor refers.
const HISTORY: usize = 64 << 10;

/// Its functions give `None` if the stream is damaged, or refers back further than [`HISTORY`].
pub struct Snappy {
    compressed: Bytes,
    /// How much of `compressed` has been decoded.
    at: usize,
    /// The stretch, and then the latest decoded bytes. In one buffer, either can be the source of one copy.
    buffer: Vec<u8>,
    /// The decoded bytes that have not been consumed.
    start: usize,
    end: usize,
    /// How many decoded bytes have left the buffer.
    forgotten: usize,
    length: usize,
}

/// The length that a stream claims to decode to, if that is possible.
pub fn decoded_length(compressed: &[u8]) -> Option<usize> {
    /// Three bytes make 64 at most.
    const BEST_RATIO: usize = 22;
    snap::raw::decompress_len(compressed)
        .ok()
        .filter(|length| length / BEST_RATIO <= compressed.len())
}

impl Snappy {
    pub fn new(compressed: Bytes) -> Option<Self> {
        let length = decoded_length(&compressed)?;
        let at = compressed.iter().position(|&byte| byte < 0x80)? + 1;
        let buffer = vec![0; OUTPUT + length.min(3 * HISTORY) + SHORT];
        Some(Self {
            compressed,
            at,
            buffer,
            start: OUTPUT,
            end: OUTPUT,
            forgotten: 0,
            length,
        })
    }

    /// The whole stream, and how much of it has been decoded.
    pub fn progress(&self) -> (&Bytes, usize) {
        (&self.compressed, self.at)
    }

    /// How many decoded bytes have been consumed.
    pub fn consumed(&self) -> usize {
        self.forgotten + self.start - OUTPUT
    }

    pub fn ahead(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub fn consume(&mut self, length: usize) {
        self.start += length;
    }

    /// Decodes until `least` bytes are ahead, or all that there are.
    pub fn fill(&mut self, least: usize) -> Option<()> {
        while self.ahead().len() < least && self.at < self.compressed.len() {
            self.forget_the_past();
            self.decode_stretch()?;
        }
        let is_over = self.at == self.compressed.len();
        let decoded = self.consumed() + self.ahead().len();
        (decoded == self.length || decoded < self.length && !is_over).then_some(())
    }

    fn forget_the_past(&mut self) {
        let unneeded = (self.start - OUTPUT).min((self.end - OUTPUT).saturating_sub(HISTORY));
        if unneeded >= HISTORY {
            self.buffer.copy_within(OUTPUT + unneeded..self.end, OUTPUT);
            self.start -= unneeded;
            self.end -= unneeded;
            self.forgotten += unneeded;
        }
    }

    fn decode_stretch(&mut self) -> Option<()> {
        let first = self.at;
        let stretch = STRETCH.min(self.compressed.len() - first);
        self.buffer[..stretch].copy_from_slice(&self.compressed[first..first + stretch]);
        while self.at < first + stretch {
            let place = Place {
                read: self.at - first,
                written: self.end,
            };
            let place = short_elements(&mut self.buffer, stretch, place);
            self.at = first + place.read;
            self.end = place.written;
            self.any_element()?;
        }
        Some(())
    }

    fn any_element(&mut self) -> Option<()> {
        let (&tag, rest) = self.compressed[self.at..].split_first()?;
        let element = &ELEMENTS[usize::from(tag)];
        let (argument, rest) = rest.split_at_checked(element.argument_bytes.into())?;
        let argument = argument
            .iter()
            .rfold(0, |number, &byte| number << 8 | usize::from(byte));
        let is_long_literal = is_literal(tag) && element.argument_bytes > 0;
        let length = if is_long_literal {
            argument.checked_add(1)?
        } else {
            element.length.into()
        };
        let literal = if is_literal(tag) {
            rest.get(..length)?
        } else {
            &[]
        };
        let end = self.end + length;
        if self.buffer.len() < end + SHORT {
            self.buffer.resize(end + STRETCH, 0);
        }
        if is_literal(tag) {
            self.buffer[self.end..end].copy_from_slice(literal);
        } else {
            let offset = usize::from(element.offset) | argument;
            if offset == 0 || offset > self.end - OUTPUT {
                return None;
            }
            // A copy may repeat its own bytes, so it goes by parts that double.
            let from = self.end - offset;
            while self.end < end {
                let part = (self.end - from).min(end - self.end);
                self.buffer.copy_within(from..from + part, self.end);
                self.end += part;
            }
        }
        self.end = end;
        self.at += 1 + usize::from(element.argument_bytes) + literal.len();
        Some(())
    }
}

struct Place {
    read: usize,
    written: usize,
}

/// Decodes elements while they are short and sound. It leaves at least one byte of the stretch.
#[inline(never)]
fn short_elements(
    buffer: &mut [u8],
    stretch: usize,
    Place {
        mut read,
        mut written,
    }: Place,
) -> Place {
    while read + 1 + SHORT < stretch.min(STRETCH) && written + SHORT <= buffer.len() {
        let Some(&word) = buffer[read..].first_chunk() else {
            break;
        };
        let word = u32::from_le_bytes(word);
        let tag = word as u8;
        let element = &ELEMENTS[usize::from(tag)];
        let length = usize::from(element.length);
        let offset = usize::from((word >> 8) as u16 & element.offset_mask | element.offset);
        if offset < element.least_offset as usize || offset > written - OUTPUT {
            break;
        }
        let from = select_unpredictable(is_literal(tag), read + 1, written - offset);
        let Some(&bytes) = buffer[from..].first_chunk::<SHORT>() else {
            break;
        };
        buffer[written..written + SHORT].copy_from_slice(&bytes);
        written += length;
        // Each element waits for this, so it does not go by way of the table.
        let tag = usize::from(tag);
        read = select_unpredictable(
            is_literal(tag as u8),
            read + 2 + (tag >> 2),
            read + 1 + (tag & 3),
        );
    }
    Place { read, written }
}

#[inline(always)]
const fn is_literal(tag: u8) -> bool {
    tag & 3 == 0
}

/// What an element's first byte says of it.
#[derive(Clone, Copy)]
struct Element {
    length: u8,
    /// How many bytes follow with a copy's offset, or a long literal's length.
    argument_bytes: u8,
    /// The offset's bits that the tag holds, and those that the next two bytes hold.
    offset: u16,
    offset_mask: u16,
    /// A copy from nearer overlaps itself. It is out of reach where the element is not short.
    least_offset: u32,
}

static ELEMENTS: [Element; 256] = {
    let plain = Element {
        length: 0,
        argument_bytes: 0,
        offset: 0,
        offset_mask: 0,
        least_offset: 0,
    };
    let mut elements = [plain; 256];
    let mut tag = 0;
    while tag < elements.len() {
        let upper = (tag >> 2) as u8;
        let mut element = match tag & 3 {
            0 => Element {
                length: upper + 1,
                argument_bytes: upper.saturating_sub(59),
                ..plain
            },
            1 => {
                let offset = (upper as u16 >> 3) << 8;
                Element {
                    length: 4 + (upper & 7),
                    argument_bytes: 1,
                    offset,
                    offset_mask: 0xff,
                    ..plain
                }
            }
            2 => Element {
                length: upper + 1,
                argument_bytes: 2,
                offset_mask: 0xffff,
                ..plain
            },
            _ => Element {
                length: upper + 1,
                argument_bytes: 4,
                ..plain
            },
        };
        if element.length as usize > SHORT || element.argument_bytes > 2 {
            element.least_offset = u32::MAX;
        } else if !is_literal(tag as u8) {
            element.least_offset = element.length as u32;
        }
        elements[tag] = element;
        tag += 1;
    }
    elements
};

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(compressed: &[u8], random: &mut fastrand::Rng) -> Option<Vec<u8>> {
        let mut stream = Snappy::new(Bytes::copy_from_slice(compressed))?;
        let mut all = Vec::new();
        loop {
            stream.fill(1 << random.u32(..18))?;
            if stream.ahead().is_empty() {
                return Some(all);
            }
            let length = random.usize(1..=stream.ahead().len());
            all.extend_from_slice(&stream.ahead()[..length]);
            stream.consume(length);
            assert_eq!(stream.consumed(), all.len());
        }
    }

    /// Noise, and repeats of every length from near and far.
    fn text(length: usize, random: &mut fastrand::Rng) -> Vec<u8> {
        let mut text = vec![7];
        while text.len() < length {
            let longest = if random.u16(..3000) == 0 { 17 } else { 7 };
            let part = 1 << random.u32(..longest);
            let offset = random.usize(1..=text.len().min(1 << random.clone().u32(..17)));
            let is_repeat = random.bool();
            for _ in 0..random.usize(part..2 * part) {
                text.push(if is_repeat {
                    text[text.len() - offset]
                } else {
                    random.u8(..)
                });
            }
        }
        text.truncate(length);
        text
    }

    #[test]
    fn it_decodes_and_refuses_what_the_crate_does() {
        let mut random = fastrand::Rng::with_seed(24);
        let mut refused = 0;
        for round in 0..1500 {
            let length = if round % 150 < 2 {
                500_000
            } else {
                random.usize(..1500)
            };
            let mut compressed = snap::raw::Encoder::new()
                .compress_vec(&text(length, &mut random))
                .unwrap();
            let at = random.usize(..compressed.len());
            match round % 3 {
                1 => compressed[at] = random.u8(..),
                2 => compressed.truncate(at + 1),
                _ => {}
            }
            let plain = || snap::raw::Decoder::new().decompress_vec(&compressed).ok();
            let expected = decoded_length(&compressed).and_then(|_| plain());
            assert!(
                decoded(&compressed, &mut random) == expected,
                "round {round}"
            );
            refused += usize::from(expected.is_none());
        }
        assert!((400..1000).contains(&refused), "{refused}");
    }
}
