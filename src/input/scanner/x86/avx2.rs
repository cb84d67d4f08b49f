//! Masks made with AVX2.

use crate::layers::input::scanner::{BLOCK, Masks, write_positions};
use std::arch::x86_64::*;

/// Proof that the processor has AVX2, BMI1, BMI2, PCLMULQDQ and POPCNT: only `detect` makes one.
#[derive(Debug, Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("pclmulqdq")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Self(()))
    }

    #[inline(always)]
    fn halves(self, block: &[u8; BLOCK]) -> [__m256i; 2] {
        // SAFETY: both types are 64 bytes, and every bit pattern is valid in both.
        unsafe { std::mem::transmute(*block) }
    }

    #[inline(always)]
    fn top_bits(self, low: __m256i, high: __m256i) -> u64 {
        // SAFETY: `self` proves AVX2.
        let (low, high) = unsafe { (_mm256_movemask_epi8(low), _mm256_movemask_epi8(high)) };
        u64::from(low as u32) | u64::from(high as u32) << 32
    }

    #[inline(always)]
    fn within(self, bytes: __m256i, first: u8, last: u8) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            // The comparison is signed, so the range is moved to begin at -128.
            let moved = _mm256_add_epi8(bytes, _mm256_set1_epi8((128 - first) as i8));
            _mm256_cmpgt_epi8(_mm256_set1_epi8((129 + (last - first)) as i8), moved)
        }
    }

    /// The half in lower case, and which of its bytes are letters or digits.
    #[inline(always)]
    fn lower(self, half: __m256i) -> (__m256i, __m256i) {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let case = _mm256_and_si256(self.within(half, b'A', b'Z'), _mm256_set1_epi8(0x20));
            let lowered = _mm256_or_si256(half, case);
            let letters = self.within(lowered, b'a', b'z');
            (
                lowered,
                _mm256_or_si256(letters, self.within(half, b'0', b'9')),
            )
        }
    }
}

impl Masks for Avx2 {
    #[inline(always)]
    fn equal(self, block: &[u8; BLOCK], byte: u8) -> u64 {
        let [low, high] = self.halves(block);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let wanted = _mm256_set1_epi8(byte as i8);
            self.top_bits(
                _mm256_cmpeq_epi8(low, wanted),
                _mm256_cmpeq_epi8(high, wanted),
            )
        }
    }

    #[inline(always)]
    fn either(self, block: &[u8; BLOCK], one: u8, other: u8) -> u64 {
        let [low, high] = self.halves(block);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let one = _mm256_set1_epi8(one as i8);
            let other = _mm256_set1_epi8(other as i8);
            let low = _mm256_or_si256(_mm256_cmpeq_epi8(low, one), _mm256_cmpeq_epi8(low, other));
            self.top_bits(
                low,
                _mm256_or_si256(_mm256_cmpeq_epi8(high, one), _mm256_cmpeq_epi8(high, other)),
            )
        }
    }

    #[inline(always)]
    fn parity(self, mask: u64) -> u64 {
        // SAFETY: `self` proves PCLMULQDQ.
        unsafe {
            _mm_cvtsi128_si64(_mm_clmulepi64_si128(
                _mm_cvtsi64_si128(mask as i64),
                _mm_set1_epi8(-1),
                0,
            )) as u64
        }
    }

    #[inline(always)]
    fn write_many(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize {
        #[repr(align(32))]
        struct Positions([[u32; 8]; 256]);
        /// For each byte, the places of its set bits.
        static POSITIONS: Positions = {
            let mut table = [[0; 8]; 256];
            let mut byte = 0;
            while byte < 256 {
                let mut bits = byte as u32;
                let mut count = 0;
                while bits != 0 {
                    table[byte][count] = bits.trailing_zeros();
                    bits &= bits - 1;
                    count += 1;
                }
                byte += 1;
            }
            Positions(table)
        };
        let mut count = 0;
        // SAFETY: `self` proves AVX2. Seven bytes have at most 56 bits, so each store of eight ends within `out`.
        unsafe {
            let mut base = _mm256_set1_epi32(base as i32);
            for byte in mask.to_le_bytes().map(usize::from) {
                let places = std::mem::transmute::<[u32; 8], __m256i>(POSITIONS.0[byte]);
                _mm256_storeu_si256(
                    out.as_mut_ptr().add(count).cast(),
                    _mm256_add_epi32(base, places),
                );
                base = _mm256_add_epi32(base, _mm256_set1_epi32(8));
                count += byte.count_ones() as usize;
            }
        }
        count
    }

    #[inline(always)]
    fn write_few(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize {
        // Plain stores would be merged with their neighbours into slower ones.
        // SAFETY: a mutable reference is valid for a write.
        write_positions(mask, base, out, |slot, value| unsafe {
            std::ptr::write_volatile(slot, value)
        })
    }

    #[inline(always)]
    fn unusual(self, block: &[u8; BLOCK], limit: u8) -> u64 {
        let [low, high] = self.halves(block);
        // SAFETY: `self` proves AVX2.
        unsafe {
            // Bytes outside ASCII are negative, so one signed comparison finds them too.
            let limit = _mm256_set1_epi8(limit as i8);
            self.top_bits(
                _mm256_cmpgt_epi8(limit, low),
                _mm256_cmpgt_epi8(limit, high),
            )
        }
    }

    #[inline(always)]
    fn non_ascii(self, block: &[u8; BLOCK]) -> u64 {
        let [low, high] = self.halves(block);
        self.top_bits(low, high)
    }

    #[inline(always)]
    fn alphanumeric(self, block: &[u8; BLOCK], lowered: &mut [u8; BLOCK]) -> u64 {
        let [low, high] = self.halves(block);
        let low = self.lower(low);
        let high = self.lower(high);
        // SAFETY: both types are 64 bytes, and every bit pattern is valid in both.
        *lowered = unsafe { std::mem::transmute::<[__m256i; 2], [u8; BLOCK]>([low.0, high.0]) };
        self.top_bits(low.1, high.1)
    }
}
