//! Counts the words between white space.

/// As `text.split_whitespace().count()`, and several times as fast on ASCII.
pub fn count_spaced(text: &str) -> usize {
    if !text.is_ascii() {
        return text.split_whitespace().count();
    }
    let is_space = |byte: u8| (byte == b' ') | (b'\t'..=b'\r').contains(&byte);
    let bytes = text.as_bytes();
    let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default());
    let inner_ends: u32 = pairs
        .map(|(&byte, &next)| u32::from(!is_space(byte) & is_space(next)))
        .sum();
    inner_ends as usize + usize::from(bytes.last().is_some_and(|&last| !is_space(last)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_counts_as_the_standard_library_does() {
        let mut random = fastrand::Rng::with_seed(16);
        for _ in 0..5000 {
            let character = |random: &mut fastrand::Rng| match random.u8(..40) {
                0 => '\u{a0}',
                1..20 => random.char(..'!'),
                _ => random.alphabetic(),
            };
            let text: String = (0..random.usize(..40))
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
