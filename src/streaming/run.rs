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
        let has_record = self.advance().context("cannot read a temporary file")?;
        Ok(has_record.then(|| {
            head(
                &self.bytes[self.at + HEADER..],
                Record::unpack(&self.bytes[self.at..]).key_length,
            )
        }))
    }

    fn advance(&mut self) -> std::io::Result<bool> {
        loop {
            self.at += std::mem::take(&mut self.length);
            let held = self.bytes.len() - self.at;
            let length = Record::packed_length(&self.bytes[self.at..]).unwrap_or(BLOCK);
            if length > held {
                let wanted = ((length - held).max(BLOCK) as u64).min(self.run.end - self.position);
                if wanted == 0 {
                    return Ok(false);
                }
                self.bytes.drain(..std::mem::take(&mut self.at));
                self.bytes.resize(held + wanted as usize, 0);
                self.run
                    .file
                    .read_exact_at(&mut self.bytes[held..], self.position)?;
                self.position += wanted;
                continue;
            }
            self.length = length;
            let key = Record::unpack(&self.bytes[self.at..]).key();
            if self.range.from.is_none_or(|from| key >= from) {
                self.range.from = None;
                return Ok(self.range.to.is_none_or(|to| key < to));
            }
        }
    }
}
