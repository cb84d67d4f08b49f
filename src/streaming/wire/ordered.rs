//! Lines that must already be in key order.

use super::{Controls, LineReader};
use crate::layers::streaming::{Fields, Out, Record, SortedRuns, Sorter, Stream};
use anyhow::{Context, Result, bail, ensure};
use bstr::ByteSlice;

const MIXED: &str =
    "parcels and single records are mixed. Give every mapper --step 1, or leave it out here";

/// Parcels are in order only by their buckets, so their records are sorted here.
pub struct OrderedLines<'a> {
    lines: LineReader<'a>,
    previous_key: Vec<u8>,
    memory: usize,
    from_parcels: Option<Box<dyn Stream>>,
}

impl<'a> OrderedLines<'a> {
    pub fn new(lines: LineReader<'a>) -> Self {
        Self {
            lines,
            previous_key: Vec::new(),
            memory: 128 << 20,
            from_parcels: None,
        }
    }

    /// Sets the memory in which the records of parcels are sorted.
    pub(crate) fn sorting_in(self, memory: usize) -> Self {
        Self { memory, ..self }
    }

    pub(crate) fn controls(&self) -> &Controls {
        &self.lines.controls
    }

    /// Sorts the current record and all that are left.
    fn sort_parcels(&mut self) -> Result<Box<dyn Stream>> {
        let sorter = Sorter::new(self.memory);
        let mut out = Out::new(&sorter);
        while let Some(record) = self.lines.current() {
            follow(
                &mut self.previous_key,
                self.lines.parcel_key().context(MIXED)?,
                self.lines.number,
            )?;
            out.emit_record(record)?;
            self.lines.advance()?;
        }
        out.finish()?;
        // The stream borrows the runs, and a process reads one such stream.
        let runs: &SortedRuns = Box::leak(Box::new(sorter.finish()));
        Ok(Box::new(runs.stream(None, None)))
    }
}

/// Makes `key` the `previous` one, unless it is behind that.
fn follow(previous: &mut Vec<u8>, key: &[u8], line: u64) -> Result<()> {
    // With control characters in a key, `sort`, Hadoop and Hive each have an order of their own.
    let is_behind = key < &previous[..]
        && key[..key.len() - 1] < previous[..previous.len() - 1]
        && Fields(key).lt(Fields(previous));
    if is_behind {
        let [key, previous] =
            [key, previous].map(|key| key.trim_ascii_end().to_str_lossy().into_owned());
        bail!(
            "keys are out of order: {key:?} on line {line} follows {previous:?}. \
             Sort with LC_ALL=C, in Hive keep SORT BY with hive.remove.orderby.in.subquery=false, or leave out --step"
        );
    }
    key.clone_into(previous);
    Ok(())
}

impl Stream for OrderedLines<'_> {
    fn advance(&mut self) -> Result<Option<Record<'_>>> {
        if self.from_parcels.is_none() {
            self.lines.advance()?;
            if self.lines.parcel_key().is_some() {
                ensure!(self.previous_key.is_empty(), MIXED);
                self.from_parcels = Some(self.sort_parcels()?);
            }
        }
        if let Some(sorted) = &mut self.from_parcels {
            return sorted.advance();
        }
        let Some(record) = self.lines.current() else {
            return Ok(None);
        };
        follow(&mut self.previous_key, record.key(), self.lines.number)?;
        Ok(Some(record))
    }

    fn current(&self) -> Option<Record<'_>> {
        self.from_parcels
            .as_ref()
            .map_or_else(|| self.lines.current(), |sorted| sorted.current())
    }
}
