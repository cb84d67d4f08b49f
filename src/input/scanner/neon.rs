//! What 64-bit Arm processors add: masks made and digits read with NEON.
//!
//! Every one that runs an operating system has NEON, so nothing is detected. No vector is reinterpreted as
//! another type, so the byte order does not matter.

use super::portable::Portable;
use super::{BLOCK, Masks};
use std::arch::aarch64::*;

const _: () = assert!(
    cfg!(target_feature = "neon"),
    "every use of `unsafe` here relies on NEON"
);

/// The place of each byte in a vector.
const PLACES: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

#[derive(Clone, Copy)]
pub(super) struct Neon;

#[inline(always)]
fn load(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the target has NEON, and the load reads the 16 bytes of `bytes`.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

#[inline(always)]
fn store(vector: uint8x16_t, bytes: &mut [u8; 16]) {
    // SAFETY: the target has NEON, and the store writes the 16 bytes of `bytes`.
    unsafe { vst1q_u8(bytes.as_mut_ptr(), vector) }
}

/// A bit for each byte of the block. `test` sets the bytes that pass to all ones, and the others to zero.
///
/// NEON cannot gather a bit from each byte. So each byte keeps just its own bit of eight, and three rounds
/// of adding neighbours make one byte of every eight.
#[inline(always)]
fn mask(block: &[u8; BLOCK], test: impl Fn(uint8x16_t) -> uint8x16_t) -> u64 {
    const OWN_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
    let quarters = block.as_chunks::<16>().0;
    // SAFETY: the target has NEON.
    let eights = unsafe {
        let bits = |quarter: usize| vandq_u8(test(load(&quarters[quarter])), load(&OWN_BITS));
        let fours = vpaddq_u8(vpaddq_u8(bits(0), bits(1)), vpaddq_u8(bits(2), bits(3)));
        vpaddq_u8(fours, fours)
    };
    let mut bytes = [0; 16];
    store(eights, &mut bytes);
    u128::from_le_bytes(bytes) as u64
}

#[inline(always)]
fn equal(bytes: uint8x16_t, wanted: u8) -> uint8x16_t {
    // SAFETY: the target has NEON.
    unsafe { vceqq_u8(bytes, vdupq_n_u8(wanted)) }
}

#[inline(always)]
fn within(bytes: uint8x16_t, first: u8, last: u8) -> uint8x16_t {
    // A byte below `first` wraps around, so one comparison checks both ends.
    // SAFETY: the target has NEON.
    unsafe { vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(first)), vdupq_n_u8(last - first)) }
}

#[inline(always)]
fn or(one: uint8x16_t, other: uint8x16_t) -> uint8x16_t {
    // SAFETY: the target has NEON.
    unsafe { vorrq_u8(one, other) }
}

#[inline(always)]
fn lower_case(bytes: uint8x16_t) -> uint8x16_t {
    // SAFETY: the target has NEON.
    let case_bits = unsafe { vandq_u8(within(bytes, b'A', b'Z'), vdupq_n_u8(b'a' - b'A')) };
    or(bytes, case_bits)
}

impl Masks for Neon {
    #[inline(always)]
    fn equal(self, block: &[u8; BLOCK], byte: u8) -> u64 {
        mask(block, |bytes| equal(bytes, byte))
    }

    #[inline(always)]
    fn either(self, block: &[u8; BLOCK], one: u8, other: u8) -> u64 {
        mask(block, |bytes| or(equal(bytes, one), equal(bytes, other)))
    }

    #[inline(always)]
    fn unusual(self, block: &[u8; BLOCK], limit: u8) -> u64 {
        !mask(block, |bytes| within(bytes, limit, 0x7f))
    }

    #[inline(always)]
    fn non_ascii(self, block: &[u8; BLOCK]) -> u64 {
        mask(block, |bytes| within(bytes, 0x80, 0xff))
    }

