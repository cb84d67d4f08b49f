//! Columns of plain decimals, read with AVX2 or AVX-512. Their plain twin is `input::numbers`.

use super::numbers::{excess, extents, four, fours, is_zero, joined, lanes, sixteens};
use super::walker::{Field, Walker};
use super::{Avx2, Avx512};
use crate::layers::exact::Decimal;
use crate::layers::input::scanner::ColumnFields;
use std::arch::x86_64::*;
use std::ops::Range;

impl Avx2 {
    pub(in crate::layers::input::scanner) fn decimals(
        self,
        wider: Option<Avx512>,
        column: ColumnFields,
        rows: Range<usize>,
        out: &mut Vec<Decimal>,
    ) -> usize {
        // SAFETY: `self` proves the features, and `wider` those of `four_decimals`.
        Walker::new(column, rows).map_or(0, |mut walker| unsafe {
            let short = tenths(&mut walker, out);
            let by_fours = match wider {
                Some(_) => four_decimals(&mut walker, out),
                None => below_ten_million(&mut walker, out),
            };
            short + by_fours + any_decimals(&mut walker, out)
        })
    }
}

/// `4` and `4.5`.
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn tenths(walker: &mut Walker, out: &mut Vec<Decimal>) -> usize {
    const TENTH: i64 = (Decimal::ONE.0 / 10) as i64;
    const POINT: i64 = (b'.'.wrapping_sub(b'0') as i64) << 8;
    let separator = walker.separator as i64;
    walker.push(out, |fields| {
        let (bytes, extents) = four(fields);
        let is_short = _mm256_cmpeq_epi64(extents, _mm256_set1_epi64x(1 + separator));
        let is_long = _mm256_cmpeq_epi64(extents, _mm256_set1_epi64x(3 + separator));
        let kept = _mm256_or_si256(
            _mm256_srli_epi64(is_short, 56),
            _mm256_srli_epi64(is_long, 40),
        );
        // The point becomes a zero between the digits, and must be exactly that.
        let digits = _mm256_and_si256(_mm256_xor_si256(bytes, _mm256_set1_epi64x(POINT)), kept);
        let excess = _mm256_subs_epu8(digits, _mm256_set1_epi64x(9 << 16 | 9));
        if !is_zero(_mm256_or_si256(
            excess,
            _mm256_cmpeq_epi64(kept, _mm256_setzero_si256()),
        )) {
            return None;
        }
        let tenths = _mm256_madd_epi16(digits, _mm256_set1_epi64x(1 << 16 | 10));
        let high = _mm256_slli_epi64(
            _mm256_mul_epu32(tenths, _mm256_set1_epi64x(TENTH >> 32)),
            32,
        );
        let values = _mm256_add_epi64(
            _mm256_mul_epu32(tenths, _mm256_set1_epi64x(TENTH & 0xffff_ffff)),
            high,
        );
        let values = _mm256_permute4x64_epi64(values, 0b11_01_10_00);
        let [a, b] = lanes(_mm256_unpacklo_epi64(values, _mm256_setzero_si256()));
        let [c, d] = lanes(_mm256_unpackhi_epi64(values, _mm256_setzero_si256()));
        Some([a, b, c, d].map(Decimal))
    })
}

/// For each length, that many bytes of ones.
static LEADING: [u128; 17] = {
    let mut masks = [0; 17];
    let mut length = 1;
    while length < masks.len() {
        masks[length] = u128::MAX >> (128 - 8 * length);
        length += 1;
    }
    masks
};

/// What sixteen digits, aligned to the left, are multiplied by when so many precede the point.
static SCALES: [u64; 17] = {
    let mut scales = [0; 17];
    let mut whole_digits = 0;
    while whole_digits < scales.len() {
        scales[whole_digits] = 10u64.pow(Decimal::PLACES + whole_digits as u32 - 16);
        whole_digits += 1;
    }
    scales
};

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn any_decimals(walker: &mut Walker, out: &mut Vec<Decimal>) -> usize {
    let separator = walker.separator as u32;
    // SAFETY: both types are 32 bytes, and every bit pattern is valid in both.
    let leading = |a: usize, b: usize| unsafe {
        std::mem::transmute::<[u128; 2], __m256i>([LEADING[a], LEADING[b]])
    };
    walker.push(out, |[a, b]| {
        let bytes = _mm256_setr_m128i(a.sixteen::<0>(), b.sixteen::<0>());
        let points =
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'.' as i8))) as u32;
        // How many digits precede the point, and how many there are in all.
        let measure = |field: Field, points: u32| {
            let length = field.extent.wrapping_sub(separator);
            let point = (points as u16).trailing_zeros();
            let digits = length.wrapping_sub(u32::from(point < length.min(16)));
            (1..=16)
                .contains(&digits)
                .then_some((point.min(digits) as usize, digits as usize))
        };
        let (a_whole, a_digits) = measure(a, points)?;
        let (b_whole, b_digits) = measure(b, points >> 16)?;
        let after_point = _mm256_setr_m128i(a.sixteen::<1>(), b.sixteen::<1>());
        let digits = _mm256_blendv_epi8(after_point, bytes, leading(a_whole, b_whole));
        let digits = _mm256_sub_epi8(digits, _mm256_set1_epi8(b'0' as i8));
        let digits = _mm256_and_si256(digits, leading(a_digits, b_digits));
        let [first, second] = sixteens(digits);
        let scaled = |value: u64, whole: usize| {
            Decimal((u128::from(value) * u128::from(SCALES[whole])) as i128)
        };
        is_zero(excess(digits)).then(|| [scaled(first, a_whole), scaled(second, b_whole)])
    })
}

