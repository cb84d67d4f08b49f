//! Tells where a run of rows with one key ends.

use bstr::BStr;

/// What [`Batch::each_run`](super::Batch::each_run) can compare rows by: a whole number, a text, or a pair of those.
pub trait RunKey: Copy {
    #[doc(hidden)]
    fn is_same(self, other: Self) -> bool;
}

impl RunKey for i64 {
    #[inline(always)]
    fn is_same(self, other: Self) -> bool {
        self == other
    }
}

impl RunKey for &BStr {
    #[inline(always)]
    fn is_same(self, other: Self) -> bool {
        // Cells from one entry of a Parquet dictionary are the very same bytes.
        self.len() == other.len()
            && (self.as_ptr() == other.as_ptr() || are_same_bytes(self, other))
    }
}

impl<A: RunKey, B: RunKey> RunKey for (A, B) {
    #[inline(always)]
    fn is_same(self, other: Self) -> bool {
        self.0.is_same(other.0) && self.1.is_same(other.1)
    }
}

/// As `==`, for texts of one length, but without a call to `memcmp` for short ones such as tickers.
///
/// A text's first and last `N` bytes cover all of it, if it has no more than twice `N`.
#[inline(always)]
fn are_same_bytes(one: &[u8], other: &[u8]) -> bool {
    #[inline(always)]
    fn have_same_ends<const N: usize>(one: &[u8], other: &[u8]) -> bool {
        one.first_chunk::<N>() == other.first_chunk() && one.last_chunk::<N>() == other.last_chunk()
    }
    match one.len() {
        2..=4 => have_same_ends::<2>(one, other),
        5..=8 => have_same_ends::<4>(one, other),
        9..=16 => have_same_ends::<8>(one, other),
        0..=1 => one.first() == other.first(),
        _ => one == other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_are_the_same_just_if_their_bytes_are() {
        for length in 0..40 {
            let text = vec![b'a'; length];
            let is_same = |other: &[u8]| BStr::new(&text).is_same(BStr::new(other));
            assert!(is_same(&text) && is_same(&text.clone()));
            for at in 0..length {
                let mut other = text.clone();
                other[at] = b'b';
                assert!(!is_same(&other) && !is_same(&text[..at]));
            }
        }
    }
}
