//! Masks made a byte at a time, for any processor.

use super::{BLOCK, Masks};

#[derive(Clone, Copy)]
pub(super) struct Portable;

/// Written as two passes, which compilers turn into whatever vectors the target has.
#[inline(always)]
fn mask(block: &[u8; BLOCK], test: impl Fn(u8) -> bool) -> u64 {
    const GATHER_LOW_BITS: u64 = 0x0102_0408_1020_4080;
    let flags = block.map(|byte| u8::from(test(byte)));
    let eighths = flags.as_chunks::<8>().0.iter().rev();
    eighths.fold(0, |mask, eighth| {
        mask << 8 | u64::from_le_bytes(*eighth).wrapping_mul(GATHER_LOW_BITS) >> 56
    })
}

impl Masks for Portable {
    const HAS_LANES: bool = false;

    #[inline(always)]
    fn equal(self, block: &[u8; BLOCK], wanted: u8) -> u64 {
        mask(block, |byte| byte == wanted)
    }

    #[inline(always)]
    fn either(self, block: &[u8; BLOCK], one: u8, other: u8) -> u64 {
        mask(block, |byte| (byte == one) | (byte == other))
    }

    #[inline(always)]
    fn unusual(self, block: &[u8; BLOCK], limit: u8) -> u64 {
        mask(block, |byte| !(limit..0x80).contains(&byte))
    }

    #[inline(always)]
    fn parity(self, mask: u64) -> u64 {
        [1, 2, 4, 8, 16, 32]
            .into_iter()
            .fold(mask, |parity, shift| parity ^ parity << shift)
    }

    #[inline(always)]
    fn write_many(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize {
        self.write_few(mask, base, out)
    }

    #[inline(always)]
    fn write_few(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize {
        super::write_positions(mask, base, out, |slot, value| *slot = value)
    }

    #[inline(always)]
    fn non_ascii(self, block: &[u8; BLOCK]) -> u64 {
        mask(block, |byte| !byte.is_ascii())
    }

    #[inline(always)]
    fn alphanumeric(self, block: &[u8; BLOCK], lowered: &mut [u8; BLOCK]) -> u64 {
        *lowered = block.map(|byte| byte.to_ascii_lowercase());
        mask(block, |byte| byte.is_ascii_alphanumeric())
    }
}

/// The first `length` bytes as the digits after a decimal point, in units of 1e-16.
#[cfg(any(test, not(any(target_arch = "x86_64", target_arch = "aarch64"))))]
pub(crate) fn sixteen_places(bytes: &[u8; 16], length: usize) -> Option<u64> {
    bytes
        .iter()
        .enumerate()
        .try_fold(0, |sum, (place, &byte)| match byte {
            _ if place >= length => Some(sum * 10),
            b'0'..=b'9' => Some(sum * 10 + u64::from(byte - b'0')),
            _ => None,
        })
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) fn prefetch<T>(_: &T) {}

/// Where `byte` first is in `bytes`, or 16.
#[cfg(any(test, not(any(target_arch = "x86_64", target_arch = "aarch64"))))]
pub(crate) fn position_in_sixteen(bytes: &[u8; 16], byte: u8) -> usize {
    bytes
        .iter()
        .position(|&other| other == byte)
        .unwrap_or(bytes.len())
}
