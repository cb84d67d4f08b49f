//! Sorts records from many threads, spilling to disk past its memory.
//!
//! Spill files have no name, so they vanish however the process ends.

use super::buffer::{Buffer, Record, prefix};
use super::group::Stream;
use super::merge::Merged;
use super::out::Drain;
use super::run::{BLOCK, DiskRun, KeyRange, MARK_LENGTH, Run};
use crate::threads::lock;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::Write;
use std::sync::Mutex;

/// How many runs of one level are merged into one of the next. It bounds open files and buffers.
const FAN_IN: usize = 128;

pub struct Sorter {
    limit: usize,
    runs: Mutex<Vec<Run>>,
}

impl Sorter {
    /// Each thread holds up to `limit` bytes.
    pub fn new(limit: usize) -> Self {
        Self { limit, runs: Mutex::default() }
    }

    /// Call it when every thread has finished its output.
    pub fn finish(self) -> SortedRuns {
        SortedRuns(std::mem::take(&mut lock(&self.runs)))
    }

    fn keep(&self, mut run: DiskRun) -> Result<()> {
        loop {
            let level = run.level;
            let is_peer = |run: &Run| matches!(run, Run::Disk(run) if run.level == level);
            let mut runs = lock(&self.runs);
            runs.push(Run::Disk(run));
            if runs.iter().filter(|run| is_peer(run)).count() < FAN_IN {
                return Ok(());
            }
            let peers = SortedRuns(runs.extract_if(.., |run| is_peer(run)).collect());
            drop(runs);
            run = spill(&mut peers.stream(None, None), level + 1)?;
        }
    }
}

impl Drain for Sorter {
    fn limit(&self) -> usize {
        self.limit
    }

    fn drain(&self, buffer: &mut Buffer, is_last: bool) -> Result<()> {
        if is_last {
            buffer.sort();
            lock(&self.runs).push(Run::Memory(std::mem::take(buffer)));
            return Ok(());
        }
        let run = spill(&mut buffer.sorted(), 0)?;
        buffer.clear();
        self.keep(run)
    }
}

fn spill(records: &mut Merged, level: u32) -> Result<DiskRun> {
    const WRITE_SIZE: usize = 8 * BLOCK;
    let context = || {
        let folder = std::env::temp_dir();
        format!(
            "cannot spill to the temporary folder {} (set TMPDIR to another, or raise --memory)",
            folder.display()
        )
    };
    let mut file: File = tempfile::tempfile().with_context(context)?;
    let (mut pending, mut marks, mut written, mut next_mark) = (Vec::new(), Vec::new(), 0, 0);
    while let Some(record) = records.advance()? {
        let offset = written + pending.len() as u64;
        if offset >= next_mark {
            marks.push((record.fields[..record.key_length.min(MARK_LENGTH)].into(), offset));
            // Marks thin out as a run grows, so their memory grows far more slowly than the data.
            next_mark = offset + (BLOCK as u64).max(offset / 4096);
        }
        Record::pack(record, &mut pending);
        if pending.len() >= WRITE_SIZE {
            file.write_all(&pending).with_context(context)?;
            written += pending.len() as u64;
            pending.clear();
        }
    }
    file.write_all(&pending).with_context(context)?;
    Ok(DiskRun { file, end: written + pending.len() as u64, marks, level })
}

/// Everything that a sorter was given.
pub struct SortedRuns(Vec<Run>);

impl SortedRuns {
    /// The records with keys from `from` up to but not including `to`.
    pub fn stream<'a>(&'a self, from: Option<&'a [u8]>, to: Option<&'a [u8]>) -> Merged<'a> {
        Merged::new(self.0.iter().map(|run| run.cursor(KeyRange { from, to })).collect())
    }

    /// The memory that one stream needs for its buffers.
    pub fn stream_memory(&self) -> usize {
        self.0.iter().filter(|run| matches!(run, Run::Disk(_))).count() * 2 * BLOCK
    }

    /// Keys that cut the records into small ranges, never within a group of `fields` fields.
    pub fn boundaries(&self, fields: usize, threads: usize) -> Vec<&[u8]> {
        if threads == 1 || fields == 0 {
            return Vec::new();
        }
        let mut samples: Vec<&[u8]> = self.0.iter().flat_map(Run::samples).collect();
        samples.sort_unstable();
        // A range reads a block or so of each disk run in vain, so it must be several times that.
        let blocks = (8 + 2 * self.stream_memory() / BLOCK).min(samples.len() / (4 * threads)).max(1);
        let cuts = samples.iter().step_by(blocks).skip(1).map(|key| prefix(key, fields));
        let mut cuts: Vec<&[u8]> = cuts.collect();
        cuts.sort_unstable();
        cuts.dedup();
        cuts
    }
}
