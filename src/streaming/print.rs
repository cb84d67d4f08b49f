//! Floats and lists, as answers show them.

use super::fields::Encode;
use crate::layers::exact::{Decimal, Fraction};
use bstr::ByteSlice;

/// The shortest text that reads back as the nearest `f64`, with a point and never an exponent.
#[derive(Debug, Clone, Copy)]
pub struct Float<T>(pub T);

/// Most scores, ratings and their means are of this form.
#[inline(always)]
fn write_tenths(tenths: u8, out: &mut Vec<u8>) {
    out.extend_from_slice(&[b'0' + tenths / 10, b'.', b'0' + tenths % 10, b'\t']);
}

impl Encode for Float<f64> {
    fn encode(&self, out: &mut Vec<u8>) {
        let tenths = (self.0 * 10.0) as u8;
        if tenths < 100 && f64::from(tenths) / 10.0 == self.0 {
            return write_tenths(tenths, out);
        }
        if (1e-4..1e15).contains(&self.0.abs()) {
            return ryu::Buffer::new().format_finite(self.0).encode(out);
        }
        // Out here ryu would use an exponent.
        let text = self.0.to_string();
        out.extend_from_slice(text.as_bytes());
        if text.contains('.') { "" } else { ".0" }.encode(out);
    }
}

impl Encode for Float<Fraction> {
    #[inline]
    fn encode(&self, out: &mut Vec<u8>) {
        Float(self.0.to_f64()).encode(out);
    }
}

impl Encode for Float<Decimal> {
    #[inline]
    fn encode(&self, out: &mut Vec<u8>) {
        match self.0.tenths() {
            Some(tenths @ ..100) => write_tenths(tenths as u8, out),
            _ => Float(self.0.fraction()).encode(out),
        }
    }
}

/// Items joined with `,`, in the order given. A `,` or `\` in an item gets a `\` before it.
#[derive(Debug, Clone, Copy)]
pub struct List<I>(pub I);

impl<'a, I: Iterator<Item = &'a [u8]> + Clone> Encode for List<I> {
    fn encode(&self, out: &mut Vec<u8>) {
        let start = out.len();
        let mut items = 0;
        for item in self.0.clone() {
            out.extend_from_slice(item);
            out.push(b',');
            items += 1;
        }
        // One pass over the whole list shows whether any item needs escapes; hardly any does.
        let is_special = |byte: &&u8| (**byte == b',') | (**byte == b'\\');
        if out[start..].iter().filter(is_special).count() != items {
            out.truncate(start);
            for item in self.0.clone() {
                out.extend(item.replace(b"\\", b"\\\\").replace(b",", b"\\,"));
                out.push(b',');
            }
        }
        out.truncate(start.max(out.len().saturating_sub(1)));
        out.push(b'\t');
    }
}
