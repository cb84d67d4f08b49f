//! The vector scanner: finds fields, words and digits many bytes at a time.
//!
//! The logic works on bit masks and is shared. Only the making of the masks differs between
//! `x86`, chosen at run time, and its plain twin `portable`. All `unsafe` code is in `x86`.

mod fields;
mod portable;
mod words;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

pub use fields::FieldIndex;
pub use words::WordIndex;

#[cfg(not(target_arch = "x86_64"))]
pub(crate) use portable::sixteen_places;
#[cfg(target_arch = "x86_64")]
pub(crate) use x86::sixteen_places;

/// The bytes that one `u64` mask describes.
const BLOCK: usize = 64;

/// Which instructions make the masks.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Instructions {
    /// AVX2 where the processor has it.
    #[default]
    Best,
    Portable,
}

/// Turns a block into masks: bit `i` describes byte `i`.
trait Masks: Copy {
    fn equal(self, block: &[u8; BLOCK], byte: u8) -> u64;
    /// Control characters and bytes outside ASCII.
    fn unusual(self, block: &[u8; BLOCK]) -> u64;
    fn non_ascii(self, block: &[u8; BLOCK]) -> u64;
    /// ASCII letters and digits. Also copies the block to `lowered`, in lower case.
    fn alphanumeric(self, block: &[u8; BLOCK], lowered: &mut [u8; BLOCK]) -> u64;
}

/// The bytes after the last whole block, padded with spaces.
#[inline(always)]
fn padded(rest: &[u8]) -> [u8; BLOCK] {
    let mut block = [b' '; BLOCK];
    block[..rest.len()].copy_from_slice(rest);
    block
}

/// Writes `base + i` for each set bit `i`, and returns how many there are.
///
/// It writes in fixed rounds, past the count, because a loop of varying length is mispredicted.
#[inline(always)]
fn write_positions<const FIRST: usize>(mut mask: u64, base: u32, out: &mut [u32]) -> usize {
    let count = mask.count_ones() as usize;
    let out = &mut out[..BLOCK];
    let mut write = |slots: &mut [u32]| {
        for slot in slots {
            *slot = base + mask.trailing_zeros();
            mask &= mask.wrapping_sub(1);
        }
    };
    write(&mut out[..FIRST]);
    if count > FIRST {
        write(&mut out[FIRST..FIRST + 8]);
        if count > FIRST + 8 {
            write(&mut out[FIRST + 8..count]);
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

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
        let [mut best, mut plain] = [Instructions::Best, Instructions::Portable].map(FieldIndex::new);
        for round in 0..4000 {
            let (bytes, delimiter) = (noise(&mut random), b",\t"[round % 2]);
            best.scan(&bytes, delimiter, round % 3 > 0);
            plain.scan(&bytes, delimiter, round % 3 > 0);
            assert_eq!(best.starts(), plain.starts());
            assert_eq!(best.quoted_breaks(), plain.quoted_breaks());
            assert_eq!((best.line_ends(), best.is_plain()), (plain.line_ends(), plain.is_plain()));
        }
    }

    #[test]
    fn the_twins_find_the_same_words() {
        let mut random = fastrand::Rng::with_seed(4);
        let [mut best, mut plain] = [Instructions::Best, Instructions::Portable].map(WordIndex::new);
        for _ in 0..4000 {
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
            assert_eq!(sixteen_places(&bytes, length), portable::sixteen_places(&bytes, length));
        }
    }
}
