//! What keeps users' text from running as a formula in a spreadsheet.

/// Without it, Excel reads a file in the local code page.
pub const BYTE_ORDER_MARK: &str = "\u{feff}";

pub fn starts_as_formula(text: &[u8]) -> bool {
    matches!(
        text.trim_ascii_start().first(),
        Some(b'=' | b'+' | b'-' | b'@')
    )
}

/// What has to stand before `text` for it to stay text.
pub fn formula_guard(text: &[u8]) -> &'static str {
    if starts_as_formula(text) { "'" } else { "" }
}

/// Whether a column's name needs neither quotes nor a guard.
pub fn is_plain_name(name: &str) -> bool {
    name.bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
