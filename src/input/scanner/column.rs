//! One column of scanned rows, and its cells read several at a time.

use super::Instructions;
use crate::layers::exact::Decimal;
use crate::layers::input::batch::Span;
use std::ops::Range;

/// The same field of every row. Only a [`super::FieldIndex`] makes one, so `starts` ascends.
#[derive(Debug, Clone, Copy)]
pub struct ColumnFields<'a> {
    pub(super) instructions: Instructions,
    pub(super) bytes: &'a [u8],
    pub(super) starts: &'a [u32],
    pub(super) width: usize,
    pub(super) field: usize,
    /// The bytes between the field and the next; `None` where an LF may or may not have a CR.
    pub(super) separator: Option<usize>,
}

/// The integers that a vector kernel reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    UpToEightDigits,
    NineOrTenDigits,
}

impl ColumnFields<'_> {
    /// Fills `out` with what `read` makes of the start and length of the field in each row from `first`.
    ///
    /// Returns how many it filled before `read` declined.
    #[inline(always)]
    pub fn fill<T>(
        self,
        first: usize,
        out: &mut [T],
        mut read: impl FnMut(usize, usize) -> Option<T>,
    ) -> usize {
        let mut at = first * self.width + self.field;
        for (done, slot) in out.iter_mut().enumerate() {
            let next = self.starts[at + 1] as usize;
            let start = self.starts[at] as usize;
            let has_return = || next - start > 1 && self.bytes[next - 2] == b'\r';
            let separator = self
                .separator
                .unwrap_or_else(|| 1 + usize::from(has_return()));
            let Some(value) = read(start, next - start - separator) else {
                return done;
            };
            *slot = value;
            at += self.width;
        }
        out.len()
    }

    /// Pushes the values of leading `rows`, and returns the first row not read.
    ///
    /// It may stop at any row, and does at any field of another shape.
    pub fn push_integers(self, rows: Range<usize>, shape: Shape, out: &mut Vec<i64>) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.instructions.avx2() {
            return rows.start + avx2.integers(self, rows, shape, out);
        }
        let _ = (self.instructions, shape, out);
        rows.start
    }

    /// As [`Self::push_integers`], for up to 16 digits with or without a point.
    pub fn push_decimals(self, rows: Range<usize>, out: &mut Vec<Decimal>) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.instructions.avx2() {
            return rows.start + avx2.decimals(self.instructions.avx512(), self, rows, out);
        }
        let _ = out;
        rows.start
    }

    /// As [`Self::push_integers`], for the codes of days such as `2018-08-24`.
    pub(crate) fn push_days(self, rows: Range<usize>, out: &mut Vec<i64>) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.instructions.avx2() {
            return rows.start + avx2.days(self, rows, out);
        }
        let _ = out;
        rows.start
    }

    /// As [`Self::push_integers`], for fields that are not empty and pass [`is_plain_word`].
    ///
    /// `base` is added to each span's start.
    pub(in crate::layers::input) fn push_words(
        self,
        rows: Range<usize>,
        base: usize,
        out: &mut Vec<Span>,
    ) -> usize {
        #[cfg(target_arch = "x86_64")]
        if self.instructions.allows_vectors() {
            return rows.start + super::x86::words(self, rows, base, out);
        }
        let _ = (base, out);
        rows.start
    }
}

/// Whether a field that begins with these four bytes is neither an escape nor a word for null.
#[inline(always)]
pub fn is_plain_word(head: u32) -> bool {
    const LOWER_CASE: u32 = 0x2020_2020;
    head as u8 != b'\\' && head | LOWER_CASE != u32::from_le_bytes(*b"null")
}

#[cfg(test)]
mod tests {
    use super::super::FieldIndex;
    use super::super::tests::VECTORS;
    use super::*;
    use crate::layers::input::numbers::{self, Notation};

    /// A column of mostly one shape, with the odd byte replaced.
    fn table(random: &mut fastrand::Rng) -> (Vec<Vec<u8>>, Vec<u8>) {
        let (lengths, has_point) = [
            (1..9, false),
            (9..11, false),
            (2..3, true),
            (1..2, false),
            (0..19, true),
            (14..17, true),
            (1..19, false),
        ][random.usize(..7)]
        .clone();
        let mut cell = || {
            let mut cell: Vec<u8> = (0..random.usize(lengths.clone()))
                .map(|_| random.u8(b'0'..=b'9'))
                .collect();
            if has_point {
                cell.insert(
                    if lengths.len() == 1 {
                        1
                    } else {
                        random.usize(..=cell.len())
                    },
                    b'.',
                );
            }
            if random.u8(..30) == 0 {
                cell.insert(random.usize(..=cell.len()), b"./:-e#~9"[random.usize(..8)]);
            }
            cell
        };
        let cells: Vec<Vec<u8>> = (0..40).map(|_| cell()).collect();
        let end: &[u8] = if random.bool() { b"\n" } else { b"\r\n" };
        let bytes = cells
            .iter()
            .flat_map(|cell| [cell, &b",1.5,"[..], cell, end].concat())
            .collect();
        (cells, bytes)
    }

