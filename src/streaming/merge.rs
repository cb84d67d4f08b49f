//! Several sorted runs as one stream.

use super::buffer::{Buffer, Record, head};
use super::group::Stream;
use super::run::{Cursor, KeyRange};
use anyhow::Result;

pub struct Merged<'a> {
    cursors: Vec<Cursor<'a>>,
    /// The cursors that have a record, with the head of its key; the least is first.
    heap: Vec<(u128, usize)>,
    started: bool,
}

impl<'a> Merged<'a> {
    pub(super) fn new(cursors: Vec<Cursor<'a>>) -> Self {
        Self { cursors, heap: Vec::new(), started: false }
    }

    #[inline]
    fn step(&mut self, cursor: usize) -> Result<Option<(u128, usize)>> {
        if !self.cursors[cursor].advance()? {
            return Ok(None);
        }
        let record = self.cursors[cursor].record();
        Ok(Some((head(record.fields, record.key_length), cursor)))
    }

    #[inline]
    fn is_before(&self, a: usize, b: usize) -> bool {
        let ((a_head, a), (b_head, b)) = (self.heap[a], self.heap[b]);
        if a_head != b_head {
            a_head < b_head
        } else {
            self.cursors[a].record().key() < self.cursors[b].record().key()
        }
    }

    #[inline]
    fn sink(&mut self, mut parent: usize) {
        loop {
            let mut child = 2 * parent + 1;
            if child + 1 < self.heap.len() && self.is_before(child + 1, child) {
                child += 1;
            }
            if child >= self.heap.len() || !self.is_before(child, parent) {
                return;
            }
            self.heap.swap(parent, child);
            parent = child;
        }
    }
}

impl Stream for Merged<'_> {
    fn advance(&mut self) -> Result<Option<Record<'_>>> {
        if !self.started {
            self.started = true;
            for cursor in 0..self.cursors.len() {
                let first = self.step(cursor)?;
                self.heap.extend(first);
            }
            (0..self.heap.len()).rev().for_each(|parent| self.sink(parent));
        } else if let Some(&(_, cursor)) = self.heap.first() {
            match self.step(cursor)? {
                Some(next) => self.heap[0] = next,
                None => drop(self.heap.swap_remove(0)),
            }
            self.sink(0);
        }
        Ok(self.current())
    }

    #[inline]
    fn current(&self) -> Option<Record<'_>> {
        self.heap.first().map(|&(_, cursor)| self.cursors[cursor].record())
    }
}

impl Buffer {
    /// Sorts the records and reads them.
    pub fn sorted(&mut self) -> Merged<'_> {
        self.sort();
        Merged::new(vec![Cursor::over(self, KeyRange::default())])
    }
}