/// As `any_decimals`, for up to seven digits before the point. Each of four fields has a lane in two registers.
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn below_ten_million(walker: &mut Walker, out: &mut Vec<Decimal>) -> usize {
    let zero = _mm256_setzero_si256();
    let each_byte = |byte: u8| _mm256_set1_epi8(byte as i8);
    let places_from = |first: u8| {
        let places = i64::from_le_bytes([0, 1, 2, 3, 4, 5, 6, 7]);
        _mm256_add_epi8(_mm256_set1_epi64x(places), each_byte(first))
    };
    let separator = _mm256_set1_epi64x(walker.separator as i64);
    let lowest_bytes = _mm256_setr_epi64x(0, 0x0808_0808_0808_0808, 0, 0x0808_0808_0808_0808);
    let few_scales = std::array::from_fn(|whole_digits| SCALES[whole_digits] as u32);
    // SAFETY: both types are 32 bytes, and every bit pattern is valid in both.
    let few_scales = unsafe { std::mem::transmute::<[u32; 8], __m256i>(few_scales) };
    walker.push(out, |[a, b, c, d]| {
        // In this order of lanes, the halves of the products interleave as the rows come.
        let lengths = _mm256_sub_epi64(extents([a, c, b, d]), separator);
        let too_long = _mm256_cmpgt_epi64(lengths, _mm256_set1_epi64x(17));
        let lengths = _mm256_shuffle_epi8(lengths, lowest_bytes);
        let is_within = |first_place| _mm256_cmpgt_epi8(lengths, places_from(first_place));
        let bytes = _mm256_unpacklo_epi64(
            _mm256_setr_m128i(a.sixteen::<0>(), b.sixteen::<0>()),
            _mm256_setr_m128i(c.sixteen::<0>(), d.sixteen::<0>()),
        );
        let two_after_point = _mm256_setr_m128i(a.sixteen::<1>(), b.sixteen::<1>());
        let more_after_point = _mm256_setr_m128i(c.sixteen::<1>(), d.sixteen::<1>());
        let not_stops =
            _mm256_andnot_si256(_mm256_cmpeq_epi8(bytes, each_byte(b'.')), is_within(0));
        // Adding one clears the bytes before the first stop, and no other byte that is set.
        let whole = _mm256_andnot_si256(
            _mm256_add_epi64(not_stops, _mm256_set1_epi64x(1)),
            not_stops,
        );
        let used = _mm256_or_si256(whole, is_within(1));
        let digits = |bytes, used| _mm256_and_si256(_mm256_sub_epi8(bytes, each_byte(b'0')), used);
        let after_point = _mm256_unpacklo_epi64(two_after_point, more_after_point);
        let leading = digits(_mm256_blendv_epi8(after_point, bytes, whole), used);
        let trailing = _mm256_unpackhi_epi64(two_after_point, more_after_point);
        let trailing = digits(trailing, is_within(9));
        let misshapen = _mm256_or_si256(
            _mm256_or_si256(too_long, _mm256_srli_epi64::<63>(whole)),
            _mm256_cmpeq_epi64(used, zero),
        );
        let excess = excess(_mm256_max_epu8(leading, trailing));
        if !is_zero(_mm256_or_si256(misshapen, excess)) {
            return None;
        }
        let eights = |digits| joined(fours(digits), 10_000);
        let values = _mm256_add_epi64(
            _mm256_mul_epu32(eights(leading), _mm256_set1_epi64x(100_000_000)),
            eights(trailing),
        );
        let whole_digits = _mm256_sad_epu8(_mm256_and_si256(whole, each_byte(1)), zero);
        let scales = _mm256_permutevar8x32_epi32(few_scales, whole_digits);
        Some(scaled_lanes(values, scales).map(Decimal))
    })
}

