//! Text in records and answers. Whatever a job writes, it stays one field of valid UTF-8.

use super::{Field, Writes};
use crate::layers::api::Answer;
use crate::layers::api::totals::InlineText;
use crate::layers::input::cells::is_plain;
use crate::layers::streaming::{Encode, Fields, List};
use bstr::{BStr, BString, ByteSlice};
use std::borrow::Cow;

/// The [`Field`] for text, which a reduce borrows. A tab or a line break in it becomes a space.
pub struct Text;

impl Field for Text {
    type Value<'a> = &'a BStr;
    const WIDTH: Option<usize> = Some(1);

    #[inline(always)]
    fn read<'a>(fields: &mut Fields<'a>) -> Option<&'a BStr> {
        fields.next().map(BStr::new)
    }
}

impl Field for String {
    type Value<'a> = Self;
    const WIDTH: Option<usize> = Some(1);

    #[inline]
    fn read(fields: &mut Fields) -> Option<Self> {
        checked(fields.next()?).map(Cow::into_owned)
    }
}

/// As `str::from_utf8`, which is several times slower on long texts.
fn checked(text: &[u8]) -> Option<Cow<'_, str>> {
    encoding_rs::UTF_8.decode_without_bom_handling_and_without_replacement(text)
}

/// Where any text can be written.
pub trait TakesText {}
impl TakesText for Text {}
impl TakesText for String {}
impl TakesText for Answer {}

macro_rules! texts {
    ($($type:ty),*) => {$(
        impl<F: TakesText> Writes<F> for $type {
            #[inline(always)]
            fn write(&self, out: &mut Vec<u8>) {
                write_text(self.as_ref(), out);
            }
        }
    )*};
}

texts!([u8], Vec<u8>, str, String, BStr, BString);

impl<F: TakesText, I: Iterator<Item: AsBytes> + Clone> Writes<F> for List<I> {
    fn write(&self, out: &mut Vec<u8>) {
        let start = out.len();
        if write_plain_list(self.0.clone(), out) {
            return;
        }
        out.truncate(start);
        List(self.0.clone().map(AsBytes::bytes)).encode(out);
        mend_field(start, out);
    }
}

/// Writes a list of short items that need neither escapes nor mending, and says whether they all were.
#[inline(always)]
fn write_plain_list(items: impl Iterator<Item: AsBytes>, out: &mut Vec<u8>) -> bool {
    let start = out.len();
    for item in items {
        match InlineText::new(item.bytes()) {
            Some(inline) if inline.is_plain() & !inline.has(b',') & !inline.has(b'\\') => {
                inline.write_before(b',', out)
            }
            _ => return false,
        }
    }
    out[start..].last_mut().map(|last| *last = b'\t').is_some()
}

/// A borrowed text.
pub trait AsBytes: Sized {
    fn bytes<'a>(self) -> &'a [u8]
    where
        Self: 'a;
}

impl<T: AsRef<[u8]> + ?Sized> AsBytes for &T {
    #[inline(always)]
    fn bytes<'a>(self) -> &'a [u8]
    where
        Self: 'a,
    {
        self.as_ref()
    }
}

#[inline(always)]
fn write_text(text: &[u8], out: &mut Vec<u8>) {
    match InlineText::new(text) {
        Some(inline) if inline.is_plain() => inline.encode(out),
        _ => write_any_text(text, out),
    }
}

#[inline(never)]
fn write_any_text(text: &[u8], out: &mut Vec<u8>) {
    let start = out.len();
    text.encode(out);
    if !is_plain(text) {
        mend_field(start, out);
    }
}

/// Makes the field that `out` has from `start` on, with its tab, valid text without breaks.
fn mend_field(start: usize, out: &mut Vec<u8>) {
    let text = &out[start..out.len() - 1];
    if is_plain(text)
        || checked(text).is_some() && memchr::memchr3(b'\t', b'\r', b'\n', text).is_none()
    {
        return;
    }
    let mended = text.to_str_lossy().replace(['\t', '\r', '\n'], " ");
    out.truncate(start);
    mended.as_str().encode(out);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_written_as_the_untyped_one_is() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..5000 {
            let pieces = [
                "a", "b", "1", "Z", "]", "-", "+", " ", ",", "\\", "é", "abcdefg",
            ];
            let mut item = || {
                String::from_iter(
                    (0..random.usize(..4)).map(|_| pieces[random.usize(..pieces.len())]),
                )
            };
            let items = [item(), item(), item()];
            let items = items[..random.usize(..4)].iter().map(String::as_bytes);
            let mut typed = Vec::new();
            let mut untyped = Vec::new();
            Writes::<Text>::write(&List(items.clone()), &mut typed);
            List(items).encode(&mut untyped);
            assert_eq!(typed.as_bstr(), untyped.as_bstr());
        }
    }

    #[test]
    fn any_bytes_become_one_field_of_valid_text() {
        let mut random = fastrand::Rng::with_seed(19);
        for _ in 0..20_000 {
            let byte = |random: &mut fastrand::Rng| {
                if random.u8(..12) == 0 {
                    random.u8(..)
                } else {
                    b'a'
                }
            };
            let text: Vec<u8> = (0..random.usize(..20)).map(|_| byte(&mut random)).collect();
            let mut written = b"before\t".to_vec();
            write_text(&text, &mut written);
            let expected = text.to_str_lossy().replace(['\t', '\r', '\n'], " ");
            assert_eq!(written.as_bstr(), format!("before\t{expected}\t"));
        }
    }
}
