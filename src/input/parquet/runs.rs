//! Parquet's runs of small numbers, each either repeated or packed. They hold nulls and dictionary indices.
//!
//! The crate keeps its decoder private, and reaching it through a dictionary of indices costs a look-up a row.

use bytes::Bytes;
use std::ops::Range;

/// Packed numbers come in groups of eight, so a group has as many bytes as a number has bits.
const GROUP: usize = 8;
const WIDEST: usize = 32;

#[derive(Clone)]
pub struct Runs {
    bytes: Bytes,
    at: usize,
    width: usize,
    run: Run,
    /// What the last read gave, and then at `spare` the rest of its last group.
    numbers: Vec<u32>,
    spare: Range<usize>,
}

/// What is left of a run.
#[derive(Clone, Copy)]
enum Run {
    Repeated { number: u32, count: usize },
    Packed { groups: usize },
}

impl Run {
    fn is_over(&self) -> bool {
        matches!(
            self,
            Self::Repeated { count: 0, .. } | Self::Packed { groups: 0 }
        )
    }
}

impl Runs {
    /// Of numbers with `width` bits. `None` if that is too many.
    pub fn new(bytes: Bytes, width: usize) -> Option<Self> {
        let run = Run::Packed { groups: 0 };
        (width <= WIDEST).then_some(Self {
            bytes,
            at: 0,
            width,
            run,
            numbers: Vec::new(),
            spare: 0..0,
        })
    }

    /// For bytes that are one packed run without a header.
    pub fn all_packed(self) -> Self {
        Self {
            run: Run::Packed {
                groups: self.bytes.len(),
            },
            ..self
        }
    }

    /// Passes the next `count` numbers and gives their value, if one run repeats it and it `is_wanted`.
    pub fn take_repeated(&mut self, count: usize, is_wanted: impl Fn(u32) -> bool) -> Option<u32> {
        if self.spare.is_empty() && self.run.is_over() {
            self.run = self.next_run()?;
        }
        match &mut self.run {
            Run::Repeated {
                number,
                count: left,
            } if self.spare.is_empty() && count <= *left && is_wanted(*number) => {
                *left -= count;
                Some(*number)
            }
            _ => None,
        }
    }

    /// The next `count` numbers, if there are so many.
    pub fn read(&mut self, count: usize) -> Option<&[u32]> {
        self.numbers
            .resize(self.numbers.len().max(count + GROUP), 0);
        self.numbers.copy_within(self.spare.clone(), 0);
        let mut filled = std::mem::take(&mut self.spare).len();
        while filled < count {
            let wanted = count - filled;
            match self.run {
                _ if self.run.is_over() => self.run = self.next_run()?,
                Run::Repeated { number, count } => {
                    let taken = count.min(wanted);
                    self.numbers[filled..filled + taken].fill(number);
                    self.run = Run::Repeated {
                        number,
                        count: count - taken,
                    };
                    filled += taken;
                }
                Run::Packed { groups } => {
                    let taken = groups.min(wanted.div_ceil(GROUP));
                    filled += self.unpack(taken, filled)?;
                    self.run = Run::Packed {
                        groups: groups - taken,
                    };
                }
            }
        }
        self.spare = count..filled;
        Some(&self.numbers[..count])
    }

    /// As [`Self::read`], without unpacking whole groups.
    pub fn skip(&mut self, mut count: usize) -> Option<()> {
        count -= self.spare.by_ref().take(count).count();
        while count >= GROUP {
            match self.run {
                _ if self.run.is_over() => self.run = self.next_run()?,
                Run::Repeated {
                    number,
                    count: left,
                } => {
                    self.run = Run::Repeated {
                        number,
                        count: left.saturating_sub(count),
                    };
                    count = count.saturating_sub(left);
                }
                Run::Packed { groups } => {
                    let taken = groups.min(count / GROUP);
                    self.at = Some(self.at + taken * self.width)
                        .filter(|&end| end <= self.bytes.len())?;
                    self.run = Run::Packed {
                        groups: groups - taken,
                    };
                    count -= taken * GROUP;
                }
            }
        }
        self.read(count).map(drop)
    }

    fn next_byte(&mut self) -> Option<u8> {
        self.at += 1;
        self.bytes.get(self.at - 1).copied()
    }

    fn next_run(&mut self) -> Option<Run> {
        let mut header = 0u64;
        for shift in (0..64).step_by(7) {
            let byte = self.next_byte()?;
            header |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
        let length = usize::try_from(header >> 1).ok()?;
        if header & 1 == 1 {
            return Some(Run::Packed { groups: length });
        }
        let mut number = 0;
        for shift in (0..self.width).step_by(8) {
            number |= u32::from(self.next_byte()?) << shift;
        }
        Some(Run::Repeated {
            number,
            count: length,
        })
    }

    /// Puts so many groups in `numbers` from `first` on, and says how many numbers they had.
    fn unpack(&mut self, groups: usize, first: usize) -> Option<usize> {
        let bytes = self.bytes.get(self.at..)?;
        UNPACKERS[self.width](
            bytes,
            &mut self.numbers[first..].as_chunks_mut().0[..groups],
        );
        self.at += groups * self.width;
        // Some writers leave out the unused end of the last group.
        Some(if bytes.len() < groups * self.width {
            bytes.len() * 8 / self.width
        } else {
            groups * GROUP
        })
    }
}

type Unpacker = fn(&[u8], &mut [[u32; GROUP]]);

macro_rules! unpackers {
    ($($width:literal)*) => { [$(unpack_groups::<$width>),*] };
}

/// One for each width, so that every shift is a constant.
static UNPACKERS: [Unpacker; WIDEST + 1] = unpackers!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32);

