//! Columns of plain integers, read with AVX2. Their plain twin is `input::numbers`.

use super::Avx2;
use super::walker::{Field, Walker};
use crate::layers::input::scanner::{ColumnFields, Shape};
use std::arch::x86_64::*;
use std::ops::Range;

impl Avx2 {
    pub(in crate::layers::input::scanner) fn integers(
        self,
        column: ColumnFields,
        rows: Range<usize>,
        shape: Shape,
        out: &mut Vec<i64>,
    ) -> usize {
        // SAFETY: `self` proves the features.
        Walker::new(column, rows).map_or(0, |mut walker| unsafe {
            match shape {
                Shape::UpToEightDigits => short_integers(&mut walker, out),
                Shape::NineOrTenDigits => long_integers(&mut walker, out),
            }
        })
    }
}

#[inline(always)]
pub(super) fn lanes<T: Copy, const N: usize>(vector: __m256i) -> [T; N] {
    const { assert!(size_of::<[T; N]>() == size_of::<__m256i>()) };
    // SAFETY: the sizes are equal, and this file asks only for integers, which any bits make.
    unsafe { std::mem::transmute_copy(&vector) }
}

/// Four fields' first eight bytes less `'0'`, and their extents.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn four(fields: [Field; 4]) -> (__m256i, __m256i) {
    let [a, b, c, d] = fields;
    let bytes = _mm256_setr_epi64x(a.eight(), b.eight(), c.eight(), d.eight());
    (
        _mm256_sub_epi8(bytes, _mm256_set1_epi8(b'0' as i8)),
        extents(fields),
    )
}

/// Each in a 64-bit lane.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn extents([a, b, c, d]: [Field; 4]) -> __m256i {
    _mm256_cvtepu32_epi64(_mm_setr_epi32(
        a.extent as i32,
        b.extent as i32,
        c.extent as i32,
        d.extent as i32,
    ))
}

/// Not zero in each byte that is above 9.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn excess(digits: __m256i) -> __m256i {
    _mm256_subs_epu8(digits, _mm256_set1_epi8(9))
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn is_zero(vector: __m256i) -> bool {
    _mm256_testz_si256(vector, vector) == 1
}

/// Each four digits as a 32-bit number.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn fours(digits: __m256i) -> __m256i {
    let twos = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
    _mm256_madd_epi16(twos, _mm256_set1_epi32(1 << 16 | 100))
}

/// In each 64-bit lane: the low half times `scale`, plus the high half.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn joined(halves: __m256i, scale: i64) -> __m256i {
    _mm256_add_epi64(
        _mm256_mul_epu32(halves, _mm256_set1_epi64x(scale)),
        _mm256_srli_epi64(halves, 32),
    )
}

/// Two runs of sixteen digits, as the numbers in lanes 0 and 2.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn sixteens(digits: __m256i) -> [u64; 2] {
    let fours = fours(digits);
    let eights = _mm256_madd_epi16(
        _mm256_packus_epi32(fours, fours),
        _mm256_set1_epi32(1 << 16 | 10_000),
    );
    let [first, _, second, _] = lanes(joined(eights, 100_000_000));
    [first, second]
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn short_integers(walker: &mut Walker, out: &mut Vec<i64>) -> usize {
    let longest = _mm256_set1_epi64x(8 + walker.separator as i64);
    walker.push(out, |fields| {
        let (digits, extents) = four(fields);
        let unused = _mm256_sub_epi64(longest, extents);
        let digits = _mm256_sllv_epi64(digits, _mm256_slli_epi64(unused, 3));
        let faults = _mm256_or_si256(excess(digits), _mm256_srli_epi64(unused, 3));
        is_zero(faults).then(|| lanes(joined(fours(digits), 10_000)))
    })
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn long_integers(walker: &mut Walker, out: &mut Vec<i64>) -> usize {
    let nine = 9 + walker.separator as u32;
    // A negative place selects a zero, so adding the length aligns the digits to the right.
    let places = _mm_setr_epi8(
        -16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1,
    );
    let alignments = [
        _mm_add_epi8(places, _mm_set1_epi8(9)),
        _mm_add_epi8(places, _mm_set1_epi8(10)),
    ];
    walker.push(out, |[a, b]| {
        let alignment = |field: Field| {
            alignments
                .get(field.extent.wrapping_sub(nine) as usize)
                .copied()
        };
        let digits = _mm256_sub_epi8(
            _mm256_setr_m128i(a.sixteen::<0>(), b.sixteen::<0>()),
            _mm256_set1_epi8(b'0' as i8),
        );
        let digits = _mm256_shuffle_epi8(digits, _mm256_setr_m128i(alignment(a)?, alignment(b)?));
        is_zero(excess(digits)).then(|| sixteens(digits).map(|value| value as i64))
    })
}
