//! Parquet's runs of small numbers, each either repeated or packed. They hold nulls and dictionary indices.
//!
//! The crate keeps its decoder private, and reaching it through a dictionary of indices costs a look-up a row.

use bytes::Bytes;

/// Packed numbers come in groups of eight, so a group has as many bytes as a number has bits.
const GROUP: usize = 8;
const WIDEST: usize = 32;

pub struct Runs {
    bytes: Bytes,
    at: usize,
    width: usize,
    run: Run,
    /// What the last read gave, and then the rest of its last group.
    numbers: Vec<u32>,
    given: usize,
}

/// What is left of a run.
enum Run {
    Repeated { number: u32, count: usize },
    Packed { groups: usize },
}

impl Runs {
    /// Of numbers with `width` bits. `None` if that is too many.
    pub fn new(bytes: Bytes, width: usize) -> Option<Self> {
        let run = Run::Packed { groups: 0 };
        (width <= WIDEST).then_some(Self { bytes, at: 0, width, run, numbers: Vec::new(), given: 0 })
    }

    /// For bytes that are one packed run without a header.
    pub fn all_packed(self) -> Self {
        Self { run: Run::Packed { groups: self.bytes.len() }, ..self }
    }

    /// The next `count` numbers, if there are so many.
    pub fn read(&mut self, count: usize) -> Option<&[u32]> {
        self.numbers.drain(..std::mem::take(&mut self.given));
        while self.numbers.len() < count {
            let wanted = count - self.numbers.len();
            match self.run {
                Run::Repeated { count: 0, .. } | Run::Packed { groups: 0 } => self.run = self.next_run()?,
                Run::Repeated { number, count } => {
                    let taken = count.min(wanted);
                    self.numbers.resize(self.numbers.len() + taken, number);
                    self.run = Run::Repeated { number, count: count - taken };
                }
                Run::Packed { groups } => {
                    let taken = groups.min(wanted.div_ceil(GROUP));
                    self.unpack(taken)?;
                    self.run = Run::Packed { groups: groups - taken };
                }
            }
        }
        self.given = count;
        Some(&self.numbers[..count])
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
        Some(Run::Repeated { number, count: length })
    }

    fn unpack(&mut self, groups: usize) -> Option<()> {
        let width = self.width.min(WIDEST);
        let bytes = self.bytes.get(self.at..)?;
        let before = self.numbers.len();
        self.numbers.resize(before + groups * GROUP, 0);
        for (place, numbers) in self.numbers[before..].as_chunks_mut().0.iter_mut().enumerate() {
            let rest = bytes.get(place * width..).unwrap_or_default();
            *numbers = match rest.first_chunk() {
                Some(window) => unpack_group(window, width),
                None => unpack_group(&padded(rest), width),
            };
        }
        // Some writers leave out the unused end of the last group.
        if bytes.len() < groups * width {
            self.numbers.truncate(before + bytes.len() * 8 / width);
        }
        self.at += groups * width;
        Some(())
    }
}

/// A group's bytes, and room to read a word at any of them.
type Window = [u8; WIDEST + size_of::<u64>()];

#[cold]
fn padded(rest: &[u8]) -> Window {
    std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0))
}

#[inline(always)]
fn unpack_group(window: &Window, width: usize) -> [u32; GROUP] {
    let mask = (1u64 << width) - 1;
    std::array::from_fn(|place| {
        let bit = place * width;
        let word = window[bit / 8..].first_chunk().map_or(0, |word| u64::from_le_bytes(*word));
        (word >> (bit % 8) & mask) as u32
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Random runs, written a bit at a time, and their numbers.
    fn written(random: &mut fastrand::Rng, width: usize) -> (Vec<u8>, Vec<u32>) {
        let (mut bytes, mut numbers) = (Vec::new(), Vec::new());
        for _ in 0..6 {
            let length = random.usize(..100);
            let is_packed = random.bool();
            let header = length << 1 | usize::from(is_packed);
            bytes.extend([header as u8 | 0x80, (header >> 7) as u8]);
            let mut number = || random.u64(..1 << width) as u32;
            if is_packed {
                let run = Vec::from_iter((0..length * GROUP).map(|_| number()));
                let bits = run.iter().flat_map(|number| (0..width).map(move |bit| (number >> bit & 1) as u8));
                let bits = Vec::from_iter(bits);
                bytes.extend(bits.chunks(8).map(|bits| bits.iter().rfold(0, |byte, bit| byte << 1 | bit)));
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
            bytes.truncate(if is_cut { random.usize(..bytes.len()) } else { bytes.len() });
            let mut runs = Runs::new(bytes.into(), width).unwrap();
            let mut read = Vec::new();
            while read.len() < numbers.len() {
                let Some(more) = runs.read(random.usize(..70).min(numbers.len() - read.len())) else { break };
                read.extend_from_slice(more);
            }
            assert!(if is_cut { numbers.starts_with(&read) } else { numbers == read }, "width {width}");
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
