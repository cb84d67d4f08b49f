//! Counts the words between white space.

/// As `text.split_whitespace().count()`, and several times as fast on ASCII.
pub fn count_spaced(text: &str) -> usize {
    if !text.is_ascii() {
        return text.split_whitespace().count();
    }
    let is_space = |byte: u8| (byte == b' ') | (b'\t'..=b'\r').contains(&byte);
    let bytes = text.as_bytes();
    let nexts = bytes.get(1..).unwrap_or_default();
    // A sum that fits in a byte is made in sixteen lanes at once.
    let ends_in = |(bytes, nexts): (&[u8], &[u8])| {
        let is_end = |(&byte, &next)| u8::from(!is_space(byte) & is_space(next));
        usize::from(bytes.iter().zip(nexts).map(is_end).sum::<u8>())
    };
    let inner_ends: usize = bytes.chunks(256).zip(nexts.chunks(256)).map(ends_in).sum();
    inner_ends + usize::from(bytes.last().is_some_and(|&last| !is_space(last)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_counts_as_the_standard_library_does() {
        let mut random = fastrand::Rng::with_seed(16);
        for _ in 0..5000 {
            let least = random.u8(..2);
            let character = |random: &mut fastrand::Rng| match random.u8(least..40) {
                0 => '\u{a0}',
                1..20 => random.char(..'!'),
                _ => random.alphabetic(),
            };
            let text: String = (0..random.usize(..700) >> random.u32(..6))
                .map(|_| character(&mut random))
                .collect();
            assert_eq!(
                count_spaced(&text),
                text.split_whitespace().count(),
                "{text:?}"
            );
        }
    }
}
