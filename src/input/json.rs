//! One line of JSON Lines: its top-level keys, and values that are decoded only when asked for.

use super::encoding;
use super::values::Value;
use encoding_rs::Encoding;
use jiter::{Jiter, JiterError, JiterErrorType, JsonErrorType};
use std::borrow::Cow;
use std::ops::Range;

/// Whether a line begins as an object does.
#[inline]
pub fn opens_object(line: &[u8]) -> bool {
    let inside = line
        .trim_ascii_start()
        .strip_prefix(b"{")
        .map(<[u8]>::trim_ascii_start);
    inside.is_some_and(|inside| matches!(inside.first(), Some(b'"' | b'\'' | b'}')))
}

/// Where the parts of an object lie in its line.
#[derive(Default)]
pub struct Members {
    /// Each key as written, with a zero byte after it.
    pub keys: Vec<u8>,
    pub values: Vec<Range<usize>>,
}

impl Members {
    /// Checks the whole line, and returns it. The error ends a sentence about the line.
    pub fn find<'a>(&mut self, line: &'a [u8]) -> Result<Cow<'a, [u8]>, String> {
        if self.scan(line).is_ok() {
            return Ok(line.into());
        }
        let mut mended = line.to_vec();
        mend_surrogates(&mut mended);
        self.scan(&mended)
            .map_err(|JiterError { error_type, index }| match error_type {
                JiterErrorType::JsonError(JsonErrorType::RecursionLimitExceeded) => {
                    "is nested more than 200 levels deep".into()
                }
                _ => format!(
                    "is not a whole JSON object: {error_type} at byte {} of the line",
                    index + 1
                ),
            })?;
        Ok(mended.into())
    }

    fn scan(&mut self, line: &[u8]) -> Result<(), JiterError> {
        self.keys.clear();
        self.values.clear();
        // Python writes NaN for a missing number.
        let mut json = Jiter::new(line).with_allow_inf_nan();
        let mut next = json.next_object_bytes()?;
        while let Some(key) = next {
            self.keys.extend_from_slice(key);
            self.keys.push(0);
            let kind = json.peek()?;
            let start = json.current_index();
            json.known_skip(kind)?;
            self.values.push(start..json.current_index());
            next = json.next_key_bytes()?;
        }
        json.finish()
    }

    /// The keys, decoded.
    pub fn names(&self) -> Vec<String> {
        let name = |key: &[u8]| {
            let quoted = [b"\"", key, b"\""].concat();
            String::from_utf8_lossy(string(&quoted, None).bytes())
                .trim()
                .into()
        };
        self.keys
            .split(|&byte| byte == 0)
            .take(self.values.len())
            .map(name)
            .collect()
    }

    #[inline]
    pub fn value<'a>(
        &self,
        line: &'a [u8],
        field: usize,
        given: Option<&'static Encoding>,
    ) -> Value<'a> {
        let written = &line[self.values[field].clone()];
        match written[0] {
            b'"' => string(written, given),
            b'[' | b'{' => Value::Nested(written),
            b'n' | b'N' => Value::Null,
            _ => Value::Number(written),
        }
    }
}

#[inline]
fn string<'a>(quoted: &'a [u8], given: Option<&'static Encoding>) -> Value<'a> {
    let content = &quoted[1..quoted.len() - 1];
    if memchr::memchr(b'\\', content).is_none() {
        return Value::Written(content.into());
    }
    let decoded = match encoding::decode_cell(quoted, given) {
        Ok(decoded) => decoded,
        Err(fault) => return Value::Faulty(content, fault),
    };
    match Jiter::with_tape(decoded.as_bytes(), Vec::with_capacity(decoded.len())).next_str() {
        Ok(text) => Value::Unicode(text.as_bytes().to_vec().into()),
        Err(_) => Value::Faulty(content, "has an escape that JSON does not know"),
    }
}

/// Turns half of an escaped pair, as is left of an emoji in a text that was cut short, into U+FFFD.
pub fn mend_surrogates(json: &mut [u8]) {
    let unit_at = |json: &[u8], at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(found) = json.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += found;
        match (unit_at(json, at), unit_at(json, at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => at += 6,
            (Some(0xd800..0xe000), _) => json[at + 2..at + 6].copy_from_slice(b"fffd"),
            _ => {}
        }
        at += 2;
    }
}
