//! Columns of dates such as `2018-08-24`, read with AVX2. Their plain twin is chrono.

use super::Avx2;
use super::numbers::{is_zero, lanes};
use super::walker::{Field, Walker};
use crate::layers::input::Day;
use crate::layers::input::scanner::ColumnFields;
use std::arch::x86_64::*;
use std::ops::Range;

impl Avx2 {
    pub(in crate::layers::input::scanner) fn days(
        self,
        column: ColumnFields,
        rows: Range<usize>,
        out: &mut Vec<i64>,
    ) -> usize {
        // SAFETY: `self` proves the features.
        Walker::new(column, rows).map_or(0, |mut walker| unsafe { days(&mut walker, out) })
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn days(walker: &mut Walker, out: &mut Vec<i64>) -> usize {
    let extent = ("2018-08-24".len() + walker.separator) as u32;
    walker.push(out, |[a, b, c, d]| {
        if (a.extent ^ extent) | (b.extent ^ extent) | (c.extent ^ extent) | (d.extent ^ extent)
            != 0
        {
            return None;
        }
        let digits = _mm256_unpacklo_epi64(eight_digits(a, c)?, eight_digits(b, d)?);
        day_codes(_mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10))).map(lanes)
    })
}

#[inline]
#[target_feature(enable = "avx2")]
fn in_both_halves(bytes: [u8; 16]) -> __m256i {
    let bytes = u128::from_le_bytes(bytes);
    _mm256_broadcastsi128_si256(_mm_set_epi64x((bytes >> 64) as i64, bytes as i64))
}

/// Two dates without their hyphens, each at the start of a half.
#[inline]
#[target_feature(enable = "avx2")]
fn eight_digits(first: Field, second: Field) -> Option<__m256i> {
    const ANY: u8 = u8::MAX;
    let bytes = _mm256_setr_m128i(first.sixteen::<0>(), second.sixteen::<0>());
    let values = _mm256_sub_epi8(bytes, in_both_halves(*b"0000-00-00      "));
    let highest = in_both_halves([9, 9, 9, 9, 0, 9, 9, 0, 9, 9, ANY, ANY, ANY, ANY, ANY, ANY]);
    let places = in_both_halves([0, 1, 2, 3, 5, 6, 8, 9, 0, 0, 0, 0, 0, 0, 0, 0]);
    is_zero(_mm256_subs_epu8(values, highest)).then(|| _mm256_shuffle_epi8(values, places))
}

/// Each 64-bit lane of `parts` has a century, a year of it, a month and a day. Comparisons give -1 for true.
#[inline]
#[target_feature(enable = "avx2")]
fn day_codes(parts: __m256i) -> Option<__m256i> {
    const LENGTHS: [u8; 16] = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0, 0, 0];
    /// The days before a month, less 28 for each month before it.
    const SURPLUS: [u8; 16] = [0, 0, 3, 3, 6, 8, 11, 13, 16, 19, 21, 24, 26, 0, 0, 0];
    let all = |value| _mm256_set1_epi64x(value);
    let lowest = |words| _mm256_and_si256(words, all(0xffff));
    let century = lowest(parts);
    let in_century = lowest(_mm256_srli_epi64::<16>(parts));
    let month_and_day = _mm256_srli_epi64::<32>(parts);
    let month = _mm256_min_epu8(lowest(month_and_day), all(13));
    let day = _mm256_srli_epi64::<48>(parts);

    let deciding = _mm256_blendv_epi8(in_century, century, _mm256_cmpeq_epi64(in_century, all(0)));
    let is_leap = _mm256_cmpeq_epi64(_mm256_and_si256(deciding, all(3)), all(0));
    let has_leap_day = _mm256_and_si256(is_leap, _mm256_cmpeq_epi64(month, all(2)));
    let follows_leap_day = _mm256_and_si256(is_leap, _mm256_cmpgt_epi64(month, all(2)));

    let length = _mm256_sub_epi64(
        _mm256_shuffle_epi8(in_both_halves(LENGTHS), month),
        has_leap_day,
    );
    let is_no_day = _mm256_or_si256(
        _mm256_cmpeq_epi64(day, all(0)),
        _mm256_cmpgt_epi64(day, length),
    );
    if !is_zero(_mm256_or_si256(
        is_no_day,
        _mm256_cmpgt_epi64(all(10), century),
    )) {
        return None;
    }
    let year = _mm256_madd_epi16(parts, all(1 << 16 | 100));
    let least_ordinal = _mm256_sub_epi64(
        _mm256_madd_epi16(month_and_day, all(1 << 16 | 28)),
        all(28 + 1),
    );
    let surplus = _mm256_sub_epi64(
        _mm256_shuffle_epi8(in_both_halves(SURPLUS), month),
        follows_leap_day,
    );
    let ordinal = _mm256_add_epi64(least_ordinal, surplus);
    Some(_mm256_or_si256(
        _mm256_slli_epi64::<{ Day::ORDINAL_BITS as i32 }>(year),
        ordinal,
    ))
}
