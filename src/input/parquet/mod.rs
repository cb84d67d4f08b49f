//! Parquet files as a source of rows. Only the driver links this.
//!
//! Threads take row groups in turn, across all the files, and decode only the needed columns.
//! A row group with more than one thread's share of the rows is cut into parts.

mod column;
mod convert;
mod decoder;
mod direct;
pub mod doubles;
mod file;
mod filter;
mod group;
mod mapping;
pub(crate) mod outline;
mod page;
mod page_bytes;
pub(crate) mod panics;
mod part;
mod runs;
mod shared_file;
mod snappy;
mod statistics;
mod stored;
mod zones;

use super::evidence::Evidence;
use super::rules::Rules;
use super::{Reading, Sink, Source};
use crate::layers::threads::{self, lock};
use anyhow::Result;
use file::OpenFile;
use part::{GroupPart, parts_of};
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
    current: Option<(Arc<OpenFile<'a>>, std::vec::IntoIter<GroupPart>)>,
    threads_per_file: usize,
    taken: usize,
}

impl<'a> Queue<'a> {
    fn take(&mut self) -> Result<Option<(Arc<OpenFile<'a>>, GroupPart)>> {
        loop {
            if let Some((file, parts)) = &mut self.current
                && let Some(part) = parts.next()
            {
                return Ok(Some((file.clone(), part)));
            }
            let Some(path) = self.paths.next() else {
                return Ok(None);
            };
            let file = OpenFile::open(path, self.rules)?;
            self.evidence.absorb(&file.evidence);
            let parts = parts_of(&file, self.threads_per_file);
            self.current = Some((Arc::new(file), parts.into_iter()));
        }
    }

    fn abandon(&mut self) {
        self.paths = [].iter();
        self.current = None;
    }
}

impl Source for ParquetFiles {
    fn is_repeatable(&self) -> bool {
        true
    }

    fn size(&self) -> Option<u64> {
        self.paths
            .iter()
            .map(|path| Some(path.metadata().ok()?.len()))
            .sum()
    }

    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
        let Reading {
            rules, evidence, ..
        } = reading;
        let threads_per_file = (sinks.len() / self.paths.len().max(1)).max(1);
        let queue = Mutex::new(Queue {
            paths: self.paths.iter(),
            rules,
            evidence,
            current: None,
            threads_per_file,
            taken: 0,
        });
        let outcomes: Mutex<Vec<(usize, Result<group::Outcome>)>> = Mutex::default();
        threads::for_each(sinks, |sink| {
            loop {
                let mut waiting = lock(&queue);
                waiting.taken += 1;
                let place = waiting.taken;
                let Some(next) = waiting.take().transpose() else {
                    return Ok(());
                };
                drop(waiting);
                let outcome = next.and_then(|(file, part)| {
                    let outcome = group::read(&file, part, &mut **sink)?;
                    if let Some(meter) = &self.meter {
                        let group_bytes = file.share_of(part.group) as usize;
                        meter(part.share(group_bytes).len() as u64);
                    }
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
