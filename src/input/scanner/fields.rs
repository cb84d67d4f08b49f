//! Finds where the fields of delimited text begin.

use super::{BLOCK, Instructions, Masks, padded, portable::Portable, write_positions};

/// The fields of one stretch of text that begins at the start of a record.
#[derive(Debug, Default)]
pub struct FieldIndex {
    instructions: Instructions,
    starts: Vec<u32>,
    count: usize,
    line_ends: usize,
    quoted_breaks: Vec<u32>,
    plain: bool,
}

/// What one block tells the next. Each is bit 0 of a mask, but `quoted` fills the mask.
struct Carry {
    quoted: u64,
    after_separator: u64,
    after_closing: u64,
}

impl FieldIndex {
    pub fn new(instructions: Instructions) -> Self {
        Self { instructions, ..Self::default() }
    }

    /// Indexes `bytes`, up to the first closing quote that has text after it.
    ///
    /// A quote opens a field only at the field's start. A CR that ends `bytes` ends no line yet.
    pub fn scan(&mut self, bytes: &[u8], delimiter: u8, quoting: bool) {
        #[cfg(target_arch = "x86_64")]
        if let (Instructions::Best, Some(avx2)) = (self.instructions, super::x86::Avx2::detect()) {
            return avx2.scan_fields(self, bytes, delimiter, quoting);
        }
        self.scan_with(Portable, bytes, delimiter, quoting);
    }

    /// Zero, then the offset after each delimiter and line end. Of a CRLF, the CR is in the field.
    pub fn starts(&self) -> &[u32] {
        &self.starts[..self.count]
    }

    /// How many of the starts follow a line end.
    pub fn line_ends(&self) -> usize {
        self.line_ends
    }

    /// The offsets of line breaks inside quotes.
    pub fn quoted_breaks(&self) -> &[u32] {
        &self.quoted_breaks
    }

    /// Whether all the fields are ASCII, without control characters.
    pub fn is_plain(&self) -> bool {
        self.plain
    }

    #[inline(always)]
    pub(super) fn scan_with(&mut self, masks: impl Masks, bytes: &[u8], delimiter: u8, quoting: bool) {
        if self.starts.len() < bytes.len() + 2 * BLOCK {
            self.starts.resize(bytes.len() + 2 * BLOCK, 0);
        }
        self.quoted_breaks.clear();
        let starts = &mut self.starts[..];
        let (mut count, mut line_ends, mut not_plain) = (1, 0, 0);
        let mut carry = Carry { quoted: 0, after_separator: 1, after_closing: 0 };
        let quote_mask = if quoting { u64::MAX } else { 0 };
        let (blocks, rest) = bytes.as_chunks::<BLOCK>();
        let last = padded(rest);
        for number in 0..=blocks.len() {
            let (block, base) = (blocks.get(number).unwrap_or(&last), number * BLOCK);
            let delimiters = masks.equal(block, delimiter);
            let mut breaks = masks.equal(block, b'\n');
            let quotes = masks.equal(block, b'"') & quote_mask;
            let unusual = masks.unusual(block);
            let mut separators = delimiters | breaks;
            let mut broken = 0;
            if quotes | (unusual & !separators) | carry.quoted | carry.after_closing != 0 {
                let mut returns = 0;
                if unusual & !separators != 0 {
                    returns = masks.equal(block, b'\r');
                    breaks |= lone_returns(returns, breaks, bytes, base);
                    separators |= breaks;
                }
                let (quoted, closing) = quoted_bytes(quotes, separators, &carry);
                broken = (closing << 1 | carry.after_closing) & !(separators | quotes | returns);
                // All ones, or just the bits below the first fault.
                let sound = broken.wrapping_sub(1) & !broken;
                not_plain |= unusual & (quoted | !(separators | returns));
                let mut hidden = breaks & quoted & sound;
                while hidden != 0 {
                    self.quoted_breaks.push(base as u32 + hidden.trailing_zeros());
                    hidden &= hidden - 1;
                }
                separators &= !quoted & sound;
                carry.quoted = (quoted as i64 >> 63) as u64;
                carry.after_closing = closing >> 63;
            }
            carry.after_separator = separators >> 63;
            line_ends += (breaks & separators).count_ones() as usize;
            if separators != 0 {
                count += write_positions::<8>(separators, base as u32 + 1, &mut starts[count..]);
            }
            if broken != 0 {
                break;
            }
        }
        (self.count, self.line_ends, self.plain) = (count, line_ends, not_plain == 0);
    }
}

/// The CRs of the block at `base` that are known to have no LF after them.
#[inline(always)]
fn lone_returns(returns: u64, feeds: u64, bytes: &[u8], base: usize) -> u64 {
    let next_block = u64::from(bytes.get(base + BLOCK) == Some(&b'\n')) << 63;
    let last_byte = match bytes.len() - base {
        left @ 1..=BLOCK => 1 << (left - 1),
        _ => 0,
    };
    returns & !(feeds >> 1 | next_block | last_byte)
}

/// The bytes from each opening quote to just before its closing one, and the closing quotes.
#[inline(always)]
fn quoted_bytes(mut quotes: u64, separators: u64, carry: &Carry) -> (u64, u64) {
    loop {
        let mut quoted = quotes;
        for shift in [1, 2, 4, 8, 16, 32] {
            quoted ^= quoted << shift;
        }
        quoted ^= carry.quoted;
        let closing = quotes & !quoted;
        let may_open = (separators | closing) << 1 | carry.after_separator | carry.after_closing;
        let stray = quotes & quoted & !may_open;
        if stray == 0 {
            return (quoted, closing);
        }
        // A quote inside an unquoted field is text.
        quotes ^= stray & stray.wrapping_neg();
    }
}
