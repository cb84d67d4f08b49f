//! A short text held inline, in two machine words.

/// A text of up to 15 bytes, padded with zeros, with its length in the last byte.
#[derive(Debug, Clone, Copy, Default, Eq)]
#[repr(align(8))]
pub struct InlineText([u8; 16]);

/// A 1 in each byte of a word.
pub(crate) const ONES: u64 = u64::from_le_bytes([1; 8]);

impl InlineText {
    pub const LONGEST: usize = 15;

    #[inline(always)]
    pub fn new(text: &[u8]) -> Option<Self> {
        let length = text.len();
        // The first and last bytes overlap where the text is shorter than both together.
        let (low, high) = if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk())
        {
            let unused = Self::LONGEST.checked_sub(length)?;
            (
                u64::from_le_bytes(*first),
                u64::from_le_bytes(*last) >> 8 >> (8 * unused),
            )
        } else if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
            (
                u64::from(u32::from_le_bytes(*first))
                    | u64::from(u32::from_le_bytes(*last)) << (8 * (length - 4)),
                0,
            )
        } else if length > 0 {
            let byte = |at: usize| u64::from(text[at]) << (8 * at);
            (byte(0) | byte(length / 2) | byte(length - 1), 0)
        } else {
            (0, 0)
        };
        Some(Self::from_halves(low, high | (length as u64) << 56))
    }

    /// The first `length` bytes, at most 15, without a branch on how many they are.
    #[inline(always)]
    pub fn leading(bytes: &[u8; 16], length: usize) -> Self {
        static KEEP: [u128; 16] = {
            let mut masks = [0; 16];
            let mut length = 0;
            while length < masks.len() {
                masks[length] = (1 << (8 * length)) - 1;
                length += 1;
            }
            masks
        };
        Self(
            (u128::from_le_bytes(*bytes) & KEEP[length % 16] | (length as u128) << 120)
                .to_le_bytes(),
        )
    }

    #[inline(always)]
    pub(super) fn from_halves(low: u64, high: u64) -> Self {
        Self((u128::from(high) << 64 | u128::from(low)).to_le_bytes())
    }

    #[inline(always)]
    pub(crate) fn halves(self) -> (u64, u64) {
        let both = u128::from_le_bytes(self.0);
        (both as u64, (both >> 64) as u64)
    }

    /// Whether it is ASCII without a tab or a line break.
    #[inline(always)]
    pub(crate) fn is_plain(self) -> bool {
        // In a byte below 0x80, the top bit of the first sum is set from the tab on, and of the second past the CR.
        let odd = |word: u64| {
            word | word.wrapping_add(ONES * (0x80 - 9)) & !word.wrapping_add(ONES * (0x80 - 14))
        };
        let (low, high) = self.halves();
        (odd(low) | odd(high << 8)) & (ONES * 0x80) == 0
    }

    /// Whether it has `byte`, which is not zero.
    #[inline(always)]
    pub(crate) fn has(self, byte: u8) -> bool {
        let zeros = |word: u64| word.wrapping_sub(ONES) & !word;
        let wanted = ONES * u64::from(byte);
        let (low, high) = self.halves();
        (zeros(low ^ wanted) | zeros(high << 8 ^ wanted)) & (ONES * 0x80) != 0
    }

    /// Appends the text and then `end`, without a branch on its length.
    #[inline(always)]
    pub(crate) fn write_before(self, end: u8, out: &mut Vec<u8>) {
        let length = self.as_bytes().len();
        let place = out.len() + length;
        out.extend_from_slice(&self.0);
        out[place] = end;
        out.truncate(place + 1);
    }

    /// A number that orders texts as their bytes do; `None` if this only stands for a long text.
    #[inline(always)]
    pub(super) fn rank(self) -> Option<u128> {
        (usize::from(self.0[15]) <= Self::LONGEST).then(|| u128::from_be_bytes(self.0))
    }

    /// The text and whatever follows it, to be copied without a branch.
    #[inline(always)]
    pub(crate) fn padded(&self) -> &[u8; 16] {
        &self.0
    }

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.0[..usize::from(self.0[15]).min(Self::LONGEST)]
    }
}

/// By halves: one wide load of two words that were just stored would stall.
impl PartialEq for InlineText {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        let (low, high) = self.halves();
        let (other_low, other_high) = other.halves();
        (low ^ other_low) | (high ^ other_high) == 0
    }
}

impl crate::layers::streaming::Encode for InlineText {
    #[inline(always)]
    fn encode(&self, out: &mut Vec<u8>) {
        self.write_before(b'\t', out);
    }
}
