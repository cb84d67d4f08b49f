//! What x86-64 processors add: masks made with AVX2 or AVX-512, and digits read with SSE2.

mod avx2;
mod avx512;
mod dates;
mod decimals;
mod numbers;
mod walker;

pub use avx2::Avx2;
pub use avx512::Avx512;

use super::column::is_plain_word;
use super::{ColumnFields, FieldIndex, StopIndex, WordIndex};
use crate::layers::input::batch::Span;
use std::arch::x86_64::*;
use std::ops::Range;
use walker::{Field, Walker};

/// Compiles the shared scans for the features that a value of `$masks` proves.
macro_rules! scans {
    ($masks:ty, $features:literal) => {
        impl $masks {
            pub(super) fn scan_fields(
                self,
                index: &mut FieldIndex,
                bytes: &[u8],
                delimiter: u8,
                quoting: bool,
            ) {
                #[target_feature(enable = $features)]
                fn scan(
                    masks: $masks,
                    index: &mut FieldIndex,
                    bytes: &[u8],
                    delimiter: u8,
                    quoting: bool,
                ) {
                    index.scan_with(masks, bytes, delimiter, quoting);
                }
                // SAFETY: `self` proves the features.
                unsafe { scan(self, index, bytes, delimiter, quoting) }
            }

            pub(super) fn scan_simple(
                self,
                index: &mut FieldIndex,
                bytes: &[u8],
                delimiter: u8,
            ) -> usize {
                #[target_feature(enable = $features)]
                fn scan(
                    masks: $masks,
                    index: &mut FieldIndex,
                    bytes: &[u8],
                    delimiter: u8,
                ) -> usize {
                    index.scan_simple_with(masks, bytes, delimiter)
                }
                // SAFETY: `self` proves the features.
                unsafe { scan(self, index, bytes, delimiter) }
            }

            pub(super) fn scan_stops(self, index: &mut StopIndex, bytes: &[u8]) {
                #[target_feature(enable = $features)]
                fn scan(masks: $masks, index: &mut StopIndex, bytes: &[u8]) {
                    index.scan_with(masks, bytes);
                }
                // SAFETY: `self` proves the features.
                unsafe { scan(self, index, bytes) }
            }

            pub(super) fn scan_words(self, index: &mut WordIndex, text: &[u8]) -> bool {
                #[target_feature(enable = $features)]
                fn scan(masks: $masks, index: &mut WordIndex, text: &[u8]) -> bool {
                    index.scan_with(masks, text)
                }
                // SAFETY: `self` proves the features.
                unsafe { scan(self, index, text) }
            }
        }
    };
}

scans!(Avx2, "avx2,bmi1,bmi2,pclmulqdq,popcnt");
scans!(
    Avx512,
    "avx2,bmi1,bmi2,pclmulqdq,popcnt,avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2"
);

/// [`ColumnFields::push_words`], four rows at a time.
#[inline(never)]
pub(super) fn words(
    column: ColumnFields,
    rows: Range<usize>,
    base: usize,
    out: &mut Vec<Span>,
) -> usize {
    let Some(mut walker) = Walker::new(column, rows) else {
        return 0;
    };
    let separator = walker.separator as u32;
    let is_plain = |field: &Field| field.extent > separator && is_plain_word(field.eight() as u32);
    let span = |field: Field| Span {
        start: (base + field.offset_in(column.bytes)) as u32,
        length: field.extent - separator,
    };
    let mut latest: Option<ShortWord> = None;
    walker.push(out, |fields: [Field; 4]| {
        if let Some(word) = latest
            && fields.iter().all(|&field| word.is_in(field))
        {
            return Some([word.span; 4]);
        }
        let spans = fields.iter().all(is_plain).then(|| fields.map(span))?;
        latest = ShortWord::of(fields[3], spans[3]);
        Some(spans)
    })
}

/// A field that has eight bytes at most with its separator. Rows that repeat it get its span, and so are soon seen to be a run.
#[derive(Clone, Copy)]
struct ShortWord {
    bytes: i64,
    /// The bits of `bytes` that are the field and its separator.
    mask: i64,
    span: Span,
}

impl ShortWord {
    #[inline(always)]
    fn of(field: Field, span: Span) -> Option<Self> {
        let unused_bytes = 8u32.checked_sub(field.extent)?;
        Some(Self {
            bytes: field.eight(),
            mask: (u64::MAX >> (8 * unused_bytes)) as i64,
            span,
        })
    }

    /// No field holds a separator, so one with these bytes has this length too.
    #[inline(always)]
    fn is_in(self, field: Field) -> bool {
        (field.eight() ^ self.bytes) & self.mask == 0
    }
}

/// The first `length` bytes as the digits after a decimal point, in units of 1e-16.
#[inline(always)]
pub(crate) fn sixteen_places(bytes: &[u8; 16], length: usize) -> Option<u64> {
    // SAFETY: every x86-64 has SSE2, and the load reads the 16 bytes of `bytes`.
    unsafe {
        let places = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        let wanted = _mm_cmpgt_epi8(_mm_set1_epi8(length as i8), places);
        let digits = _mm_sub_epi8(
            _mm_loadu_si128(bytes.as_ptr().cast()),
            _mm_set1_epi8(b'0' as i8),
        );
        let digits = _mm_and_si128(digits, wanted);
        if _mm_movemask_epi8(_mm_adds_epu8(digits, _mm_set1_epi8(127 - 9))) != 0 {
            return None;
        }
        let twos = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
        let fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
        let eights = _mm_madd_epi16(
            _mm_packs_epi32(fours, fours),
            _mm_set1_epi32(1 << 16 | 10_000),
        );
        let both = _mm_cvtsi128_si64(eights) as u64;
        Some((both & 0xffff_ffff) * 100_000_000 + (both >> 32))
    }
}

/// Starts loading `value` into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    const LINE: usize = 64;
    // SAFETY: every x86-64 has SSE, and a prefetch reads nothing that the program can see.
    let fetch = |offset| unsafe {
        _mm_prefetch(
            std::ptr::from_ref(value).wrapping_byte_add(offset).cast(),
            _MM_HINT_T0,
        )
    };
    (0..size_of::<T>()).step_by(LINE).for_each(fetch);
    if size_of::<T>() > LINE / 2 && align_of::<T>() < LINE {
        fetch(size_of::<T>() - 1);
    }
}

/// Where `byte` first is in `bytes`, or 16.
#[inline(always)]
pub(crate) fn position_in_sixteen(bytes: &[u8; 16], byte: u8) -> usize {
    // SAFETY: every x86-64 has SSE2, and the load reads the 16 bytes of `bytes`.
    let found = unsafe {
        _mm_movemask_epi8(_mm_cmpeq_epi8(
            _mm_loadu_si128(bytes.as_ptr().cast()),
            _mm_set1_epi8(byte as i8),
        ))
    };
    (found | 1 << 16).trailing_zeros() as usize
}
