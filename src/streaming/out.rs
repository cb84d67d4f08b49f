//! Where a map or a reduce puts its results.

use super::buffer::{Buffer, Record};
use super::counters::{Counter, Counters};
use super::fields::{Encode, Fields};
use super::findings::Partners;
use super::sortable::Sorted;
use crate::layers::input::Table;
use anyhow::Result;

/// Takes full buffers from any number of threads.
pub trait Drain: Sync {
    /// How many bytes one thread may gather.
    fn limit(&self) -> usize;

    /// Empties `buffer`. `is_last` says that nothing more belongs with it.
    fn drain(&self, buffer: &mut Buffer, is_last: bool) -> Result<()>;

    /// Where a text goes that every reducer is to have, if there is such a way.
    #[doc(hidden)]
    fn sharer(&self) -> Option<&dyn Sharer> {
        None
    }
}

pub trait Sharer {
    /// `text` is one field. See [`super::shared_texts`].
    fn share(&self, text: &[u8]) -> Result<()>;
}

/// One thread's output. A job's last step prints; every other step emits.
pub struct Out<'a> {
    buffer: Buffer,
    drain: &'a dyn Drain,
    limit: usize,
    /// When lines must pass through one more sort: their group's key, and how many it has had.
    place: Option<(Vec<u8>, u64)>,
    counters: Counters,
}

impl<'a> Out<'a> {
    pub fn new(drain: &'a dyn Drain) -> Self {
        let limit = drain.limit().min(Buffer::LARGEST);
        Self {
            buffer: Buffer::default(),
            drain,
            limit,
            place: None,
            counters: Counters::default(),
        }
    }

    /// Turns each printed line into a record, keyed by its group and its place in the group.
    pub fn placing_lines(self) -> Self {
        Self {
            place: Some(Default::default()),
            ..self
        }
    }

    /// Sends a record to the next reduce. `key` must have the fields that its step declares.
    #[inline(always)]
    pub fn emit(&mut self, key: impl Encode, value: impl Encode) -> Result<()> {
        self.buffer.push(key, value);
        self.drain_if_full()
    }

    /// Sends on a record as it is.
    #[inline]
    pub(crate) fn emit_record(&mut self, record: Record) -> Result<()> {
        self.buffer.push_record(record);
        self.drain_if_full()
    }

    /// Adds a line to the answer.
    #[inline(always)]
    pub fn print(&mut self, line: impl Encode) -> Result<()> {
        if self.place.is_some() {
            self.place_line(&line);
        } else {
            line.encode(&mut self.buffer.bytes);
            if let Some(last) = self.buffer.bytes.last_mut() {
                *last = b'\n';
            }
        }
        self.drain_if_full()
    }

    /// As [`Self::print`], for a line whose place its group does not settle. When lines are being
    /// placed, `place` is its key: as many fields as the step is grouped on, and one more.
    pub fn print_at(&mut self, place: impl Encode, line: impl Encode) -> Result<()> {
        if self.place.is_some() {
            self.emit(place, line)
        } else {
            self.print(line)
        }
    }

    fn place_line(&mut self, line: &dyn Encode) {
        if let Some((key, lines)) = &mut self.place {
            self.buffer.push((Fields(key), Sorted(*lines)), line);
            *lines += 1;
        }
    }

    pub(crate) fn sharer(&self) -> Option<&'a dyn Sharer> {
        self.drain.sharer()
    }

    pub fn count(&mut self, counter: &'static Counter) {
        self.counters.add(counter, 1);
    }

    /// Counts rows that looked for a partner in `table`.
    pub(crate) fn count_partners(&mut self, table: &Table, partners: Partners) {
        self.counters.findings.add_partners(table.name, partners);
    }

    #[inline(always)]
    fn drain_if_full(&mut self) -> Result<()> {
        if self.buffer.memory() > self.limit {
            self.drain.drain(&mut self.buffer, false)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(super) fn begin_group(&mut self, key: &[u8]) {
        if let Some(place) = &mut self.place {
            *place = (key.to_vec(), 0);
        }
    }

    /// Says where the lines that follow belong in an ordered answer.
    pub fn set_turn(&mut self, turn: usize) {
        self.buffer.turn = turn;
    }

    /// Hands over what is left.
    pub fn finish(&mut self) -> Result<()> {
        self.drain.drain(&mut self.buffer, true)
    }

    pub fn counters(&self) -> &Counters {
        &self.counters
    }
}