/// The 128-bit products of lanes 0, 2, 1 and 3. A value is below 2^62, and only a scale's low half counts.
#[inline]
#[target_feature(enable = "avx2")]
fn scaled_lanes(values: __m256i, scales: __m256i) -> [i128; 4] {
    let high = |words| _mm256_srli_epi64::<32>(words);
    let lower = _mm256_mul_epu32(values, scales);
    let upper = _mm256_mul_epu32(high(values), scales);
    let low_words = _mm256_add_epi64(lower, _mm256_slli_epi64::<32>(upper));
    let high_words = high(_mm256_add_epi64(upper, high(lower)));
    let [a, b] = lanes(_mm256_unpacklo_epi64(low_words, high_words));
    let [c, d] = lanes(_mm256_unpackhi_epi64(low_words, high_words));
    [a, b, c, d]
}

/// As `any_decimals`, with each of four fields in a quarter of the register and of the masks.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,avx512f,avx512bw,avx512vl")]
fn four_decimals(walker: &mut Walker, out: &mut Vec<Decimal>) -> usize {
    const FIRSTS: u64 = 0x0001_0001_0001_0001;
    let separator = _mm_set1_epi32(walker.separator as i32);
    let places = _mm512_broadcast_i32x4(_mm_setr_epi8(
        0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
    ));
    // SAFETY: the table has more than sixteen scales.
    let [few_scales, more_scales] =
        [0, 8].map(|first| unsafe { _mm512_loadu_si512(SCALES[first..].as_ptr().cast()) });
    let quarters = |[a, b, c, d]: [__m128i; 4]| {
        let two = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(a), b);
        _mm512_inserti32x4::<3>(_mm512_inserti32x4::<2>(two, c), d)
    };
    walker.push(out, |fields: [Field; 4]| {
        let [a, b, c, d] = fields.map(|field| field.extent as i32);
        let lengths = _mm_sub_epi32(_mm_setr_epi32(a, b, c, d), separator);
        let too_long = _mm_cmpgt_epu32_mask(lengths, _mm_set1_epi32(17));
        let lengths = _mm512_permutexvar_epi32(
            _mm512_setr_epi32(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3),
            _mm512_castsi128_si512(lengths),
        );
        let lengths = _mm512_shuffle_epi8(lengths, _mm512_setzero_si512());
        let bytes = quarters(fields.map(Field::sixteen::<0>));
        let after_point = quarters(fields.map(Field::sixteen::<1>));
        let stops = _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(b'.' as i8))
            | _mm512_cmpge_epu8_mask(places, lengths);
        // A quarter without a stop borrows from the next, but is then all ones, and declined.
        let whole = stops.wrapping_sub(FIRSTS) & !stops;
        let used =
            whole | _mm512_cmplt_epu8_mask(_mm512_add_epi8(places, _mm512_set1_epi8(1)), lengths);
        let digits = _mm512_mask_blend_epi8(whole, after_point, bytes);
        let digits = _mm512_maskz_sub_epi8(used, digits, _mm512_set1_epi8(b'0' as i8));
        let excess = _mm512_cmpgt_epu8_mask(digits, _mm512_set1_epi8(9));
        if u64::from(too_long) | whole & FIRSTS << 15 | FIRSTS & !used | excess != 0 {
            return None;
        }
        let twos = _mm512_maddubs_epi16(digits, _mm512_set1_epi16(1 << 8 | 10));
        let fours = _mm512_madd_epi16(twos, _mm512_set1_epi32(1 << 16 | 100));
        let eights = _mm512_madd_epi16(
            _mm512_packus_epi32(fours, fours),
            _mm512_set1_epi32(1 << 16 | 10_000),
        );
        let low_times = _mm512_mul_epu32(eights, _mm512_set1_epi64(100_000_000));
        let values = _mm512_add_epi64(low_times, _mm512_srli_epi64::<32>(eights));
        let halves = _mm512_sad_epu8(_mm512_maskz_set1_epi8(whole, 1), _mm512_setzero_si512());
        let whole_digits = _mm512_add_epi64(halves, _mm512_shuffle_epi32::<_MM_PERM_BADC>(halves));
        let products = wide_products(
            values,
            _mm512_permutex2var_epi64(few_scales, whole_digits, more_scales),
        );
        // SAFETY: both types are 64 bytes, and every bit pattern is valid in both.
        Some(unsafe { std::mem::transmute::<__m512i, [i128; 4]>(products) }.map(Decimal))
    })
}

/// Four 128-bit products. Each factor is below 2^62, and fills both halves of its quarter.
#[inline]
#[target_feature(enable = "avx512f")]
fn wide_products(a: __m512i, b: __m512i) -> __m512i {
    let high = |words| _mm512_srli_epi64::<32>(words);
    let lowest = _mm512_mul_epu32(a, b);
    let crossed = _mm512_add_epi64(_mm512_mul_epu32(high(a), b), _mm512_mul_epu32(a, high(b)));
    let middle = _mm512_add_epi64(crossed, high(lowest));
    let low_words = _mm512_add_epi64(lowest, _mm512_slli_epi64::<32>(crossed));
    _mm512_mask_add_epi64(
        low_words,
        0b1010_1010,
        _mm512_mul_epu32(high(a), high(b)),
        high(middle),
    )
}
