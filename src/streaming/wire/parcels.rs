//! Parcels: many records as one line, since `sort` pays by the line.
//!
//! A parcel's key is the number of a bucket, and its other key fields are empty. A group's key decides
//! its bucket, so an engine that partitions on key fields keeps every group whole. Each record follows
//! as its length in bytes and its fields, and the line ends in a tag such as `#parcel:4.1`.
//!
//! Serial parcels, tagged as in `#serial:4.1`, are all in the first bucket and have a running number
//! after their key. They leave `sort` in the order in which they came, so it deletes each of its
//! temporary files in turn, and not all at the end, when the reducer has made its own.
//!
//! A shared text goes to every bucket, as one field after such a key and with a tag such as `#shared:1.1`.

use super::{Control, LineWriter};
use crate::layers::streaming::{Buffer, Decode, Drain, Encode, Fields, Sharer};
use anyhow::Result;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use twox_hash::XxHash3_128;

pub(super) const MARK: &str = "#parcel:";
pub(super) const SERIAL_MARK: &str = "#serial:";
pub(super) const SHARED_MARK: &str = "#shared:";

/// Part of the format: mappers whose output is joined must agree on it, and on the hash.
const BUCKETS: usize = 64;
/// A parcel ends with the record that takes it past this size.
const FULL: usize = 128 << 10;
/// Numbers of one length are in order in every locale.
const FIRST_SERIAL: u64 = 100_000_000_000;

/// Writes records as parcels.
pub struct Parcels<'a> {
    writer: &'a LineWriter<'a>,
    addressing: Addressing,
    limit: usize,
}

enum Addressing {
    InBuckets { group_fields: usize },
    Serial { next: AtomicU64 },
}

impl<'a> Parcels<'a> {
    /// For an engine. Records are grouped on their first `group_fields`, and a thread may use about `memory` bytes.
    pub fn in_buckets(writer: &'a LineWriter<'a>, group_fields: usize, memory: usize) -> Self {
        Self::new(writer, Addressing::InBuckets { group_fields }, memory)
    }

    /// For a pipe, which has one reducer.
    pub fn serial(writer: &'a LineWriter<'a>, memory: usize) -> Result<Self> {
        writer.write_control(Control::OneBucket, "")?;
        let next = FIRST_SERIAL.into();
        Ok(Self::new(writer, Addressing::Serial { next }, memory))
    }

    fn new(writer: &'a LineWriter<'a>, addressing: Addressing, memory: usize) -> Self {
        Self {
            writer,
            addressing,
            limit: (memory / 4).min(1 << 20),
        }
    }

    fn bucket_count(&self) -> usize {
        match self.addressing {
            Addressing::InBuckets { .. } => BUCKETS,
            Addressing::Serial { .. } => 1,
        }
    }

    /// The fields of each bucket's records.
    fn share_out<'b>(&self, buffer: &'b Buffer) -> Vec<Vec<&'b [u8]>> {
        let mut buckets = vec![Vec::new(); self.bucket_count()];
        for record in buffer.records() {
            let bucket = match self.addressing {
                Addressing::InBuckets { group_fields } => {
                    XxHash3_128::oneshot(record.prefix(group_fields)) as usize % BUCKETS
                }
                Addressing::Serial { .. } => 0,
            };
            buckets[bucket].push(record.fields);
        }
        buckets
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
        (0..self.bucket_count()).try_for_each(|bucket| {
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
        let mark = match self.addressing {
            Addressing::InBuckets { .. } => MARK,
            Addressing::Serial { .. } => SERIAL_MARK,
        };
        let tag = self.writer.channel().tag(mark) + "\n";
        let mut lines = Vec::with_capacity(buffer.memory() + BUCKETS * 2 * tag.len());
        for (bucket, records) in self.share_out(buffer).iter().enumerate() {
            let mut records = records.iter().peekable();
            while records.peek().is_some() {
                let start = lines.len();
                self.write_key(bucket, &mut lines);
                if let Addressing::Serial { next } = &self.addressing {
                    next.fetch_add(1, Relaxed).encode(&mut lines);
                }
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

/// The records in what follows a serial parcel's key. `None` if its number is damaged.
pub(super) fn after_serial(rest: &[u8]) -> Option<&[u8]> {
    let mut rest = Fields(rest);
    let serial: u64 = Decode::decode(&mut rest)?;
    (serial >= FIRST_SERIAL).then_some(rest.0)
}

/// Takes the next of a parcel's records. `None` if that is damaged.
#[inline]
pub(super) fn take_record<'a>(rest: &mut Fields<'a>) -> Option<&'a [u8]> {
    let length: u64 = Decode::decode(rest)?;
    let (record, after) = rest.0.split_at_checked(length.try_into().ok()?)?;
    rest.0 = after;
    record.ends_with(b"\t").then_some(record)
}
