//! Masks made with AVX-512, where a block is one register.

use super::Avx2;
use crate::layers::input::scanner::{BLOCK, Masks};
use std::arch::x86_64::*;

/// Proof of AVX-512 F, BW, VL, VBMI and VBMI2 as well: only `detect` makes one.
///
/// The first processors with AVX-512 slow down when they use it. They lack VBMI2.
#[derive(Debug, Clone, Copy)]
pub struct Avx512(Avx2);

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        Avx2::detect().filter(|_| found).map(Self)
    }

    #[inline(always)]
    fn register(self, block: &[u8; BLOCK]) -> __m512i {
        // SAFETY: both types are 64 bytes, and every bit pattern is valid in both.
        unsafe { std::mem::transmute(*block) }
    }

    #[inline(always)]
    fn within(self, bytes: __m512i, first: u8, last: u8) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            let moved = _mm512_sub_epi8(bytes, _mm512_set1_epi8(first as i8));
            _mm512_cmple_epu8_mask(moved, _mm512_set1_epi8((last - first) as i8))
        }
    }

    /// Writes the first `SURE` sixteens of positions without asking whether there are so many.
    #[inline(always)]
    fn compress<const SURE: usize>(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize {
        let count = mask.count_ones() as usize;
        // SAFETY: `self` proves the features, and each store fills one array of sixteen.
        unsafe {
            let mut places = _mm512_maskz_compress_epi8(
                mask,
                self.register(&std::array::from_fn(|at| at as u8)),
            );
            for (round, slots) in out.as_chunks_mut::<16>().0.iter_mut().enumerate() {
                if round >= SURE && count <= 16 * round {
                    break;
                }
                let widened = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(places));
                let positions = _mm512_add_epi32(widened, _mm512_set1_epi32(base as i32));
                _mm512_storeu_si512(slots.as_mut_ptr().cast(), positions);
                places = _mm512_alignr_epi32::<4>(places, places);
            }
        }
        count
    }
}

impl Masks for Avx512 {
    const FEW: usize = 14;

    #[inline(always)]
    fn equal(self, block: &[u8; BLOCK], byte: u8) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmpeq_epi8_mask(self.register(block), _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn either(self, block: &[u8; BLOCK], one: u8, other: u8) -> u64 {
        self.equal(block, one) | self.equal(block, other)
    }

    #[inline(always)]
    fn unusual(self, block: &[u8; BLOCK], limit: u8) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmplt_epi8_mask(self.register(block), _mm512_set1_epi8(limit as i8)) }
    }

    #[inline(always)]
    fn non_ascii(self, block: &[u8; BLOCK]) -> u64 {
        self.unusual(block, 0)
    }

    #[inline(always)]
    fn alphanumeric(self, block: &[u8; BLOCK], lowered: &mut [u8; BLOCK]) -> u64 {
        let bytes = self.register(block);
        // SAFETY: `self` proves the features, and the store fills `lowered`.
        let lower = unsafe {
            let lower = _mm512_mask_add_epi8(
                bytes,
                self.within(bytes, b'A', b'Z'),
                bytes,
                _mm512_set1_epi8(0x20),
            );
            _mm512_storeu_si512(lowered.as_mut_ptr().cast(), lower);
            lower
        };
        self.within(lower, b'a', b'z') | self.within(bytes, b'0', b'9')
    }

    #[inline(always)]
    fn padded(self, rest: &[u8]) -> [u8; BLOCK] {
        assert!(rest.len() < BLOCK);
        // SAFETY: `self` proves the features, the mask keeps the load within `rest`, and any bits make bytes.
        unsafe {
            let spaces = _mm512_set1_epi8(b' ' as i8);
            std::mem::transmute(_mm512_mask_loadu_epi8(
                spaces,
                (1 << rest.len()) - 1,
                rest.as_ptr().cast(),
            ))
        }
    }

    #[inline(always)]
    fn parity(self, mask: u64) -> u64 {
        self.0.parity(mask)
    }

    #[inline(always)]
    fn write_few(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize {
        self.compress::<1>(mask, base, out)
    }

    #[inline(always)]
    fn write_many(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize {
        self.compress::<2>(mask, base, out)
    }
}