fn unpack_groups<const WIDTH: usize>(mut bytes: &[u8], groups: &mut [[u32; GROUP]]) {
    let mut done = 0;
    while let Some(group) = groups.get_mut(done)
        && let Some(window) = bytes.first_chunk()
    {
        *group = unpack_group(window, WIDTH);
        bytes = &bytes[WIDTH..];
        done += 1;
    }
    if done < groups.len() {
        unpack_last_groups(bytes, WIDTH, &mut groups[done..]);
    }
}

/// A group's bytes, and room to read a word at any of them.
type Window = [u8; WIDEST + size_of::<u64>()];

#[cold]
#[inline(never)]
fn unpack_last_groups(mut rest: &[u8], width: usize, groups: &mut [[u32; GROUP]]) {
    for group in groups {
        let mut window: Window = [0; _];
        window[..rest.len()].copy_from_slice(rest);
        *group = unpack_group(&window, width);
        rest = rest.get(width..).unwrap_or_default();
    }
}

#[inline(always)]
fn unpack_group(window: &Window, width: usize) -> [u32; GROUP] {
    let mask = (1u64 << width) - 1;
    let mut group = [0; GROUP];
    for (place, number) in group.iter_mut().enumerate() {
        let bit = place * width;
        let word = window[bit / 8..]
            .first_chunk()
            .map_or(0, |word| u64::from_le_bytes(*word));
        *number = (word >> (bit % 8) & mask) as u32;
    }
    group
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Random runs, written a bit at a time, and their numbers.
    fn written(random: &mut fastrand::Rng, width: usize) -> (Vec<u8>, Vec<u32>) {
        let mut bytes = Vec::new();
        let mut numbers = Vec::new();
        for _ in 0..6 {
            let length = random.usize(..100);
            let is_packed = random.bool();
            let header = length << 1 | usize::from(is_packed);
            bytes.extend([header as u8 | 0x80, (header >> 7) as u8]);
            let mut number = || random.u64(..1 << width) as u32;
            if is_packed {
                let run = Vec::from_iter((0..length * GROUP).map(|_| number()));
                let bits = run
                    .iter()
                    .flat_map(|number| (0..width).map(move |bit| (number >> bit & 1) as u8));
                let bits = Vec::from_iter(bits);
                bytes.extend(
                    bits.chunks(8)
                        .map(|bits| bits.iter().rfold(0, |byte, bit| byte << 1 | bit)),
                );
                numbers.extend(run);
            } else {
                let number = number();
                bytes.extend(&number.to_le_bytes()[..width.div_ceil(8)]);
                numbers.extend(std::iter::repeat_n(number, length));
            }
        }
        (bytes, numbers)
    }

    #[test]
    fn runs_of_every_width_are_read_in_any_portions_and_a_cut_never_changes_a_number() {
        let mut random = fastrand::Rng::with_seed(21);
        for round in 0..660 {
            let width = round % (WIDEST + 1);
            let (mut bytes, numbers) = written(&mut random, width);
            let is_cut = round % 2 == 1;
            bytes.truncate(if is_cut {
                random.usize(..bytes.len())
            } else {
                bytes.len()
            });
            let mut runs = Runs::new(bytes.into(), width).unwrap();
            let mut read = Vec::new();
            while read.len() < numbers.len() {
                let count = random.usize(..70).min(numbers.len() - read.len());
                if let Some(number) = runs.take_repeated(count, |number| number % 3 > 0) {
                    read.resize(read.len() + count, number);
                    continue;
                }
                if count % 4 == 0 {
                    let Some(()) = runs.skip(count) else { break };
                    read.extend_from_slice(&numbers[read.len()..][..count]);
                    continue;
                }
                let Some(more) = runs.read(count) else { break };
                read.extend_from_slice(more);
            }
            assert!(
                if is_cut {
                    numbers.starts_with(&read)
                } else {
                    numbers == read
                },
                "width {width}"
            );
            assert_eq!(runs.read(numbers.len() + 1), None);
        }
    }

    #[test]
    fn a_last_group_may_lack_its_unused_bytes() {
        let mut runs = Runs::new(Bytes::from_static(&[3, 0x21, 0x03]), 4).unwrap();
        assert_eq!(runs.read(4), Some(&[1, 2, 3, 0][..]));
        assert_eq!(runs.read(1), None);
    }
}
