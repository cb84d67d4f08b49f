//! Finds where the fields of delimited text begin.

use super::column::ColumnFields;
use super::ordinary::{Carry, Progress};
use super::{BLOCK, Instructions, Masks, portable::Portable, room, try_vectors};

/// The fields of one stretch of text that begins at the start of a record.
#[derive(Debug, Default)]
pub struct FieldIndex {
    instructions: Instructions,
    /// Strictly ascending up to `count`, even after a scan that panicked: the number kernels rely on it.
    starts: Vec<u32>,
    count: usize,
    line_ends: usize,
    quoted_breaks: Vec<u32>,
    /// The offsets of blocks with a control character or a byte outside ASCII in a field.
    unusual_blocks: Vec<usize>,
    /// The length of every line end, where the scan has shown them all alike.
    line_end_length: Option<usize>,
    simple: bool,
    /// Whether the last simple scan found many fields in a block, as the next likely will.
    dense: bool,
    /// Whether the last full scan met many blocks that were not ordinary, as the next likely will.
    is_uneven: bool,
    /// Room for [`Progress`].
    marks: Vec<(u64, u32)>,
}

/// Above the space and the quote, and below every digit, sign and letter.
const SIMPLE_FROM: u8 = b'"' + 1;

/// A block that is not ordinary wastes the work on its group. With more in a scan, groups do not pay.
const FEW_ODD_BLOCKS: usize = 3;

impl FieldIndex {
    pub fn new(instructions: Instructions) -> Self {
        Self {
            instructions,
            ..Self::default()
        }
    }

    /// Indexes `bytes`, up to the first closing quote that has text after it.
    ///
    /// A quote opens a field only at the field's start. A CR that ends `bytes` ends no line yet.
    pub fn scan(&mut self, bytes: &[u8], delimiter: u8, quoting: bool) {
        self.prepare(bytes);
        try_vectors!(self.scan_fields(bytes, delimiter, quoting), scan_with);
        self.scan_with(Portable, bytes, delimiter, quoting);
    }

    /// A faster scan, for lines of `width` fields that are ASCII without quotes or spaces.
    ///
    /// Returns how many whole lines `bytes` has, or `None` if any of them is of another kind.
    pub fn scan_simple(&mut self, bytes: &[u8], delimiter: u8, width: usize) -> Option<usize> {
        let bytes = &bytes[..=memchr::memrchr(b'\n', bytes)?];
        self.prepare(bytes);
        let unusual = self.index_simply(bytes, delimiter);
        // If line ends and delimiters account for every unusual byte, there are no others.
        let rows = (self.count - 1) / width;
        let line_end_length = 1 + usize::from(bytes.ends_with(b"\r\n"));
        let per_row = line_end_length
            + if delimiter < SIMPLE_FROM {
                width - 1
            } else {
                0
            };
        let is_simple = unusual == rows * per_row
            && self.count == rows * width + 1
            && self.all_end_with(bytes, width, 1, b'\n')
            && (line_end_length == 1 || self.all_end_with(bytes, width, 2, b'\r'))
            // Where delimiters are unusual too, a line end in the place of one would keep the count.
            && (delimiter >= SIMPLE_FROM || memchr::memchr_iter(b'\n', bytes).count() == rows);
        self.line_ends = rows;
        self.line_end_length = Some(line_end_length);
        self.simple = true;
        is_simple.then_some(rows)
    }

    fn index_simply(&mut self, bytes: &[u8], delimiter: u8) -> usize {
        try_vectors!(self.scan_simple(bytes, delimiter), scan_simple_with);
        self.scan_simple_with(Portable, bytes, delimiter)
    }

    fn prepare(&mut self, bytes: &[u8]) {
        assert!(bytes.len() < 1 << 31, "offsets have 32 bits");
        if self.starts.len() < bytes.len() + 2 * BLOCK {
            self.starts.resize(bytes.len() + 2 * BLOCK, 0);
            self.marks.resize(bytes.len() / BLOCK + 2, (0, 0));
        }
        self.count = 0;
        self.quoted_breaks.clear();
        self.unusual_blocks.clear();
    }

    /// Whether every row of `width` fields has `byte` at `back` bytes before its end.
    #[inline(never)]
    fn all_end_with(&self, bytes: &[u8], width: usize, back: u32, byte: u8) -> bool {
        let has = |end: u32| bytes.get(end.wrapping_sub(back) as usize) == Some(&byte);
        // Four rows a round share the loop's own cost.
        let mut rounds = self.starts()[1..].chunks_exact(4 * width);
        let ends = [1, 2, 3, 4].map(|rows| rows * width - 1);
        rounds.all(|round| ends.iter().all(|&end| has(round[end])))
            && rounds
                .remainder()
                .chunks_exact(width)
                .all(|row| has(row[width - 1]))
    }

    /// How many leading rows of the scanned `bytes` have exactly `width` fields.
    pub fn rows_of_width(&self, bytes: &[u8], width: usize) -> usize {
        let mut rows = self.starts()[1..].chunks_exact(width);
        let count = rows.len();
        // If every line end is accounted for at the end of a row, none can be inside one.
        if count == self.line_ends && self.all_end_with(bytes, width, 1, b'\n') {
            return count;
        }
        let ends_line = |start: &u32| matches!(bytes[*start as usize - 1], b'\n' | b'\r');
        rows.position(|row| row.iter().position(ends_line) != Some(width - 1))
            .unwrap_or(count)
    }

    /// One field of every row. `bytes` begins with what was scanned, and is best longer.
    pub fn column<'a>(&'a self, bytes: &'a [u8], width: usize, field: usize) -> ColumnFields<'a> {
        assert!(field < width);
        let separator = if field + 1 < width {
            Some(1)
        } else {
            self.line_end_length
        };
        ColumnFields {
            instructions: self.instructions,
            bytes,
            starts: self.starts(),
            width,
            field,
            separator,
        }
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
        self.unusual_blocks.is_empty()
    }

