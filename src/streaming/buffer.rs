//! Records packed in memory, and their sort.

use super::fields::{Encode, Fields};
use crate::layers::input::scanner::prefetch;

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
        packed
            .first_chunk()
            .map(|length| HEADER + u32::from_le_bytes(*length) as usize)
    }

    #[inline]
    pub(super) fn unpack(packed: &'a [u8]) -> Self {
        let header = u64::from_le_bytes(packed[..HEADER].try_into().unwrap_or_default());
        Self {
            fields: &packed[HEADER..HEADER + header as u32 as usize],
            key_length: (header >> 32) as usize,
        }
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
    count: usize,
    /// Made for a few records at a time, while those are in the cache. `sort` makes the last ones.
    pub(super) entries: Vec<Entry>,
    /// Where the records without an entry begin. It is 0 again once the entries are sorted.
    indexed: usize,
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

    #[inline]
    pub(super) fn push_record(&mut self, record: Record) {
        record.pack(&mut self.bytes);
        self.count_one();
    }

    #[inline(always)]
    fn seal(&mut self, start: usize, key_length: usize) {
        let length = self.bytes.len() - start - HEADER;
        self.bytes[start..start + HEADER].copy_from_slice(&header(length, key_length));
        self.count_one();
    }

    #[inline(always)]
    fn count_one(&mut self) {
        const TOGETHER: usize = 64;
        self.count += 1;
        if self.count.is_multiple_of(TOGETHER) {
            self.index();
        }
    }

    #[inline(never)]
    fn index(&mut self) {
        let Self {
            bytes,
            entries,
            count,
            indexed,
            ..
        } = self;
        if *indexed == 0 {
            entries.clear();
        }
        let mut at = *indexed;
        entries.extend((entries.len()..*count).map(|_| {
            let record = Record::unpack(&bytes[at..]);
            let entry = entry(&bytes[at + HEADER..], record.key_length, at);
            at += HEADER + record.fields.len();
            entry
        }));
        *indexed = at;
    }

    #[inline]
    pub fn memory(&self) -> usize {
        self.bytes.len() + self.count * size_of::<Entry>()
    }

    /// The lines of an answer.
    pub fn lines(&self) -> &[u8] {
        &self.bytes
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.entries.clear();
        self.count = 0;
        self.indexed = 0;
    }

    #[inline]
    pub(super) fn record(&self, entry: Entry) -> Record<'_> {
        Record::unpack(&self.bytes[entry as u32 as usize..])
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, entry: Entry) {
        prefetch_record(&self.bytes, entry);
    }

    /// For a record whose start has been prefetched.
    #[inline(always)]
    pub(super) fn prefetch_rest(&self, entry: Entry) {
        /// From here on the processor fetches ahead by itself.
        const MOST: usize = 1024;
        let fields = self.record(entry).fields;
        if fields.len() > USUAL_LENGTH {
            fields[..fields.len().min(MOST)]
                .iter()
                .rev()
                .step_by(64)
                .for_each(prefetch);
        }
    }

    /// In the order in which they were pushed.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        offsets(&self.bytes, self.count).map(|offset| Record::unpack(&self.bytes[offset..]))
    }

    /// Orders the records by key: by its first twelve bytes, then ties by the next twelve, and so on.
    pub fn sort(&mut self) {
        const AHEAD: usize = 32;
        self.index();
        self.indexed = 0;
        let Self { bytes, entries, .. } = self;
        let record = |entry: Entry| Record::unpack(&bytes[entry as u32 as usize..]);
        let is_tie = |a: Entry, b: Entry| a >> 32 == b >> 32;
        let mut unsorted = vec![(0..entries.len(), ENTRY_BYTES)];
        while let Some((range, depth)) = unsorted.pop() {
            let base = range.start;
            let part = &mut entries[range];
            part.sort_unstable();
            let mut start = 0;
            let mut fetched = 0;
            while start < part.len() {
                let end = start
                    + part[start..]
                        .iter()
                        .take_while(|&&other| is_tie(other, part[start]))
                        .count();
                for at in fetched.max(start + 1)..part.len().min(start + AHEAD) {
                    if is_tie(part[at - 1], part[at]) {
                        part[at - 1..=at]
                            .iter()
                            .for_each(|&entry| prefetch_record(bytes, entry));
                    }
                }
                fetched = start + AHEAD;
                // No key is a prefix of another, so if one of them ends here, all do.
                if end - start > 1 && record(part[start]).key_length > depth {
                    for at in start..end {
                        part.get(at + AHEAD)
                            .inspect(|&&entry| prefetch_record(bytes, entry));
                        let key_length = record(part[at]).key_length;
                        let offset = part[at] as u32 as usize;
                        let skipped = depth.min(key_length);
                        part[at] = entry(
                            &bytes[offset + HEADER + skipped..],
                            key_length - skipped,
                            offset,
                        );
                    }
                    if end - start > AHEAD {
                        unsorted.push((base + start..base + end, depth + ENTRY_BYTES));
                    } else {
                        // A few records are finished now, while they are in the cache.
                        part[start..end].sort_unstable_by(|&a, &b| match is_tie(a, b) {
                            true => record(a).key().cmp(record(b).key()),
                            false => a.cmp(&b),
                        });
                    }
                }
                start = end;
            }
        }
    }
}

fn offsets(bytes: &[u8], count: usize) -> impl Iterator<Item = usize> {
    let mut next = 0;
    (0..count).map(move |_| {
        let offset = next;
        next += Record::packed_length(&bytes[offset..]).unwrap_or(0);
        offset
    })
}

/// Most records are shorter than this, but may lie across two cache lines.
const USUAL_LENGTH: usize = 48;

#[inline(always)]
fn prefetch_record(bytes: &[u8], entry: Entry) {
    if let Some([first, .., last]) = bytes
        .get(entry as u32 as usize..)
        .and_then(<[u8]>::first_chunk::<USUAL_LENGTH>)
    {
        prefetch(first);
        prefetch(last);
    }
}

/// The first sixteen bytes of the key that `bytes` begins with, padded with zeros, as a number.
#[inline(always)]
pub(crate) fn head(bytes: &[u8], key_length: usize) -> u128 {
    static KEEP: [u128; 17] = {
        let mut masks = [0; 17];
        let mut length = 1;
        while length < masks.len() {
            masks[length] = u128::MAX << (128 - 8 * length);
            length += 1;
        }
        masks
    };
    let word = match bytes.first_chunk() {
        Some(word) => u128::from_be_bytes(*word),
        None => bytes
            .iter()
            .rev()
            .fold(0, |word, &byte| word >> 8 | u128::from(byte) << 120),
    };
    word & KEEP[key_length.min(16)]
}

#[inline(always)]
fn entry(bytes: &[u8], key_length: usize, offset: usize) -> Entry {
    head(bytes, key_length) >> 32 << 32 | offset as Entry
}
