//! The quick ways over ordinary blocks: those with sound quotes, and no unusual byte but an LF that ends a row.

use super::{BLOCK, Masks, portable::Portable};

/// What one block tells the next. Each is bit 0 of a mask, but `quoted` fills the mask.
#[derive(Clone, Copy)]
pub struct Carry {
    pub quoted: u64,
    pub may_open: u64,
    pub after_closing: u64,
}

impl Carry {
    #[inline(always)]
    pub fn after(quoted: u64, separators: u64, closing: u64) -> Self {
        Self {
            quoted: (quoted as i64 >> 63) as u64,
            may_open: (separators | closing) >> 63,
            after_closing: closing >> 63,
        }
    }
}

/// How far a scan has come.
pub struct Progress<'a> {
    /// The number of the next block.
    pub block: usize,
    pub carry: Carry,
    pub line_ends: usize,
    /// The separators of each block that has any, and the offset after the block's first byte.
    marks: &'a mut [(u64, u32)],
    marked: usize,
}

/// So many blocks are judged together, each in a lane of a vector.
const GROUP: usize = 32;

impl<'a> Progress<'a> {
    /// At the start of a record. `marks` has room for every block.
    #[inline(always)]
    pub fn new(marks: &'a mut [(u64, u32)]) -> Self {
        Self {
            block: 0,
            carry: Carry {
                quoted: 0,
                may_open: 1,
                after_closing: 0,
            },
            line_ends: 0,
            marks,
            marked: 0,
        }
    }

    #[inline(always)]
    pub fn marks(&self) -> &[(u64, u32)] {
        &self.marks[..self.marked]
    }

    /// Passes a block that has these separators.
    #[inline(always)]
    pub fn pass(&mut self, separators: u64) {
        self.marks[self.marked] = (separators, (self.block * BLOCK) as u32 + 1);
        self.marked += usize::from(separators != 0);
        self.block += 1;
    }

    /// Passes blocks while they are ordinary.
    #[inline(always)]
    pub fn pass_blocks(&mut self, masks: impl Masks, blocks: &[[u8; BLOCK]], delimiter: u8) {
        for block in &blocks[self.block..] {
            let quotes = masks.equal(block, b'"');
            let unusual = masks.unusual(block, b' ');
            let quoted = masks.parity(quotes) ^ self.carry.quoted;
            let separators = masks.either(block, delimiter, b'\n') & !quoted;
            if faults(quotes, quoted, separators, unusual, self.carry) != 0 {
                break;
            }
            self.carry = Carry::after(quoted, separators, quotes & !quoted);
            self.line_ends += unusual.count_ones() as usize;
            self.pass(separators);
        }
    }

    /// As [`Self::pass_blocks`], for whole groups. Each step is a loop of its own, which the compiler makes vectors of.
    #[inline(always)]
    pub fn pass_groups(&mut self, masks: impl Masks, blocks: &[[u8; BLOCK]], delimiter: u8) {
        let [mut candidates, mut quotes, mut unusual, mut quoted] = [[0; GROUP]; 4];
        // In these two a block's mask is one place later, after that of the block before the group.
        let [mut separators, mut closing] = [[0; GROUP + 1]; 2];
        for group in blocks[self.block..].as_chunks::<GROUP>().0 {
            for (at, block) in group.iter().enumerate() {
                candidates[at] = masks.either(block, delimiter, b'\n');
                quotes[at] = masks.equal(block, b'"');
                unusual[at] = masks.unusual(block, b' ');
            }
            let mut begins_quoted = self.carry.quoted;
            let mut line_ends = 0;
            for at in 0..GROUP {
                quoted[at] = begins_quoted;
                begins_quoted ^= u64::from(quotes[at].count_ones() % 2).wrapping_neg();
                line_ends += unusual[at].count_ones() as usize;
            }
            separators[0] = self.carry.may_open << 63;
            closing[0] = self.carry.after_closing << 63;
            for at in 0..GROUP {
                // The plain parity is made of shifts, which vectors have for every lane.
                quoted[at] ^= Portable.parity(quotes[at]);
                separators[at + 1] = candidates[at] & !quoted[at];
                closing[at + 1] = quotes[at] & !quoted[at];
            }
            let mut all_faults = 0;
            for at in 0..GROUP {
                let carry = Carry::after(0, separators[at], closing[at]);
                let own_separators = separators[at + 1];
                all_faults |= faults(quotes[at], quoted[at], own_separators, unusual[at], carry);
            }
            if all_faults != 0 {
                return;
            }
            self.carry = Carry::after(begins_quoted, separators[GROUP], closing[GROUP]);
            self.line_ends += line_ends;
            for &separators in &separators[1..] {
                self.pass(separators);
            }
        }
    }
}

/// The bytes that keep a block from being ordinary.
#[inline(always)]
fn faults(quotes: u64, quoted: u64, separators: u64, unusual: u64, carry: Carry) -> u64 {
    // A field opens after a separator, and a closing quote is followed by one; or a quote is doubled.
    let closing = quotes & !quoted;
    let stray = quotes & quoted & !((separators | closing) << 1 | carry.may_open);
    let after_closing = closing << 1 | carry.after_closing;
    stray | (after_closing & !quotes | unusual) & !separators
}
