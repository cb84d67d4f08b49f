//! Parquet files as a source of rows. Only the driver links this.
//!
//! Threads take row groups in turn, across all the files, and decode only the needed columns.

mod column;
mod convert;
mod direct;
pub mod doubles;
mod file;
mod group;
pub(crate) mod outline;
mod pages;
pub(crate) mod panics;
mod projection;
mod runs;
mod stored;
mod zones;

use super::evidence::Evidence;
use super::rules::Rules;
use super::{Reading, Sink, Source};
use crate::layers::threads::{self, lock};
use anyhow::Result;
use file::OpenFile;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

/// Begins the `created_by` of our own files, whose nulls and times need no interpreting.
pub const WRITER: &str = "millrace";

/// Is told of each number of bytes that has been read.
pub type Meter = Arc<dyn Fn(u64) + Send + Sync>;

/// Several files are one source, so that a folder of small parts keeps every thread busy.
#[derive(Default)]
pub struct ParquetFiles {
    pub paths: Vec<PathBuf>,
    pub meter: Option<Meter>,
}

/// The row groups that no thread has taken yet.
struct Queue<'a> {
    paths: std::slice::Iter<'a, PathBuf>,
    rules: &'a Rules<'a>,
    evidence: &'a mut Evidence,
    current: Option<(Arc<OpenFile<'a>>, std::ops::Range<usize>)>,
    taken: usize,
}

impl<'a> Queue<'a> {
    fn take(&mut self) -> Result<Option<(Arc<OpenFile<'a>>, usize)>> {
        loop {
            if let Some((file, groups)) = &mut self.current
                && let Some(group) = groups.next()
            {
                return Ok(Some((file.clone(), group)));
            }
            let Some(path) = self.paths.next() else { return Ok(None) };
            let file = OpenFile::open(path, self.rules)?;
            self.evidence.absorb(&file.evidence);
            let groups = file.needed_groups();
            self.current = Some((Arc::new(file), 0..groups));
        }
    }

    fn abandon(&mut self) {
        (self.paths, self.current) = ([].iter(), None);
    }
}

impl Source for ParquetFiles {
    fn is_repeatable(&self) -> bool {
        true
    }

    fn size(&self) -> Option<u64> {
        self.paths.iter().map(|path| Some(path.metadata().ok()?.len())).sum()
    }

    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
        let Reading { rules, evidence, .. } = reading;
        let queue = Mutex::new(Queue { paths: self.paths.iter(), rules, evidence, current: None, taken: 0 });
        let outcomes: Mutex<Vec<(usize, Result<group::Outcome>)>> = Mutex::default();
        threads::for_each(sinks, |sink| {
            loop {
                let mut waiting = lock(&queue);
                waiting.taken += 1;
                let (place, Some(next)) = (waiting.taken, waiting.take().transpose()) else {
                    return Ok(());
                };
                drop(waiting);
                let outcome = next.and_then(|(file, group)| {
                    let outcome = group::read(&file, group, &mut **sink)?;
                    self.meter.iter().for_each(|meter| meter(file.share_of(group)));
                    Ok(outcome)
                });
                if outcome.is_err() {
                    lock(&queue).abandon();
                }
                lock(&outcomes).push((place, outcome));
            }
        })?;
        drop(queue);
        // In file order, the messages do not depend on which thread was quickest.
        let mut outcomes = std::mem::take(&mut *lock(&outcomes));
        outcomes.sort_by_key(|(place, _)| *place);
        for (_, outcome) in outcomes {
            outcome?.add_to(reading);
        }
        Ok(())
    }
}
