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
