//! HTML tags and character references in text.

use bstr::ByteSlice;
use memchr::{memchr, memchr_iter, memchr2};

/// Replaces `out` with `text`, its tags turned into spaces and then its references decoded.
pub fn plain_text(text: &[u8], out: &mut Vec<u8>) {
    out.clear();
    out.extend_from_slice(text);
    for start in memchr_iter(b'<', text) {
        let rest = &text[start + 1..];
        let is_tag = rest.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'/');
        if let Some(end) = memchr2(b'<', b'>', rest).filter(|&end| is_tag && rest[end] == b'>') {
            out[start..start + end + 2].fill(b' ');
        }
    }
    decode_references(out);
}

/// Decodes the references that end in `;`. One that stands for a tab or line break becomes a space.
pub fn decode_references(text: &mut Vec<u8>) {
    let (mut decoded, mut copied, mut from) = (Vec::new(), 0, 0);
    while let Some(start) = memchr(b'&', &text[from..]).map(|found| from + found) {
        let name = text[start + 1..].iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'#');
        from = start + 1 + name.count();
        if text.get(from) != Some(&b';') {
            continue;
        }
        let reference = text[start..=from].to_str_lossy();
        let meaning = htmlize::unescape_attribute(&*reference);
        // What is left of a longer text shows that only a reference without its `;` was decoded.
        if meaning.chars().count() <= 2 && (meaning == ";" || !meaning.ends_with(';')) {
            decoded.extend_from_slice(&text[copied..start]);
            decoded.extend(meaning.replace(['\t', '\r', '\n'], " ").bytes());
            copied = from + 1;
        }
    }
    if copied > 0 {
        text.splice(..copied, decoded);
    }
}

/// `text` with everything from a `<` to the next `>` turned into a space.
pub fn without_brackets(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, (_, after))) =
        text.split_once('<').and_then(|(before, rest)| Some((before, rest.split_once('>')?)))
    {
        kept.extend([before, " "]);
        text = after;
    }
    kept + text
}
