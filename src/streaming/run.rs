//! A sorted run of records, in memory or on disk, and a cursor over a key range of it.

use super::buffer::{Buffer, Entry, HEADER, Record, head};
use crate::layers::input::scanner::prefetch;
use anyhow::{Context, Result};
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::sync::Arc;

/// Runs are read, and sampled, in blocks of about this size.
pub const BLOCK: usize = 32 << 10;

/// Keys from `from` up to but not including `to`. `None` is no bound.
#[derive(Debug, Clone, Copy, Default)]
pub struct KeyRange<'a> {
    pub from: Option<&'a [u8]>,
    pub to: Option<&'a [u8]>,
}

pub enum Run {
    Memory(Buffer),
    Disk(DiskRun),
}

pub struct DiskRun {
    /// Shared with other runs. This one lies from `start` to `end`.
    pub file: Arc<File>,
    pub start: u64,
    pub end: u64,
    /// Some records' keys, cut short, and their offsets.
    pub marks: Vec<(Box<[u8]>, u64)>,
    /// How many merges its records have been through.
    pub level: u32,
}

/// Marks keep no more of a key than this, so that long keys cannot fill the memory.
pub const MARK_LENGTH: usize = 128;

impl Run {
    /// `None` for a run in memory.
    pub fn level(&self) -> Option<u32> {
        match self {
            Self::Memory(_) => None,
            Self::Disk(run) => Some(run.level),
        }
    }

    /// The bytes of its packed records.
    pub fn length(&self) -> u64 {
        match self {
            Self::Memory(buffer) => buffer.bytes.len() as u64,
            Self::Disk(run) => run.end - run.start,
        }
    }

    /// One key for about every block.
    pub fn samples(&self) -> Vec<&[u8]> {
        match self {
            Self::Disk(run) => run.marks.iter().map(|(key, _)| &key[..]).collect(),
            Self::Memory(buffer) => {
                let step = buffer
                    .entries
                    .len()
                    .div_ceil(buffer.bytes.len() / BLOCK + 1)
                    .max(1);
                buffer
                    .entries
                    .iter()
                    .step_by(step)
                    .map(|&entry| buffer.record(entry).key())
                    .collect()
            }
        }
    }

    pub fn cursor<'a>(&'a self, range: KeyRange<'a>) -> Cursor<'a> {
        match self {
            Self::Memory(buffer) => Cursor::over(buffer, range),
            Self::Disk(run) => {
                let is_before = |key: &[u8]| {
                    range
                        .from
                        .is_some_and(|from| key < &from[..from.len().min(MARK_LENGTH)])
                };
                let mark = run
                    .marks
                    .partition_point(|(key, _)| is_before(key))
                    .checked_sub(1);
                let position = mark.map_or(run.start, |mark| run.marks[mark].1);
                Cursor::Disk(DiskCursor {
                    run,
                    range,
                    head_of_end: range.to.map_or(u128::MAX, |to| head(to, to.len())),
                    position,
                    bytes: Vec::new(),
                    at: 0,
                    length: 0,
                })
            }
        }
    }
}

pub enum Cursor<'a> {
    Memory {
        buffer: &'a Buffer,
        entries: &'a [Entry],
        record: Record<'a>,
    },
    Disk(DiskCursor<'a>),
}

impl<'a> Cursor<'a> {
    pub fn over(buffer: &'a Buffer, range: KeyRange) -> Self {
        let place = |bound: &[u8]| {
            buffer
                .entries
                .partition_point(|&entry| buffer.record(entry).key() < bound)
        };
        let entries = &buffer.entries
            [range.from.map_or(0, place)..range.to.map_or(buffer.entries.len(), place)];
        Self::Memory {
            buffer,
            entries,
            record: Record {
                fields: &[],
                key_length: 0,
            },
        }
    }

    /// Moves to the next record, if there is one, and returns the head of its key.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<Option<u128>> {
        match self {
            Self::Memory {
                buffer,
                entries,
                record,
            } => {
                const AHEAD: usize = 12;
                entries.get(4 * AHEAD).inspect(|&entry| prefetch(entry));
                if let Some(&entry) = entries.get(AHEAD) {
                    buffer.prefetch(entry);
                    buffer.prefetch_rest(entries[AHEAD / 4]);
                }
                let Some((&entry, rest)) = entries.split_first() else {
                    return Ok(None);
                };
                *record = buffer.record(entry);
                *entries = rest;
                Ok(Some(head(
                    &buffer.bytes[entry as u32 as usize + HEADER..],
                    record.key_length,
                )))
            }
            Self::Disk(cursor) => cursor.next_head(),
        }
    }

    #[inline]
    pub fn record(&self) -> Record<'_> {
        match self {
            Self::Memory { record, .. } => *record,
            Self::Disk(cursor) => Record::unpack(&cursor.bytes[cursor.at..]),
        }
    }
}

pub struct DiskCursor<'a> {
    run: &'a DiskRun,
    range: KeyRange<'a>,
    /// A key with a lesser head is before the range's end, which spares most a comparison in full.
    head_of_end: u128,
    /// The offset in the file of what follows `bytes`.
    position: u64,
    bytes: Vec<u8>,
    /// The current record's place in `bytes`.
    at: usize,
    length: usize,
}

impl DiskCursor<'_> {
    #[inline(never)]
    fn next_head(&mut self) -> Result<Option<u128>> {
        loop {
            self.at += std::mem::take(&mut self.length);
            let ahead = &self.bytes[self.at..];
            let length = Record::packed_length(ahead).unwrap_or(BLOCK);
            if length > ahead.len() {
                if self.read_on(length - ahead.len())? {
                    continue;
                }
                return Ok(None);
            }
            self.length = length;
            let record = Record::unpack(ahead);
            if self.range.from.is_some_and(|from| record.key() < from) {
                continue;
            }
            self.range.from = None;
            let head = head(&ahead[HEADER..], record.key_length);
            let is_within =
                head < self.head_of_end || self.range.to.is_none_or(|to| record.key() < to);
            return Ok(is_within.then_some(head));
        }
    }

    /// Reads a block, or the bytes that are `lacking` if those are more. Says whether the run had any.
    #[inline(never)]
    fn read_on(&mut self, lacking: usize) -> Result<bool> {
        let wanted = (lacking.max(BLOCK) as u64).min(self.run.end - self.position);
        let held = self.bytes.len() - self.at;
        self.bytes.copy_within(std::mem::take(&mut self.at).., 0);
        self.bytes.resize(held + wanted as usize, 0);
        self.run
            .file
            .read_exact_at(&mut self.bytes[held..], self.position)
            .context("cannot read a temporary file")?;
        self.position += wanted;
        Ok(wanted > 0)
    }
}
