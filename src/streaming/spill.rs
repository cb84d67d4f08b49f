//! Writes sorted runs to disk. All the runs of one level share a file, so a sort holds few open.
//!
//! The files have no name, so they vanish however the process ends.

use super::buffer::Record;
use super::group::Stream;
use super::merge::Merged;
use super::run::{BLOCK, DiskRun, MARK_LENGTH};
use crate::layers::threads::lock;
use anyhow::{Context, Result, ensure};
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::{Arc, Mutex};

/// The file that each level's next run goes to.
#[derive(Default)]
pub struct SpillFiles(Mutex<HashMap<u32, SpillFile>>);

struct SpillFile {
    file: Arc<File>,
    reserved: u64,
}

impl SpillFiles {
    /// `records` take at most `length` bytes when packed.
    pub fn write(&self, records: &mut Merged, length: u64, level: u32) -> Result<DiskRun> {
        const WRITE_SIZE: usize = 8 * BLOCK;
        let (file, start) = self.reserve(length, level).with_context(cannot_spill)?;
        let mut run = DiskRun {
            file,
            start,
            end: start,
            marks: Vec::new(),
            level,
        };
        let mut pending = Vec::new();
        let mut next_mark = start;
        while let Some(record) = records.advance()? {
            let offset = run.end + pending.len() as u64;
            if offset >= next_mark {
                run.marks.push((
                    record.fields[..record.key_length.min(MARK_LENGTH)].into(),
                    offset,
                ));
                // Marks thin out as a run grows, so their memory grows far more slowly than the data.
                next_mark = offset + (BLOCK as u64).max((offset - start) / 4096);
            }
            Record::pack(record, &mut pending);
            if pending.len() >= WRITE_SIZE {
                append(&mut run, &mut pending)?;
            }
        }
        append(&mut run, &mut pending)?;
        ensure!(
            run.end <= start + length,
            "a sorted run outgrew its place in the temporary file"
        );
        Ok(run)
    }

    /// Later runs of `level` get a new file, so that this one ends with the runs that it holds.
    pub fn retire(&self, level: u32) {
        lock(&self.0).remove(&level);
    }

    fn reserve(&self, length: u64, level: u32) -> io::Result<(Arc<File>, u64)> {
        let mut files = lock(&self.0);
        let shared = match files.entry(level) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(SpillFile {
                file: tempfile::tempfile()?.into(),
                reserved: 0,
            }),
        };
        let start = shared.reserved;
        shared.reserved += length;
        Ok((shared.file.clone(), start))
    }
}

fn append(run: &mut DiskRun, pending: &mut Vec<u8>) -> Result<()> {
    run.file
        .write_all_at(pending, run.end)
        .with_context(cannot_spill)?;
    run.end += pending.len() as u64;
    pending.clear();
    Ok(())
}

fn cannot_spill() -> String {
    format!(
        "cannot spill to the temporary folder {} (set TMPDIR to another, or raise --memory)",
        std::env::temp_dir().display()
    )
}
