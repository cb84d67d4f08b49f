//! Where a map or a reduce puts its results.

use super::shapes::Entry;
use super::{Laned, Unlaned, Writes, Written};
use crate::layers::api::{Answer, Table};
use crate::layers::streaming::{self, Counter, Encode, Lane, Lanes, Partners, Sharer};
use anyhow::Result;
use std::marker::PhantomData;

/// Takes the records `Next` for the next step, or with [`Answer`] the lines of the answer.
pub struct Out<'a, 'd, Next> {
    untyped: &'a mut streaming::Out<'d>,
    next: PhantomData<fn(Next)>,
}

impl<'a, 'd, Next> Out<'a, 'd, Next> {
    #[inline(always)]
    pub(in crate::layers::api) fn new(untyped: &'a mut streaming::Out<'d>) -> Self {
        Self {
            untyped,
            next: PhantomData,
        }
    }

    pub(in crate::layers::api) fn sharer(&self) -> Option<&'d dyn Sharer> {
        self.untyped.sharer()
    }

    /// Counts something, for the user to see beside the counts of rows.
    pub fn count(&mut self, counter: &'static Counter) {
        self.untyped.count(counter);
    }

    /// Counts rows that looked for a partner in the table `T`, for a [`Join`](crate::api::Join).
    pub fn count_partners<T: Table>(&mut self, partners: Partners) {
        self.untyped.count_partners(T::ID, partners);
    }
}

impl<Next: Unlaned> Out<'_, '_, Next> {
    /// Sends a record to the group of `key`. The records' type says what `entry` is.
    #[inline(always)]
    pub fn emit(&mut self, key: impl Writes<Next::Key>, entry: impl Entry<Next>) -> Result<()> {
        self.untyped.emit(
            (Written::new(key), OrderOf(&entry, PhantomData)),
            ValueOf(&entry, PhantomData),
        )
    }
}

impl<Next: Unlaned> Out<'_, '_, Laned<Next>> {
    /// Sends a record to one lane of the group of `key`.
    #[inline(always)]
    pub fn emit_to(
        &mut self,
        lane: Lane,
        key: impl Writes<Next::Key>,
        entry: impl Entry<Next>,
    ) -> Result<()> {
        lane.emit(
            self.untyped,
            Written::new(key),
            OrderOf(&entry, PhantomData),
            ValueOf(&entry, PhantomData),
        )
    }

    /// Sends a record to every lane of the group of `key`.
    #[inline(always)]
    pub fn emit_to_all(
        &mut self,
        lanes: Lanes,
        key: impl Writes<Next::Key>,
        entry: impl Entry<Next>,
    ) -> Result<()> {
        lanes.all().try_for_each(|lane| {
            lane.emit(
                self.untyped,
                Written::new(&key),
                OrderOf(&entry, PhantomData),
                ValueOf(&entry, PhantomData),
            )
        })
    }
}

impl Out<'_, '_, Answer> {
    /// Adds a line to the answer: one column, or a tuple of them.
    #[inline(always)]
    pub fn print(&mut self, line: impl Writes<Answer>) -> Result<()> {
        self.untyped.print(Written::new(line))
    }

    /// As [`Self::print`], in a laned step of an ordered answer. Lanes print side by side, so `place`
    /// orders their lines: it is the group's key and one more column.
    #[inline(always)]
    pub fn print_in(
        &mut self,
        lane: Lane,
        place: impl Writes<Answer>,
        line: impl Writes<Answer>,
    ) -> Result<()> {
        lane.print(self.untyped, Written::new(place), Written::new(line))
    }
}

struct OrderOf<'a, E, R>(&'a E, PhantomData<R>);

impl<E: Entry<R>, R> Encode for OrderOf<'_, E, R> {
    #[inline(always)]
    fn encode(&self, out: &mut Vec<u8>) {
        self.0.write_order(out);
    }
}

struct ValueOf<'a, E, R>(&'a E, PhantomData<R>);

impl<E: Entry<R>, R> Encode for ValueOf<'_, E, R> {
    #[inline(always)]
    fn encode(&self, out: &mut Vec<u8>) {
        self.0.write_value(out);
    }
}