    #[inline(always)]
    fn alphanumeric(self, block: &[u8; BLOCK], lowered: &mut [u8; BLOCK]) -> u64 {
        for (quarter, lowered) in block.as_chunks().0.iter().zip(lowered.as_chunks_mut().0) {
            store(lower_case(load(quarter)), lowered);
        }
        mask(lowered, |bytes| {
            or(within(bytes, b'a', b'z'), within(bytes, b'0', b'9'))
        })
    }

    /// A carry-less multiplication would need an extension that some processors lack.
    #[inline(always)]
    fn parity(self, mask: u64) -> u64 {
        Portable.parity(mask)
    }

    #[inline(always)]
    fn write_few(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize {
        Portable.write_few(mask, base, out)
    }

    #[inline(always)]
    fn write_many(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize {
        Portable.write_many(mask, base, out)
    }
}

/// The first `length` bytes as the digits after a decimal point, in units of 1e-16.
#[inline(always)]
pub(crate) fn sixteen_places(bytes: &[u8; 16], length: usize) -> Option<u64> {
    const TENS: [u8; 16] = [10, 1, 10, 1, 10, 1, 10, 1, 10, 1, 10, 1, 10, 1, 10, 1];
    const HUNDREDS: [u16; 8] = [100, 1, 100, 1, 100, 1, 100, 1];
    const TEN_THOUSANDS: [u32; 4] = [10_000, 1, 10_000, 1];
    // SAFETY: the target has NEON, and each load reads the 16 bytes of its constant.
    unsafe {
        let wanted = vcltq_u8(load(&PLACES), vdupq_n_u8(length as u8));
        let digits = vandq_u8(vsubq_u8(load(bytes), vdupq_n_u8(b'0')), wanted);
        if vmaxvq_u8(digits) > 9 {
            return None;
        }
        // Each round joins neighbours into a number of twice the digits.
        let twos = vpaddlq_u8(vmulq_u8(digits, load(&TENS)));
        let fours = vpaddlq_u16(vmulq_u16(twos, vld1q_u16(HUNDREDS.as_ptr())));
        let eights = vpaddlq_u32(vmulq_u32(fours, vld1q_u32(TEN_THOUSANDS.as_ptr())));
        Some(vgetq_lane_u64::<0>(eights) * 100_000_000 + vgetq_lane_u64::<1>(eights))
    }
}

/// Where `byte` first is in `bytes`, or 16.
#[inline(always)]
pub(crate) fn position_in_sixteen(bytes: &[u8; 16], byte: u8) -> usize {
    // SAFETY: the target has NEON.
    let first = unsafe {
        vminvq_u8(vbslq_u8(
            equal(load(bytes), byte),
            load(&PLACES),
            vdupq_n_u8(16),
        ))
    };
    usize::from(first)
}

/// Starts loading `value` into the cache. Stable Rust has no intrinsic for it.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    // SAFETY: a prefetch is a hint, which never faults and changes no register, flag or memory.
    unsafe {
        std::arch::asm!(
            "prfm pldl1keep, [{address}]",
            address = in(reg) std::ptr::from_ref(value),
            options(nostack, readonly, preserves_flags),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_twins_make_the_same_masks_of_every_byte_in_every_place() {
        for background in [b'a', 0xff] {
            for byte in 0..=u8::MAX {
                for place in 0..BLOCK {
                    let mut block = [background; BLOCK];
                    block[place] = byte;
                    assert_eq!(
                        masks_of(Neon, &block),
                        masks_of(Portable, &block),
                        "{block:?}"
                    );
                }
            }
        }
    }

    #[derive(Debug, PartialEq)]
    struct Made {
        masks: [u64; 6],
        lowered: [u8; BLOCK],
    }

    fn masks_of(twin: impl Masks, block: &[u8; BLOCK]) -> Made {
        let mut lowered = [0; BLOCK];
        let masks = [
            twin.equal(block, b'"'),
            twin.either(block, b',', b'\n'),
            twin.unusual(block, b' '),
            twin.unusual(block, b'#'),
            twin.non_ascii(block),
            twin.alphanumeric(block, &mut lowered),
        ];
        Made { masks, lowered }
    }
}
