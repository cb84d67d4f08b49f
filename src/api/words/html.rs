//! HTML tags and character references in text.

use encoding_rs::WINDOWS_1252;
use hashbrown::HashMap;
use memchr::{memchr, memchr_iter, memchr2};
use std::sync::LazyLock;

static NAMED: LazyLock<HashMap<&[u8], &str>> = LazyLock::new(|| {
    let lines = include_str!(concat!(env!("OUT_DIR"), "/references.tsv")).lines();
    lines
        .filter_map(|line| line.split_once('\t'))
        .map(|(name, meaning)| (name.as_bytes(), meaning))
        .collect()
});

/// Replaces `out` with `text`, its tags turned into spaces and then its references decoded.
pub fn plain_text(text: &[u8], out: &mut Vec<u8>) {
    out.clear();
    out.extend_from_slice(text);
    for start in memchr_iter(b'<', text) {
        let rest = &text[start + 1..];
        let is_tag = rest
            .first()
            .is_some_and(|&first| first.is_ascii_alphabetic() || first == b'/');
        if let Some(end) = memchr2(b'<', b'>', rest).filter(|&end| is_tag && rest[end] == b'>') {
            out[start..start + end + 2].fill(b' ');
        }
    }
    decode_references(out);
}

/// Decodes the references that end in `;`. One that stands for a tab or line break becomes a space.
pub fn decode_references(text: &mut Vec<u8>) {
    let mut decoded = Vec::new();
    let mut copied = 0;
    let mut from = 0;
    while let Some(start) = memchr(b'&', &text[from..]).map(|found| from + found) {
        let name = text[start + 1..]
            .iter()
            .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'#');
        from = start + 1 + name.count();
        if text.get(from) != Some(&b';') {
            continue;
        }
        let mut character = [0; 4];
        let meaning = match &text[start + 1..from] {
            [b'#', number @ ..] => {
                numbered(number).map(|meaning| &*meaning.encode_utf8(&mut character))
            }
            name => NAMED.get(name).copied(),
        };
        if let Some(meaning) = meaning {
            decoded.extend_from_slice(&text[copied..start]);
            decoded.extend_from_slice(meaning.as_bytes());
            copied = from + 1;
        }
    }
    if copied > 0 {
        text.splice(..copied, decoded);
    }
}

/// What follows `&#`, read as browsers do.
fn numbered(number: &[u8]) -> Option<char> {
    let (digits, radix) = match number {
        [b'x' | b'X', digits @ ..] => (digits, 16),
        digits => (digits, 10),
    };
    let add = |sum: u32, &digit: &u8| {
        Some(
            sum.saturating_mul(radix)
                .saturating_add(char::from(digit).to_digit(radix)?),
        )
    };
    match digits
        .iter()
        .try_fold(0, add)
        .filter(|_| !digits.is_empty())?
    {
        0x09 | 0x0a | 0x0d => Some(' '),
        code @ 0x80..0xa0 => WINDOWS_1252
            .decode_without_bom_handling(&[code as u8])
            .0
            .chars()
            .next(),
        code => char::from_u32(code)
            .filter(|_| code != 0)
            .or(Some(char::REPLACEMENT_CHARACTER)),
    }
}

/// `text` with everything from a `<` to the next `>` turned into a space.
pub fn without_brackets(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, (_, after))) = text
        .split_once('<')
        .and_then(|(before, rest)| Some((before, rest.split_once('>')?)))
    {
        kept.extend([before, " "]);
        text = after;
    }
    kept + text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_read_as_htmlize_reads_them() {
        let named = NAMED
            .keys()
            .map(|name| format!("&{};", str::from_utf8(name).unwrap()));
        let codes = (0..300).chain([0xd800, 0x2019, 0x10_ffff, 0x11_0000, 1_u64 << 40]);
        let numbered = codes.flat_map(|code| [format!("&#{code};"), format!("&#x{code:X};")]);
        assert!(NAMED.len() > 2000);
        for reference in named
            .chain(numbered)
            .chain(["&#;", "&#x;", "&;", "&nosuch;"].map(String::from))
        {
            let mut text = reference.clone().into_bytes();
            decode_references(&mut text);
            assert_eq!(
                text,
                htmlize::unescape(&reference)
                    .replace(['\t', '\r', '\n'], " ")
                    .as_bytes(),
                "{reference}"
            );
        }
    }
}
