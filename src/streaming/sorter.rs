//! Sorts records from many threads, spilling to disk past its memory.

use super::buffer::{Buffer, prefix};
use super::merge::Merged;
use super::out::Drain;
use super::run::{BLOCK, DiskRun, KeyRange, Run};
use super::spill::SpillFiles;
use crate::layers::threads::lock;
use anyhow::Result;
use std::sync::Mutex;

/// How many runs on disk are read at once. It bounds their buffers.
const FAN_IN: usize = 128;
/// So many runs of one level are merged without waiting to see whether more will come.
const MOST_OF_A_LEVEL: usize = 2 * FAN_IN;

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

    fn keep(&self, run: DiskRun) -> Result<()> {
        let level = run.level;
        let is_peer = |run: &Run| run.level() == Some(level);
        let mut runs = lock(&self.runs);
        runs.push(Run::Disk(run));
        if runs.iter().filter(|run| is_peer(run)).count() < MOST_OF_A_LEVEL {
            return Ok(());
        }
        let mut peers: Vec<Run> = runs.extract_if(.., |run| is_peer(run)).collect();
        self.files.retire(level);
        drop(runs);
        let later_peers = peers.split_off(FAN_IN);
        self.merge(peers, level + 1)?;
        self.merge(later_peers, level + 1)
    }

    /// Merges the shortest runs on disk, and no more of them than it takes to read the rest at once.
    fn merge_excess(&self) -> Result<()> {
        loop {
            let mut runs = lock(&self.runs);
            let on_disk = runs.iter().filter(|run| run.level().is_some()).count();
            if on_disk <= FAN_IN {
                return Ok(());
            }
            let count = FAN_IN.min(on_disk - FAN_IN + 1);
            let shortest =
                Vec::from_iter((0..count).map_while(|_| take_shortest_on_disk(&mut runs)));
            drop(runs);
            let highest_level = shortest.iter().filter_map(Run::level).max();
            self.merge(shortest, highest_level.unwrap_or(0) + 1)?;
        }
    }

    fn merge(&self, runs: Vec<Run>, level: u32) -> Result<()> {
        let length = runs.iter().map(Run::length).sum();
        let runs = SortedRuns(runs);
        let merged = self
            .files
            .write(&mut runs.stream(None, None), length, level)?;
        drop(runs);
        self.keep(merged)
    }
}

fn take_shortest_on_disk(runs: &mut Vec<Run>) -> Option<Run> {
    let on_disk = (0..runs.len()).filter(|&at| runs[at].level().is_some());
    let shortest = on_disk.min_by_key(|&at| runs[at].length())?;
    Some(runs.remove(shortest))
}

impl Drain for Sorter {
    fn limit(&self) -> usize {
        self.limit
    }

    fn drain(&self, buffer: &mut Buffer, is_last: bool) -> Result<()> {
        if is_last {
            buffer.sort();
            lock(&self.runs).push(Run::Memory(std::mem::take(buffer)));
            return self.merge_excess();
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
        let on_disk = self.0.iter().filter_map(Run::level).count();
        on_disk * 2 * BLOCK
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layers::streaming::{Fields, Out, Sorted, Stream};

    /// Sorts so many records, each of which spills by itself.
    fn spilled(count: usize) -> SortedRuns {
        let sorter = Sorter::new(0);
        let mut out = Out::new(&sorter);
        let mut keys = Vec::from_iter(0..count as u64);
        fastrand::Rng::with_seed(28).shuffle(&mut keys);
        for key in keys {
            out.emit(Sorted(key), ()).unwrap();
        }
        out.finish().unwrap();
        sorter.finish()
    }

    #[test]
    fn any_number_of_runs_comes_out_in_order_from_few() {
        for count in [
            FAN_IN,
            FAN_IN + 1,
            MOST_OF_A_LEVEL - 1,
            MOST_OF_A_LEVEL,
            1023,
        ] {
            let runs = spilled(count);
            assert!(runs.0.iter().filter_map(Run::level).count() <= FAN_IN);
            let mut stream = runs.stream(None, None);
            for key in 0..count as u64 {
                let record = stream.advance().unwrap().unwrap();
                assert_eq!(Fields(record.fields).read::<Sorted<u64>>().unwrap().0, key);
            }
            assert!(stream.advance().unwrap().is_none());
        }
    }

    #[test]
    fn a_few_runs_too_many_leave_the_others_unmerged() {
        let runs = spilled(FAN_IN + 10);
        let unmerged = runs.0.iter().filter(|run| run.level() == Some(0));
        assert_eq!(unmerged.count(), FAN_IN - 1);
    }
}
