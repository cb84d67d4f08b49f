//! Cells that hold several values: a list of names, or a pair of numbers.

use super::json;
use super::numbers::Fault;
use super::scanner::position_in_sixteen;
use bstr::ByteSlice;
use jiter::{Jiter, JiterError, Peek};

const NOT_A_LIST: Fault = "is not a list of names, or of objects with a name";

/// Whether a cell is anything but one item as it stands, or may be worth a note.
#[inline]
pub fn needs_care(cell: &[u8]) -> bool {
    !cell.first().is_some_and(u8::is_ascii_alphabetic) || cell.find_byteset(b"|,").is_some()
}

/// As [`needs_care`] for the first `length` of `bytes`. It reads past a short cell, and so has no loop.
#[inline(always)]
pub fn leading_needs_care(bytes: &[u8], length: usize) -> bool {
    match bytes.first_chunk() {
        Some(head) if (1..=16).contains(&length) => {
            let mark = position_in_sixteen(head, b'|').min(position_in_sixteen(head, b','));
            !head[0].is_ascii_alphabetic() || mark < length
        }
        _ => needs_care(&bytes[..length]),
    }
}

/// The items of `a|b`, or of a list in brackets.
pub fn items(cell: &str) -> Result<Vec<String>, Fault> {
    let inner = cell.trim().strip_prefix('[').map(str::trim_start);
    // A name in brackets, such as `[none]`, is no list.
    match inner.is_some_and(|inner| {
        inner.starts_with(['{', '[', '\'', '"', ']']) || inner.starts_with("u'")
    }) {
        true => of_literal(cell),
        false => Ok(between_bars(cell).collect()),
    }
}

/// The items of a JSON or Python list of strings, or of objects with a `name`.
pub fn of_literal(list: &str) -> Result<Vec<String>, Fault> {
    let mut text = as_json(list).ok_or(NOT_A_LIST)?.into_bytes();
    json::mend_surrogates(&mut text);
    let names = names(&mut Jiter::new(&text))
        .ok()
        .flatten()
        .ok_or(NOT_A_LIST)?;
    // A converted copy would be split at these bars, and must give the same rows.
    Ok(names.iter().flat_map(|name| between_bars(name)).collect())
}

fn between_bars(text: &str) -> impl Iterator<Item = String> {
    text.split('|')
        .filter(|item| !item.trim().is_empty())
        .map(String::from)
}

fn names(list: &mut Jiter) -> Result<Option<Vec<String>>, JiterError> {
    let mut names = Vec::new();
    let mut next = list.next_array()?;
    while let Some(item) = next {
        let name = if item == Peek::String {
            Some(list.known_str()?.into())
        } else {
            name_in_object(list)?
        };
        let Some(name) = name else { return Ok(None) };
        names.push(name);
        next = list.array_step()?;
    }
    list.finish().map(|()| Some(names))
}

fn name_in_object(list: &mut Jiter) -> Result<Option<String>, JiterError> {
    let mut name = None;
    let mut next = list.next_object()?.map(|key| key == "name");
    while let Some(is_name) = next {
        if is_name {
            name = Some(list.next_str()?.into());
        } else {
            list.next_skip()?;
        }
        next = list.next_key()?.map(|key| key == "name");
    }
    Ok(name)
}

/// Rewrites what Python spells otherwise: single quotes, some escapes, `None`, `True` and `False`.
fn as_json(literal: &str) -> Option<String> {
    let mut json = String::with_capacity(literal.len());
    let mut rest = literal;
    while let Some(start) = rest.find(['\'', '"']) {
        let between = rest[..start].trim_end_matches('u');
        json += &with_json_words(between);
        let mut characters = rest[start..].chars();
        let quote = characters.next()?;
        json.push('"');
        loop {
            match characters.next()? {
                character if character == quote => break,
                '"' => json += "\\\"",
                '\\' => match characters.next()? {
                    '\'' => json.push('\''),
                    'x' => json += "\\u00",
                    other => json.extend(['\\', other]),
                },
                character => json.push(character),
            }
        }
        json.push('"');
        rest = characters.as_str();
    }
    Some(json + &with_json_words(rest))
}

fn with_json_words(python: &str) -> String {
    python
        .replace("None", "null")
        .replace("True", "true")
        .replace("False", "false")
}

/// The first or second number of `[1, 2]`, `(1, 2)`, `[1 2]` or `1/2`. An empty cell has two empty ones.
#[inline]
pub fn pair_item(cell: &[u8], item: usize) -> Result<&[u8], Fault> {
    const NOT_A_PAIR: Fault = "is not a pair of numbers like [1, 2] or 1/2";
    let (one, other) = match cell.trim_ascii() {
        cell if super::numbers::is_missing(cell) => return Ok(b""),
        [b'[', inner @ .., b']'] | [b'(', inner @ .., b')'] => inner
            .split_once_str(",")
            .or_else(|| inner.trim_ascii().split_once_str(" ")),
        cell => cell.split_once_str("/"),
    }
    .filter(|(_, other)| !other.contains(&b','))
    .ok_or(NOT_A_PAIR)?;
    Ok(match [one, other][item].trim_ascii() {
        [b'"', number @ .., b'"'] | [b'\'', number @ .., b'\''] => number,
        number => number,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_follows_a_cell_does_not_change_whether_it_needs_care() {
        let mut random = fastrand::Rng::with_seed(32);
        for _ in 0..20_000 {
            let byte = |_| b"|, [aaaaaaaaaaaaaaaaaaaZ"[random.usize(..24)];
            let bytes = Vec::from_iter((0..24).map(byte));
            let bytes = &bytes[random.usize(..24)..];
            let length = random.usize(..=bytes.len());
            let expected = needs_care(&bytes[..length]);
            assert_eq!(leading_needs_care(bytes, length), expected);
        }
    }
}
