//! Writes sorted runs to disk. All the runs of one level share a few files, so a sort holds few open.
//!
//! The files have no name, so they vanish however the process ends.

use super::buffer::Record;
use super::group::Stream;
use super::merge::Merged;
use super::run::{BLOCK, DiskRun, MARK_LENGTH};
use crate::layers::threads::lock;
use anyhow::{Context, Result, ensure};
use std::collections::{HashMap, VecDeque};
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::{Arc, Mutex};

/// The system lets one thread at a time write to a file, so a level's runs go to so many in turn.
const FILES_OF_A_LEVEL: usize = 4;

/// For each level, its files in the order in which they get their next runs.
#[derive(Default)]
pub struct SpillFiles(Mutex<HashMap<u32, VecDeque<SpillFile>>>);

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

    /// Later runs of `level` get new files, so that these end with the runs that they hold.
    pub fn retire(&self, level: u32) {
        lock(&self.0).remove(&level);
    }

    fn reserve(&self, length: u64, level: u32) -> io::Result<(Arc<File>, u64)> {
        let mut levels = lock(&self.0);
        let files = levels.entry(level).or_default();
        if files.len() < FILES_OF_A_LEVEL {
            files.push_front(SpillFile {
                file: tempfile::tempfile()?.into(),
                reserved: 0,
            });
        }
        let place = (files[0].file.clone(), files[0].reserved);
        files[0].reserved += length;
        files.rotate_left(1);
        Ok(place)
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
