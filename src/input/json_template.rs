//! What the lines of a JSON Lines file have in common: all but their values.
//!
//! The JSON parser reads a line in full, and its template is kept. A later line with the same bytes
//! around sound values is an object with the same keys, which takes far less work to see.

use super::scanner::StopIndex;
use jiter::Jiter;
use std::ops::Range;

pub struct Template {
    before_values: Vec<Gap>,
    /// With the line end.
    closing: Gap,
}

/// Lines, and their stops.
#[derive(Clone, Copy)]
pub struct Scanned<'a> {
    pub bytes: &'a [u8],
    pub stops: &'a StopIndex,
}

/// The bytes between two values, such as `, "text": `.
struct Gap {
    bytes: Vec<u8>,
    /// Its start, and a mask of its length, for a comparison without a loop.
    head: [u8; Self::HEAD],
    mask: [u8; Self::HEAD],
}

impl Template {
    /// `line` has its line end, and `values` are where the parser found them.
    pub fn of(line: &[u8], values: &[Range<usize>]) -> Self {
        let mut before_values = Vec::new();
        let mut at = 0;
        for value in values {
            before_values.push(Gap::new(&line[at..value.start]));
            at = value.end;
        }
        Self {
            before_values,
            closing: Gap::new(&line[at..]),
        }
    }

    /// If the line at `at` has this template, finds its values and returns where the next line starts.
    #[inline]
    pub fn fit(
        &self,
        lines: Scanned,
        mut at: usize,
        values: &mut Vec<Range<usize>>,
    ) -> Option<usize> {
        values.resize(self.before_values.len(), 0..0);
        for (gap, value) in self.before_values.iter().zip(values) {
            let start = gap.skip(lines.bytes, at)?;
            at = lines.end_of_value(start)?;
            *value = start..at;
        }
        self.closing.skip(lines.bytes, at)
    }
}

impl Gap {
    const HEAD: usize = 32;

    fn new(bytes: &[u8]) -> Self {
        let mut gap = Self {
            bytes: bytes.into(),
            head: [0; Self::HEAD],
            mask: [0; Self::HEAD],
        };
        let length = bytes.len().min(Self::HEAD);
        gap.head[..length].copy_from_slice(&bytes[..length]);
        gap.mask[..length].fill(u8::MAX);
        gap
    }

    /// Where it ends, if it stands at `at`.
    #[inline(always)]
    fn skip(&self, bytes: &[u8], at: usize) -> Option<usize> {
        let rest = bytes.get(at..)?;
        let is_here = match rest.first_chunk::<{ Self::HEAD }>() {
            Some(head) if self.bytes.len() <= Self::HEAD => (0..Self::HEAD)
                .fold(true, |same, at| {
                    same & (head[at] & self.mask[at] == self.head[at])
                }),
            _ => rest.starts_with(&self.bytes),
        };
        is_here.then_some(at + self.bytes.len())
    }
}

impl Scanned<'_> {
    /// `None` for any doubt, which leaves the line to the parser.
    #[inline(always)]
    fn end_of_value(self, start: usize) -> Option<usize> {
        match *self.bytes.get(start)? {
            b'"' => self.end_of_string(start + 1),
            b'0'..=b'9' => self.end_of_number(start),
            b' ' | b'\t' => None,
            _ => self.end_of_other(start),
        }
    }

    #[inline(always)]
    fn end_of_string(self, mut at: usize) -> Option<usize> {
        loop {
            at = self.stops.next(at)?;
            at += match &self.bytes[at..] {
                [b'"', ..] => return Some(at + 1),
                [
                    b'\\',
                    b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't',
                    ..,
                ] => 2,
                [b'\\', b'u', code @ ..] if code.get(..4)?.iter().all(u8::is_ascii_hexdigit) => 6,
                _ => return None,
            };
        }
    }

    /// Stops before an exponent, where no gap then fits.
    #[inline(always)]
    fn end_of_number(self, start: usize) -> Option<usize> {
        const MOST_DIGITS: usize = 24;
        let past_digits = |start: usize| {
            let digits = self.bytes[start..]
                .iter()
                .take(MOST_DIGITS)
                .take_while(|byte| byte.is_ascii_digit());
            start + digits.count()
        };
        let end = past_digits(start);
        let has_leading_zero = (self.bytes[start] == b'0') & (end > start + 1);
        match self.bytes[end..] {
            _ if has_leading_zero => None,
            [b'.', b'0'..=b'9', ..] => Some(past_digits(end + 1)),
            _ => Some(end),
        }
    }

    fn end_of_other(self, start: usize) -> Option<usize> {
        let rest = &self.bytes[start..];
        if let Some(word) = [&b"true"[..], b"false", b"null", b"[]"]
            .iter()
            .find(|word| rest.starts_with(word))
        {
            return Some(start + word.len());
        }
        let mut json = Jiter::new(rest).with_allow_inf_nan();
        json.next_skip().ok()?;
        let value = &rest[..json.current_index()];
        memchr::memchr2(b'\n', b'\r', value)
            .is_none()
            .then_some(start + value.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layers::input::json::Members;

    #[test]
    fn a_line_that_fits_has_the_keys_and_values_that_the_parser_finds() {
        let line = br#"{"a": 10, "b": "x\"y\u00e9\ud83d\ude00", "c": [1, {"d": null}], "a key that is longer than a head": 0.25, "e":-1}"#;
        let mut members = Members::default();
        members.find(line).unwrap();
        let keys = members.keys.clone();
        let template = Template::of(&[line, &b"\n"[..]].concat(), &members.values);
        let mut random = fastrand::Rng::with_seed(13);
        let mut stops = StopIndex::default();
        let mut values = Vec::new();
        let mut fitted = 0;
        for _ in 0..20_000 {
            let mut bytes = [line, &b"\n"[..]].concat();
            for _ in 0..random.usize(1..3) {
                let at = random.usize(..bytes.len() - 1);
                let noise = random
                    .choice(b"\"\\u019.e-,:]} \t\r\nN\xe9")
                    .copied()
                    .filter(|_| random.u8(..4) > 0);
                bytes.splice(at..at + random.usize(..2), noise);
            }
            stops.scan(&bytes);
            let Some(end) = template.fit(
                Scanned {
                    bytes: &bytes,
                    stops: &stops,
                },
                0,
                &mut values,
            ) else {
                continue;
            };
            assert_eq!(memchr::memchr2(b'\n', b'\r', &bytes), Some(end - 1));
            members.find(&bytes[..end - 1]).unwrap();
            assert_eq!((&members.keys, &members.values), (&keys, &values));
            fitted += 1;
        }
        assert!(fitted > 1000, "{fitted}");
    }
}
