//! Users' text without the characters that steer a terminal.

use std::borrow::Cow;

/// Control codes, and the characters that break a line or turn the rest of it around.
pub fn steers(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with U+FFFD in the place of each character that [`steers`].
pub fn harmless(text: &str) -> Cow<'_, str> {
    if text.contains(steers) {
        text.replace(steers, "\u{fffd}").into()
    } else {
        text.into()
    }
}
