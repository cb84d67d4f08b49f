//! HTML tags and character references in text.
//!
//! Any call of htmlize's decoder links its table of names, whose index alone is 71,392 bytes, and
//! `mapper_job1` has far less to spare under its limit of 2.5 MiB. So `build.rs` writes the same
//! names as 24,470 bytes of text, and a test holds this decoder to htmlize's results.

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
    if digits.is_empty() {
        return None;
    }
    let mut code = 0_u32;
    for &digit in digits {
        let digit = char::from(digit).to_digit(radix)?;
        code = code.saturating_mul(radix).saturating_add(digit);
    }
    match code {
        0x09 | 0x0a | 0x0d => Some(' '),
        0x80..0xa0 => {
            let byte = [code as u8];
            let (text, _) = WINDOWS_1252.decode_without_bom_handling(&byte);
            text.chars().next()
        }
        0 => Some(char::REPLACEMENT_CHARACTER),
        _ => Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)),
    }
}

/// `text` with everything from a `<` to the next `>` turned into a space.
pub fn without_brackets(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, rest)) = text.split_once('<')
        && let Some((_, after)) = rest.split_once('>')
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
