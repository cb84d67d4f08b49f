//! Parcels: many records as one line, since `sort` pays by the line.
//!
//! A parcel's key is the number of a bucket, and its other key fields are empty. A group's key decides
//! its bucket, so an engine that partitions on key fields keeps every group whole. Each record follows
//! as its length in bytes and its fields, and the line ends in a tag such as `#parcel:4.1`.
//!
//! A shared text goes to every bucket, as one field after such a key and with a tag such as `#shared:1.1`.

use super::LineWriter;
use crate::layers::streaming::{Buffer, Drain, Encode, Fields, Sharer};
use anyhow::Result;
use twox_hash::XxHash3_128;

pub(super) const MARK: &str = "#parcel:";
pub(super) const SHARED_MARK: &str = "#shared:";

/// Part of the format: mappers whose output is joined must agree on it, and on the hash.
const BUCKETS: usize = 64;
/// A parcel ends with the record that takes it past this size.
const FULL: usize = 32 << 10;

/// Writes records as parcels.
pub struct Parcels<'a> {
    writer: &'a LineWriter<'a>,
    group_fields: usize,
    limit: usize,
}

impl<'a> Parcels<'a> {
    /// Records are grouped on their first `group_fields`. A thread may use about `memory` bytes.
    pub fn new(writer: &'a LineWriter<'a>, group_fields: usize, memory: usize) -> Self {
        Self {
            writer,
            group_fields,
            limit: (memory / 4).min(1 << 20),
        }
    }

    fn write_key(&self, bucket: usize, line: &mut Vec<u8>) {
        line.extend([bucket / 10, bucket % 10].map(|digit| b'0' + digit as u8));
        line.resize(line.len() + self.writer.channel().key_fields, b'\t');
    }
}

impl Sharer for Parcels<'_> {
    fn share(&self, text: &[u8]) -> Result<()> {
        let tag = self.writer.channel().tag(SHARED_MARK) + "\n";
        let mut line = Vec::new();
        (0..BUCKETS).try_for_each(|bucket| {
            line.clear();
            self.write_key(bucket, &mut line);
            text.encode(&mut line);
            line.extend_from_slice(tag.as_bytes());
            self.writer.write(&line)
        })
    }
}

impl Drain for Parcels<'_> {
    fn limit(&self) -> usize {
        self.limit
    }

    fn drain(&self, buffer: &mut Buffer, _is_last: bool) -> Result<()> {
        let channel = self.writer.channel();
        let mut buckets: [Vec<&[u8]>; BUCKETS] = std::array::from_fn(|_| Vec::new());
        for record in buffer.records() {
            let hash = XxHash3_128::oneshot(record.prefix(self.group_fields));
            buckets[hash as usize % BUCKETS].push(record.fields);
        }
        let tag = channel.tag(MARK) + "\n";
        let mut lines = Vec::with_capacity(buffer.memory() + BUCKETS * 2 * tag.len());
        for (bucket, records) in buckets.iter().enumerate() {
            let mut records = records.iter().peekable();
            while records.peek().is_some() {
                let start = lines.len();
                self.write_key(bucket, &mut lines);
                while let Some(fields) = records.next_if(|_| lines.len() - start < FULL) {
                    (fields.len(), Fields(fields)).encode(&mut lines);
                }
                lines.extend_from_slice(tag.as_bytes());
            }
        }
        buffer.clear();
        self.writer.write(&lines)
    }

    fn sharer(&self) -> Option<&dyn Sharer> {
        Some(self)
    }
}

/// Takes the next record from what follows a parcel's key. `None` if that is damaged.
#[inline]
pub(super) fn take_record<'a>(rest: &mut Fields<'a>) -> Option<&'a [u8]> {
    let length: u64 = crate::layers::streaming::Decode::decode(rest)?;
    let (record, after) = rest.0.split_at_checked(length.try_into().ok()?)?;
    rest.0 = after;
    record.ends_with(b"\t").then_some(record)
}
