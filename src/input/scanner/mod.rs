//! The vector scanner: finds fields, words and digits many bytes at a time.
//!
//! The logic works on bit masks and is shared. Only the making of the masks differs between
//! `x86`, `neon` and their plain twin `portable`. All `unsafe` code is in the first two.

mod cap;
mod column;
mod fields;
#[cfg(target_arch = "aarch64")]
#[allow(unsafe_code)]
mod neon;
mod ordinary;
mod portable;
mod stops;
mod words;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

pub(crate) use cap::check_cap;
pub(super) use column::is_plain_word;
pub use column::{ColumnFields, Shape};
pub use fields::FieldIndex;
pub(crate) use stops::StopIndex;
pub use words::WordIndex;

#[cfg(target_arch = "aarch64")]
pub(crate) use neon::{position_in_sixteen, prefetch, sixteen_places};
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) use portable::{position_in_sixteen, prefetch, sixteen_places};
#[cfg(target_arch = "x86_64")]
pub(crate) use x86::{position_in_sixteen, prefetch, sixteen_places};

#[cfg(target_arch = "x86_64")]
use std::sync::LazyLock;

/// The bytes that one `u64` mask describes.
const BLOCK: usize = 64;

/// Which instructions make the masks. `MILLRACE_SCANNER` can lower any choice.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Instructions {
    /// AVX-512, AVX2 or NEON, where the processor has it.
    #[default]
    Best,
    /// AVX2, or NEON.
    AtMostAvx2,
    Portable,
}

impl Instructions {
    /// Whether the vectors that every processor of this architecture has may be used.
    #[inline]
    fn allows_vectors(self) -> bool {
        self != Self::Portable && cap::cap() != Self::Portable
    }

    #[cfg(target_arch = "x86_64")]
    #[inline]
    fn avx512(self) -> Option<x86::Avx512> {
        static DETECTED: LazyLock<Option<x86::Avx512>> =
            LazyLock::new(|| x86::Avx512::detect().filter(|_| cap::cap() == Instructions::Best));
        DETECTED.filter(|_| self == Self::Best)
    }

    #[cfg(target_arch = "x86_64")]
    #[inline]
    fn avx2(self) -> Option<x86::Avx2> {
        static DETECTED: LazyLock<Option<x86::Avx2>> =
            LazyLock::new(|| x86::Avx2::detect().filter(|_| cap::cap() != Instructions::Portable));
        DETECTED.filter(|_| self != Self::Portable)
    }
}

/// Returns from the caller with the widest vector scan, if the processor has one.
///
/// `$scan` is its name in `x86`, which compiles it for wider instructions, and `$shared` in the index itself.
macro_rules! try_vectors {
    ($index:ident.$scan:ident($($argument:expr),*), $shared:ident) => {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = $index.instructions.avx512() {
            return avx512.$scan($index, $($argument),*);
        } else if let Some(avx2) = $index.instructions.avx2() {
            return avx2.$scan($index, $($argument),*);
        }
        #[cfg(target_arch = "aarch64")]
        if $index.instructions.allows_vectors() {
            return $index.$shared(super::neon::Neon, $($argument),*);
        }
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let _ = $index.instructions.allows_vectors();
    };
}
use try_vectors;

