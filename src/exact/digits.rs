//! Eight digits in one machine word.

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The bytes, with each digit replaced by its value.
#[inline(always)]
pub fn values(text: [u8; 8]) -> u64 {
    u64::from_le_bytes(text) ^ (ONES * u64::from(b'0'))
}

/// Zero if every byte is a digit's value; else its lowest set bit is in the first that is not.
#[inline(always)]
pub fn non_digits(values: u64) -> u64 {
    (values.wrapping_add(ONES * (127 - 9)) | values) & (ONES * 0x80)
}

/// The number that eight digits' values spell.
#[inline(always)]
pub fn number(values: u64) -> u64 {
    let twos = (values.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Up to 19 digits.
#[inline(always)]
pub fn read_whole(text: &[u8]) -> Option<u64> {
    let (words, rest) = text.as_chunks();
    let mut sum = 0;
    for &word in words {
        let values = values(word);
        if non_digits(values) != 0 {
            return None;
        }
        sum = sum * 100_000_000 + number(values);
    }
    rest.iter().try_fold(sum, |sum, byte| {
        byte.is_ascii_digit()
            .then(|| sum * 10 + u64::from(byte - b'0'))
    })
}