    /// Whether the fields in the blocks that `range` touches are.
    #[inline]
    pub fn is_plain_within(&self, range: std::ops::Range<usize>) -> bool {
        let first = self
            .unusual_blocks
            .partition_point(|base| base + BLOCK <= range.start);
        self.unusual_blocks
            .get(first)
            .is_none_or(|&base| base >= range.end)
    }

    /// Whether all the fields are plain, and without quotes and spaces too.
    pub fn is_simple(&self) -> bool {
        self.simple
    }

    /// Indexes as if there were no quotes, and counts the unusual bytes.
    #[inline(always)]
    pub(super) fn scan_simple_with<M: Masks>(
        &mut self,
        masks: M,
        bytes: &[u8],
        delimiter: u8,
    ) -> usize {
        let (blocks, rest) = bytes.as_chunks::<BLOCK>();
        let total = self.starts.len();
        let mut free = &mut self.starts[1..];
        let mut unusual = 0;
        let mut base = 1;
        for block in blocks {
            unusual += masks.unusual(block, SIMPLE_FROM).count_ones() as usize;
            let separators = masks.either(block, delimiter, b'\n');
            let written = if self.dense {
                masks.write_many(separators, base, room(free))
            } else {
                masks.write_few(separators, base, room(free))
            };
            free = &mut free[written..];
            base += BLOCK as u32;
        }
        let last = masks.padded(rest);
        let within = (1 << rest.len()) - 1;
        let written = masks.write_few(
            masks.either(&last, delimiter, b'\n') & within,
            base,
            room(free),
        );
        self.count = total - free.len() + written;
        self.dense = self.count > M::FEW * blocks.len();
        unusual + (masks.unusual(&last, SIMPLE_FROM) & within).count_ones() as usize
    }

    /// Marks the separators of every block first, so that long texts cost no mispredicted branch.
    #[inline(always)]
    pub(super) fn scan_with<M: Masks>(
        &mut self,
        masks: M,
        bytes: &[u8],
        delimiter: u8,
        quoting: bool,
    ) {
        self.line_ends = 0;
        self.line_end_length = Some(1);
        self.simple = false;
        let mut marks = std::mem::take(&mut self.marks);
        let (blocks, rest) = bytes.as_chunks::<BLOCK>();
        let mut progress = Progress::new(&mut marks);
        let mut odd_blocks = 0;
        while progress.block <= blocks.len() {
            if quoting && delimiter >= b' ' {
                if M::HAS_LANES && !self.is_uneven && odd_blocks <= FEW_ODD_BLOCKS {
                    progress.pass_groups(masks, blocks, delimiter);
                }
                progress.pass_blocks(masks, blocks, delimiter);
            }
            let block = blocks
                .get(progress.block)
                .copied()
                .unwrap_or_else(|| masks.padded(rest));
            let (separators, is_sound) = self.any_block(
                masks,
                &block,
                (bytes, progress.block * BLOCK),
                delimiter,
                quoting,
                &mut progress.carry,
            );
            progress.pass(separators);
            odd_blocks += 1;
            if !is_sound {
                break;
            }
        }
        self.is_uneven = odd_blocks > FEW_ODD_BLOCKS;
        self.line_ends += progress.line_ends;
        let mut count = 1;
        for &(separators, base) in progress.marks() {
            count += masks.write_few(separators, base, room(&mut self.starts[count..]));
        }
        self.count = count;
        self.marks = marks;
    }

    /// The separators of the block at `base`, and whether the scan can go on after it.
    #[inline(always)]
    fn any_block(
        &mut self,
        masks: impl Masks,
        block: &[u8; BLOCK],
        (bytes, base): (&[u8], usize),
        delimiter: u8,
        quoting: bool,
        carry: &mut Carry,
    ) -> (u64, bool) {
        let within = u64::MAX
            .checked_shr(BLOCK.saturating_sub(bytes.len() - base) as u32)
            .unwrap_or(0);
        let feeds = masks.equal(block, b'\n');
        let returns = masks.equal(block, b'\r');
        let breaks = feeds
            | if returns == 0 {
                0
            } else {
                lone_returns(returns, feeds, bytes, base)
            };
        let separators = masks.equal(block, delimiter) & within | breaks;
        let mut quotes = if quoting { masks.equal(block, b'"') } else { 0 };
        let (quoted, closing) = loop {
            let quoted = masks.parity(quotes) ^ carry.quoted;
            let closing = quotes & !quoted;
            let stray = quotes & quoted & !((separators | closing) << 1 | carry.may_open);
            if stray == 0 {
                break (quoted, closing);
            }
            // A quote inside an unquoted field is text.
            quotes ^= stray & stray.wrapping_neg();
        };
        let broken = (closing << 1 | carry.after_closing) & !(separators | quotes | returns);
        // All ones, or just the bits below the first fault.
        let sound = broken.wrapping_sub(1) & !broken;
        let mut hidden = breaks & quoted & sound;
        while hidden != 0 {
            self.quoted_breaks
                .push(base as u32 + hidden.trailing_zeros());
            hidden &= hidden - 1;
        }
        if masks.unusual(block, b' ') & (quoted | !(separators | returns)) != 0 {
            self.unusual_blocks.push(base);
        }
        self.line_end_length = self.line_end_length.filter(|_| returns == 0);
        self.line_ends += (breaks & !quoted & sound).count_ones() as usize;
        *carry = Carry::after(quoted, separators, closing);
        (separators & !quoted & sound, broken == 0)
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