/// Turns a block into masks: bit `i` describes byte `i`.
trait Masks: Copy {
    fn equal(self, block: &[u8; BLOCK], byte: u8) -> u64;
    fn either(self, block: &[u8; BLOCK], one: u8, other: u8) -> u64;
    /// Bytes outside ASCII, and those below `limit`.
    fn unusual(self, block: &[u8; BLOCK], limit: u8) -> u64;
    fn non_ascii(self, block: &[u8; BLOCK]) -> u64;
    /// ASCII letters and digits. Also copies the block to `lowered`, in lower case.
    fn alphanumeric(self, block: &[u8; BLOCK], lowered: &mut [u8; BLOCK]) -> u64;
    /// Bit `i` says whether an odd number of the bits up to `i` are set.
    fn parity(self, mask: u64) -> u64;
    /// Writes `base + i` for each set bit `i`, and returns how many there are.
    fn write_few(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize;
    /// The same, for masks with many bits set.
    fn write_many(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize;
    /// Up to how many bits a block should have on average for `write_few` to be the faster.
    const FEW: usize = 8;
    /// Whether the masks of several blocks fit in a vector.
    const HAS_LANES: bool = true;

    /// The bytes after the last whole block, padded with spaces.
    #[inline(always)]
    fn padded(self, rest: &[u8]) -> [u8; BLOCK] {
        let mut block = [b' '; BLOCK];
        block[..rest.len()].copy_from_slice(rest);
        block
    }
}

/// Room for a block's positions, which every index keeps after those that it has written.
#[inline(always)]
fn room(positions: &mut [u32]) -> &mut [u32; BLOCK] {
    positions
        .first_chunk_mut()
        .expect("an index has a block to spare")
}

/// [`Masks::write_few`], a bit at a time.
///
/// It writes in fixed rounds, past the count, because a loop of varying length is mispredicted.
#[inline(always)]
fn write_positions(
    mut mask: u64,
    base: u32,
    out: &mut [u32; BLOCK],
    store: impl Fn(&mut u32, u32),
) -> usize {
    const FIRST: usize = 8;
    let count = mask.count_ones() as usize;
    let (first, others) = out.split_at_mut(FIRST);
    let mut write = |slot: &mut u32| {
        store(slot, base + mask.trailing_zeros());
        mask &= mask.wrapping_sub(1);
    };
    first.iter_mut().for_each(&mut write);
    if count > FIRST {
        let (second, others) = others.split_at_mut(4);
        second.iter_mut().for_each(&mut write);
        if count > FIRST + 4 {
            others[..count - FIRST - 4].iter_mut().for_each(write);
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    pub(super) const VECTORS: [Instructions; 2] = [Instructions::Best, Instructions::AtMostAvx2];

    fn noise(random: &mut fastrand::Rng) -> Vec<u8> {
        let common = b",,,\"\"\n\r\t'' aZz09@[`{/:";
        let byte = |random: &mut fastrand::Rng| match random.u8(..40) {
            0 => random.u8(..),
            _ => common[random.usize(..common.len())],
        };
        (0..random.usize(..300)).map(|_| byte(random)).collect()
    }

    #[test]
    fn the_twins_find_the_same_fields() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut vectors = VECTORS.map(FieldIndex::new);
        let mut plain = FieldIndex::new(Instructions::Portable);
        for round in 0..8000 {
            let best = &mut vectors[random.usize(..VECTORS.len())];
            let bytes = noise(&mut random);
            let delimiter = b",\t"[round % 2];
            best.scan(&bytes, delimiter, round % 3 > 0);
            plain.scan(&bytes, delimiter, round % 3 > 0);
            assert_eq!(best.starts(), plain.starts());
            assert_eq!(best.quoted_breaks(), plain.quoted_breaks());
            assert_eq!(
                (best.line_ends(), best.is_plain()),
                (plain.line_ends(), plain.is_plain())
            );
        }
    }

    #[test]
    fn the_twins_find_the_same_fields_in_long_texts_with_rare_faults() {
        let mut random = fastrand::Rng::with_seed(31);
        let mut vectors = VECTORS.map(FieldIndex::new);
        let mut plain = FieldIndex::new(Instructions::Portable);
        for _ in 0..1500 {
            let mut bytes = Vec::new();
            while bytes.len() < 7000 {
                let text = "a".repeat(random.usize(..70));
                let field = match random.u8(..3) {
                    0 => format!("\"{text},\"\"\""),
                    1 => format!("\"{text}\""),
                    _ => text,
                };
                bytes.extend(field.bytes().chain([b",,\n"[random.usize(..3)]]));
            }
            // Half the faults lie beside the edge of a block, or of a group of them.
            for _ in 0..random.usize(..3) {
                let edge = [1, 1, 64, 2048][random.usize(..4)];
                let at = random.usize(2048..7000) / edge * edge - random.usize(..2);
                bytes[at] = b"\"\"\",a\r\n\xe9"[random.usize(..8)];
            }
            plain.scan(&bytes, b',', true);
            for best in &mut vectors {
                best.scan(&bytes, b',', true);
                assert_eq!(best.starts(), plain.starts());
                assert_eq!(best.quoted_breaks(), plain.quoted_breaks());
                assert_eq!(best.line_ends(), plain.line_ends());
                assert_eq!(best.is_plain(), plain.is_plain());
            }
        }
    }

    #[test]
    fn the_simple_scan_agrees_with_the_general_one_or_declines() {
        let mut random = fastrand::Rng::with_seed(8);
        let [mut plain, mut general] = [Instructions::Portable; 2].map(FieldIndex::new);
        let mut vectors = VECTORS.map(FieldIndex::new);
        let mut accepted = 0;
        for round in 0..8000 {
            let best = &mut vectors[random.usize(..VECTORS.len())];
            let delimiter = [",", "\t"][round % 2];
            let end = ["\n", "\r\n", "\n"][round % 3];
            let width = random.usize(2..6);
            let longest = random.usize(..9);
            let mut row = || {
                (0..width)
                    .map(|_| "7".repeat(random.usize(..=longest)))
                    .collect::<Vec<_>>()
                    .join(delimiter)
                    + end
            };
            let mut bytes = (0..12).map(|_| row()).collect::<String>().into_bytes();
            if random.bool() {
                let at = random.usize(..bytes.len());
                bytes[at] = b",\t\n\r\" 7\xe9"[random.usize(..8)];
            }
            let delimiter = delimiter.as_bytes()[0];
            let rows = best.scan_simple(&bytes, delimiter, width);
            assert_eq!(rows, plain.scan_simple(&bytes, delimiter, width));
            if let Some(rows) = rows {
                general.scan(
                    &bytes[..best.starts()[rows * width] as usize],
                    delimiter,
                    true,
                );
                assert!(general.is_plain() && general.rows_of_width(&bytes, width) == rows);
                assert_eq!(best.starts(), general.starts());
                accepted += 1;
            }
        }
        assert!(accepted > 4000);
    }

    #[test]
    fn the_twins_find_the_same_words() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut vectors = VECTORS.map(WordIndex::new);
        let mut plain = WordIndex::new(Instructions::Portable);
        for _ in 0..8000 {
            let best = &mut vectors[random.usize(..VECTORS.len())];
            let bytes = noise(&mut random);
            assert_eq!(best.scan(&bytes), bytes.is_ascii());
            assert_eq!(plain.scan(&bytes), bytes.is_ascii());
            assert_eq!(best.spans(), plain.spans());
            assert_eq!(best.lowered()[..bytes.len()], bytes.to_ascii_lowercase());
        }
    }

    #[test]
    fn the_twins_read_the_same_digits() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..20_000 {
            let mut bytes = [0; 16].map(|_| random.u8(b'0'..=b'9'));
            bytes[random.usize(..16)] = random.u8(..);
            let length = random.usize(..=16);
            let byte = random.u8(b'0'..=b':');
            assert_eq!(
                position_in_sixteen(&bytes, byte),
                portable::position_in_sixteen(&bytes, byte)
            );
            assert_eq!(
                sixteen_places(&bytes, length),
                portable::sixteen_places(&bytes, length)
            );
        }
    }
}
