//! Several sorted runs as one stream.

use super::buffer::{Buffer, Record};
use super::group::Stream;
use super::run::{Cursor, KeyRange};
use anyhow::Result;
use std::hint::select_unpredictable;

pub struct Merged<'a> {
    cursors: Vec<Cursor<'a>>,
    /// The cursors that have a record, with the head of its key; the least is first.
    heap: Vec<(u128, usize)>,
    started: bool,
}

impl<'a> Merged<'a> {
    pub(super) fn new(cursors: Vec<Cursor<'a>>) -> Self {
        Self {
            cursors,
            heap: Vec::new(),
            started: false,
        }
    }

    #[cold]
    fn start(&mut self) -> Result<()> {
        self.started = true;
        for (number, cursor) in self.cursors.iter_mut().enumerate() {
            self.heap
                .extend(cursor.advance()?.map(|head| (head, number)));
        }
        (0..self.heap.len())
            .rev()
            .for_each(|parent| self.sink(parent));
        Ok(())
    }

    #[inline(always)]
    fn is_before(&self, a: usize, b: usize) -> bool {
        let (a_head, a) = self.heap[a];
        let (b_head, b) = self.heap[b];
        if a_head != b_head {
            return a_head < b_head;
        }
        let a = self.cursors[a].record();
        let b = self.cursors[b].record();
        a.key_length.max(b.key_length) > size_of::<u128>() && a.key() < b.key()
    }

    /// After the first cursor has moved. Two runs take turns at random, so for them it has no branch.
    #[inline(always)]
    fn restore_order(&mut self) {
        match &mut self.heap[..] {
            [first, second] if first.0 != second.0 => {
                let is_behind = second.0 < first.0;
                (*first, *second) =
                    select_unpredictable(is_behind, (*second, *first), (*first, *second));
            }
            _ => self.sink(0),
        }
    }

    #[inline(always)]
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
            self.start()?;
        } else if let Some(&(_, cursor)) = self.heap.first() {
            match self.cursors[cursor].advance()? {
                Some(head) => self.heap[0].0 = head,
                None => drop(self.heap.swap_remove(0)),
            }
            self.restore_order();
        }
        Ok(self.current())
    }

    #[inline]
    fn current(&self) -> Option<Record<'_>> {
        self.heap
            .first()
            .map(|&(_, cursor)| self.cursors[cursor].record())
    }
}

impl Buffer {
    /// Sorts the records and reads them.
    pub fn sorted(&mut self) -> Merged<'_> {
        self.sort();
        Merged::new(vec![Cursor::over(self, KeyRange::default())])
    }
}