    /// Scans `cells` as a first column, and gives `check` its fields.
    fn with_column(cells: &[String], check: impl FnOnce(ColumnFields)) {
        let text: String = cells
            .iter()
            .map(|cell| format!("{cell},{}\n", "x".repeat(40)))
            .collect();
        let padded = text.clone() + &" ".repeat(64);
        let mut index = FieldIndex::default();
        index.scan(text.as_bytes(), b',', false);
        check(index.column(padded.as_bytes(), 2, 0));
    }

    #[test]
    fn the_kernel_for_days_takes_just_what_chrono_takes() {
        use crate::layers::input::Day;
        #[cfg(target_arch = "x86_64")]
        let has_kernel = Instructions::Best.avx2().is_some();
        #[cfg(not(target_arch = "x86_64"))]
        let has_kernel = false;
        let mut random = fastrand::Rng::with_seed(10);
        for round in 0..30_000 {
            let year = [
                random.u32(..10_000),
                random.u32(..100) * 100,
                random.u32(1990..2030),
            ][round % 3];
            let most = if round % 10 == 0 { [99, 99] } else { [13, 32] };
            let mut cell = format!(
                "{year:04}-{:02}-{:02}",
                random.u8(..=most[0]),
                random.u8(..=most[1])
            );
            if round % 7 == 0 {
                let at = random.usize(..cell.len());
                cell.replace_range(
                    at..=at,
                    ["/", ":", "-", ".", "", "00", "1"][random.usize(..7)],
                );
            }
            let date = chrono::NaiveDate::parse_from_str(&cell, "%Y-%m-%d").ok();
            let expected = date
                .filter(|date| has_kernel && date.to_string() == cell)
                .and_then(Day::new);
            let mut cells = vec![String::from("2016-02-29"); 4];
            cells[round % 4] = cell;
            with_column(&cells, |column| {
                let mut codes = Vec::new();
                assert_eq!(column.push_days(0..4, &mut codes), codes.len());
                assert_eq!(
                    codes.get(round % 4).copied(),
                    expected.map(Day::code),
                    "{cells:?}"
                );
            });
        }
    }

    #[test]
    fn the_kernel_for_words_stops_before_any_that_needs_care() {
        for odd in ["", "\\N", "null", "NULL"] {
            let cells = ["A", "BRK.B", "nul", "x\\y", "AAPL", odd, "C", "D"].map(String::from);
            with_column(&cells, |column| {
                let mut spans = Vec::new();
                let end = column.push_words(0..8, 100, &mut spans);
                let text = |span: &Span| {
                    &column.bytes[span.start as usize - 100..][..span.length as usize]
                };
                assert!(
                    spans
                        .iter()
                        .map(text)
                        .eq(cells[..end].iter().map(String::as_bytes))
                );
                assert_eq!(end, if cfg!(target_arch = "x86_64") { 4 } else { 0 });
            });
        }
    }

    #[test]
    fn the_kernel_for_words_tells_a_run_from_words_like_it() {
        let words = ["A", "AB", "ABCDEFG", "ABCDEFH", "ABCDEFGH", "ABCDEFGHI"];
        let mut random = fastrand::Rng::with_seed(11);
        let mut cells = Vec::new();
        for _ in 0..400 {
            let word = random.choice(words).unwrap().to_string();
            cells.extend(std::iter::repeat_n(word, random.usize(1..14)));
        }
        with_column(&cells, |column| {
            let mut spans = Vec::new();
            let end = column.push_words(0..cells.len(), 0, &mut spans);
            assert_eq!(end + 4 > cells.len(), cfg!(target_arch = "x86_64"));
            for (span, cell) in spans.iter().zip(&cells) {
                let text = &column.bytes[span.start as usize..][..span.length as usize];
                assert_eq!(text, cell.as_bytes());
            }
        });
    }

    #[test]
    fn the_kernels_read_what_the_plain_parser_reads() {
        let mut random = fastrand::Rng::with_seed(9);
        let mut indexes = VECTORS.map(FieldIndex::new);
        let mut integers_read = 0;
        let mut decimals_read = [0; VECTORS.len()];
        for round in 0..8000 {
            let twin = random.usize(..VECTORS.len());
            let index = &mut indexes[twin];
            let (cells, bytes) = table(&mut random);
            assert_eq!(index.scan_simple(&bytes, b',', 3), Some(cells.len()));
            let column = index.column(&bytes, 3, round % 2 * 2);
            let rows = random.usize(..8)..cells.len();
            let plain = |end| {
                cells[rows.start..end]
                    .iter()
                    .map(|cell| numbers::decimal(cell, Notation::PLAIN).unwrap())
            };
            let mut decimals = Vec::new();
            let end = column.push_decimals(rows.clone(), &mut decimals);
            assert!(plain(end).eq(decimals));
            decimals_read[twin] += end - rows.start;
            for shape in [Shape::UpToEightDigits, Shape::NineOrTenDigits] {
                let mut integers = Vec::new();
                let end = column.push_integers(rows.clone(), shape, &mut integers);
                assert!(plain(end).eq(integers.into_iter().map(Decimal::whole)));
                integers_read += end - rows.start;
            }
        }
        #[cfg(target_arch = "x86_64")]
        for read in decimals_read.into_iter().chain([integers_read]) {
            assert_eq!(read > 10_000, Instructions::Best.avx2().is_some());
        }
        #[cfg(not(target_arch = "x86_64"))]
        assert_eq!(integers_read + decimals_read.iter().sum::<usize>(), 0);
    }
}
