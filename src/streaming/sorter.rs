//! Sorts records from many threads, spilling to disk past its memory.

use super::buffer::{Buffer, prefix};
use super::merge::Merged;
use super::out::Drain;
use super::run::{BLOCK, DiskRun, KeyRange, Run};
use super::spill::SpillFiles;
use crate::layers::threads::lock;
use anyhow::Result;
use std::sync::Mutex;

/// How many runs of one level are merged into one of the next. It bounds their buffers.
const FAN_IN: usize = 128;

pub struct Sorter {
    limit: usize,
    runs: Mutex<Vec<Run>>,
    files: SpillFiles,
}

impl Sorter {
    /// Each thread holds up to `limit` bytes.
    pub fn new(limit: usize) -> Self {
        Self {
            limit,
            runs: Mutex::default(),
            files: SpillFiles::default(),
        }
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
            self.files.retire(level);
            drop(runs);
            let length = peers.0.iter().map(Run::length).sum();
            run = self
                .files
                .write(&mut peers.stream(None, None), length, level + 1)?;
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
        let length = buffer.bytes.len() as u64;
        let run = self.files.write(&mut buffer.sorted(), length, 0)?;
        buffer.clear();
        self.keep(run)
    }
}

/// Everything that a sorter was given.
pub struct SortedRuns(Vec<Run>);

impl SortedRuns {
    /// The records with keys from `from` up to but not including `to`.
    pub fn stream<'a>(&'a self, from: Option<&'a [u8]>, to: Option<&'a [u8]>) -> Merged<'a> {
        Merged::new(
            self.0
                .iter()
                .map(|run| run.cursor(KeyRange { from, to }))
                .collect(),
        )
    }

    /// The memory that one stream needs for its buffers.
    pub fn stream_memory(&self) -> usize {
        self.0
            .iter()
            .filter(|run| matches!(run, Run::Disk(_)))
            .count()
            * 2
            * BLOCK
    }

    /// Keys that cut the records into small ranges, never within a group of `fields` fields.
    pub fn boundaries(&self, fields: usize, threads: usize) -> Vec<&[u8]> {
        if threads == 1 || fields == 0 {
            return Vec::new();
        }
        let mut samples: Vec<&[u8]> = self.0.iter().flat_map(Run::samples).collect();
        samples.sort_unstable();
        // A range reads a block or so of each disk run in vain, so it must be several times that.
        let blocks = (8 + 2 * self.stream_memory() / BLOCK)
            .min(samples.len() / (4 * threads))
            .max(1);
        let cuts = samples
            .iter()
            .step_by(blocks)
            .skip(1)
            .map(|key| prefix(key, fields));
        let mut cuts: Vec<&[u8]> = cuts.collect();
        cuts.sort_unstable();
        cuts.dedup();
        cuts
    }
}
