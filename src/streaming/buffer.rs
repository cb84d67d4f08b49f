//! Records packed in memory, and their sort.

use super::fields::{Encode, Fields};

/// One record. Its key is a prefix of its fields, each with its tab.
#[derive(Debug, Clone, Copy)]
pub struct Record<'a> {
    pub fields: &'a [u8],
    pub key_length: usize,
}

/// A packed record begins with its length and its key's length.
pub(super) const HEADER: usize = 8;

impl<'a> Record<'a> {
    #[inline]
    pub fn key(self) -> &'a [u8] {
        &self.fields[..self.key_length]
    }

    /// The first `count` fields.
    #[inline]
    pub fn prefix(self, count: usize) -> &'a [u8] {
        prefix(self.key(), count)
    }

    /// The length, with its header, of the record that `packed` begins with.
    #[inline]
    pub(super) fn packed_length(packed: &[u8]) -> Option<usize> {
        packed.first_chunk().map(|length| HEADER + u32::from_le_bytes(*length) as usize)
    }

    #[inline]
    pub(super) fn unpack(packed: &'a [u8]) -> Self {
        let header = u64::from_le_bytes(packed[..HEADER].try_into().unwrap_or_default());
        Self { fields: &packed[HEADER..HEADER + header as u32 as usize], key_length: (header >> 32) as usize }
    }

    pub(super) fn pack(self, out: &mut Vec<u8>) {
        out.extend_from_slice(&header(self.fields.len(), self.key_length));
        out.extend_from_slice(self.fields);
    }
}

#[inline]
pub(super) fn prefix(key: &[u8], count: usize) -> &[u8] {
    let mut rest = Fields(key);
    for _ in 0..count {
        rest.next();
    }
    &key[..key.len() - rest.0.len()]
}

#[inline]
fn header(length: usize, key_length: usize) -> [u8; HEADER] {
    (length as u64 | (key_length as u64) << 32).to_le_bytes()
}

/// Twelve bytes of a key above the record's offset, so that sorting compares plain integers.
pub(super) type Entry = u128;
const ENTRY_BYTES: usize = 12;

/// Either records, or lines of an answer.
#[derive(Debug, Default)]
pub struct Buffer {
    pub(super) bytes: Vec<u8>,
    pub(super) entries: Vec<Entry>,
    /// Where these lines belong in an ordered answer.
    pub turn: usize,
}

impl Buffer {
    /// Offsets have 32 bits, and one long record may follow the limit.
    pub const LARGEST: usize = 1 << 30;

    #[inline(always)]
    pub fn push(&mut self, key: impl Encode, value: impl Encode) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(&[0; HEADER]);
        key.encode(&mut self.bytes);
        let key_length = self.bytes.len() - start - HEADER;
        value.encode(&mut self.bytes);
        self.seal(start, key_length);
    }

    fn seal(&mut self, start: usize, key_length: usize) {
        let length = self.bytes.len() - start - HEADER;
        self.bytes[start..start + HEADER].copy_from_slice(&header(length, key_length));
        self.entries.push(entry(&self.bytes[start + HEADER..], key_length, start));
    }

    #[inline]
    pub fn memory(&self) -> usize {
        self.bytes.len() + self.entries.len() * size_of::<Entry>()
    }

    /// The lines of an answer.
    pub fn lines(&self) -> &[u8] {
        &self.bytes
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.entries.clear();
    }

    #[inline]
    pub(super) fn record(&self, entry: Entry) -> Record<'_> {
        Record::unpack(&self.bytes[entry as u32 as usize..])
    }

    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.entries.iter().map(|&entry| self.record(entry))
    }

    /// Orders the records by key: by its first twelve bytes, then ties by the next twelve, and so on.
    pub fn sort(&mut self) {
        let Self { bytes, entries, .. } = self;
        let mut unsorted = vec![(0..entries.len(), 0)];
        while let Some((range, depth)) = unsorted.pop() {
            let (mut start, part) = (range.start, &mut entries[range]);
            part.sort_unstable();
            for ties in part.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
                let key = |entry: &Entry| Record::unpack(&bytes[*entry as u32 as usize..]).key();
                let next = depth + ENTRY_BYTES;
                // No key is a prefix of another, so if one of them ends here, all do.
                if ties.len() > 1 && key(&ties[0]).len() > next {
                    for tie in ties.iter_mut() {
                        let record = Record::unpack(&bytes[*tie as u32 as usize..]);
                        let rest = record.key().get(next..).unwrap_or_default();
                        *tie = entry(
                            &record.fields[record.key_length - rest.len()..],
                            rest.len(),
                            *tie as u32 as usize,
                        );
                    }
                    match ties {
                        [a, b] if key(a) > key(b) => std::mem::swap(a, b),
                        [_, _] => {}
                        _ => unsorted.push((start..start + ties.len(), next)),
                    }
                }
                start += ties.len();
            }
        }
    }
}

/// The first sixteen bytes of the key that `bytes` begins with, padded with zeros, as a number.
#[inline(always)]
pub(super) fn head(bytes: &[u8], key_length: usize) -> u128 {
    let word = bytes.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[..bytes.len()].copy_from_slice(bytes);
        padded
    });
    u128::from_be_bytes(word) & !u128::MAX.checked_shr(8 * key_length.min(16) as u32).unwrap_or(0)
}

#[inline(always)]
fn entry(bytes: &[u8], key_length: usize, offset: usize) -> Entry {
    head(bytes, key_length) >> 32 << 32 | offset as Entry
}
