//! Masks made with AVX2, and digits read with SSE2.

mod numbers;

use super::{BLOCK, FieldIndex, Masks, WordIndex};
use std::arch::x86_64::*;

/// Proof that the processor has AVX2, BMI1, BMI2, PCLMULQDQ and POPCNT: only `detect` makes one.
#[derive(Debug, Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("pclmulqdq")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Self(()))
    }

    pub(super) fn scan_fields(self, index: &mut FieldIndex, bytes: &[u8], delimiter: u8, quoting: bool) {
        #[target_feature(enable = "avx2,bmi1,bmi2,pclmulqdq,popcnt")]
        fn scan(masks: Avx2, index: &mut FieldIndex, bytes: &[u8], delimiter: u8, quoting: bool) {
            index.scan_with(masks, bytes, delimiter, quoting);
        }
        // SAFETY: `self` proves the features.
        unsafe { scan(self, index, bytes, delimiter, quoting) }
    }

    pub(super) fn scan_simple(self, index: &mut FieldIndex, bytes: &[u8], delimiter: u8) -> usize {
        #[target_feature(enable = "avx2,bmi1,bmi2,pclmulqdq,popcnt")]
        fn scan(masks: Avx2, index: &mut FieldIndex, bytes: &[u8], delimiter: u8) -> usize {
            index.scan_simple_with(masks, bytes, delimiter)
        }
        // SAFETY: `self` proves the features.
        unsafe { scan(self, index, bytes, delimiter) }
    }

    pub(super) fn scan_words(self, index: &mut WordIndex, text: &[u8]) -> bool {
        #[target_feature(enable = "avx2,bmi1,bmi2,pclmulqdq,popcnt")]
        fn scan(masks: Avx2, index: &mut WordIndex, text: &[u8]) -> bool {
            index.scan_with(masks, text)
        }
        // SAFETY: `self` proves the features.
        unsafe { scan(self, index, text) }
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
            (lowered, _mm256_or_si256(letters, self.within(half, b'0', b'9')))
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
            self.top_bits(_mm256_cmpeq_epi8(low, wanted), _mm256_cmpeq_epi8(high, wanted))
        }
    }

    #[inline(always)]
    fn either(self, block: &[u8; BLOCK], one: u8, other: u8) -> u64 {
        let [low, high] = self.halves(block);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let (one, other) = (_mm256_set1_epi8(one as i8), _mm256_set1_epi8(other as i8));
            let low = _mm256_or_si256(_mm256_cmpeq_epi8(low, one), _mm256_cmpeq_epi8(low, other));
            self.top_bits(low, _mm256_or_si256(_mm256_cmpeq_epi8(high, one), _mm256_cmpeq_epi8(high, other)))
        }
    }

    #[inline(always)]
    fn parity(self, mask: u64) -> u64 {
        // SAFETY: `self` proves PCLMULQDQ.
        unsafe {
            _mm_cvtsi128_si64(_mm_clmulepi64_si128(_mm_cvtsi64_si128(mask as i64), _mm_set1_epi8(-1), 0))
                as u64
        }
    }

    #[inline(always)]
    fn write_many(self, mask: u64, base: u32, out: &mut [u32; BLOCK]) -> usize {
        #[repr(align(32))]
        struct Positions([[u32; 8]; 256]);
        /// For each byte, the places of its set bits.
        static POSITIONS: Positions = {
            let (mut table, mut byte) = ([[0; 8]; 256], 0);
            while byte < 256 {
                let (mut bits, mut count) = (byte as u32, 0);
                while bits != 0 {
                    table[byte][count] = bits.trailing_zeros();
                    (bits, count) = (bits & (bits - 1), count + 1);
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
                _mm256_storeu_si256(out.as_mut_ptr().add(count).cast(), _mm256_add_epi32(base, places));
                (base, count) =
                    (_mm256_add_epi32(base, _mm256_set1_epi32(8)), count + byte.count_ones() as usize);
            }
        }
        count
    }

    #[inline(always)]
    fn store(self, slot: &mut u32, value: u32) {
        // SAFETY: a mutable reference is valid for a write.
        unsafe { std::ptr::write_volatile(slot, value) }
    }

    #[inline(always)]
    fn unusual(self, block: &[u8; BLOCK], limit: u8) -> u64 {
        let [low, high] = self.halves(block);
        // SAFETY: `self` proves AVX2.
        unsafe {
            // Bytes outside ASCII are negative, so one signed comparison finds them too.
            let limit = _mm256_set1_epi8(limit as i8);
            self.top_bits(_mm256_cmpgt_epi8(limit, low), _mm256_cmpgt_epi8(limit, high))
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
        let (low, high) = (self.lower(low), self.lower(high));
        // SAFETY: both types are 64 bytes, and every bit pattern is valid in both.
        *lowered = unsafe { std::mem::transmute::<[__m256i; 2], [u8; BLOCK]>([low.0, high.0]) };
        self.top_bits(low.1, high.1)
    }
}

/// The first `length` bytes as the digits after a decimal point, in units of 1e-16.
#[inline(always)]
pub(crate) fn sixteen_places(bytes: &[u8; 16], length: usize) -> Option<u64> {
    // SAFETY: every x86-64 has SSE2, and the load reads the 16 bytes of `bytes`.
    unsafe {
        let places = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        let wanted = _mm_cmpgt_epi8(_mm_set1_epi8(length as i8), places);
        let digits = _mm_sub_epi8(_mm_loadu_si128(bytes.as_ptr().cast()), _mm_set1_epi8(b'0' as i8));
        let digits = _mm_and_si128(digits, wanted);
        if _mm_movemask_epi8(_mm_adds_epu8(digits, _mm_set1_epi8(127 - 9))) != 0 {
            return None;
        }
        let twos = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
        let fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
        let eights = _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10_000));
        let both = _mm_cvtsi128_si64(eights) as u64;
        Some((both & 0xffff_ffff) * 100_000_000 + (both >> 32))
    }
}

/// Starts loading `value` into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    // SAFETY: every x86-64 has SSE, and a prefetch reads nothing that the program can see.
    unsafe { _mm_prefetch(std::ptr::from_ref(value).cast(), _MM_HINT_T0) }
}

/// Where `byte` first is in `bytes`, or 16.
#[inline(always)]
pub(crate) fn position_in_sixteen(bytes: &[u8; 16], byte: u8) -> usize {
    // SAFETY: every x86-64 has SSE2, and the load reads the 16 bytes of `bytes`.
    let found = unsafe {
        _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_loadu_si128(bytes.as_ptr().cast()), _mm_set1_epi8(byte as i8)))
    };
    (found | 1 << 16).trailing_zeros() as usize
}
