//! Sorted records, handed to a reduce one group at a time.

use super::buffer::Record;
use super::fields::{Decode, Fields};
use super::out::Out;

use anyhow::Result;

/// Records in key order. It starts before the first.
pub trait Stream {
    /// Moves to the next record.
    fn advance(&mut self) -> Result<Option<Record<'_>>>;

    fn current(&self) -> Option<Record<'_>>;
}

/// The records that share the key fields which their step is partitioned on.
///
/// They come in the order of their remaining key fields, and otherwise in no order.
pub struct Group<'a> {
    stream: &'a mut dyn Stream,
    key: &'a [u8],
    position: Position,
}

#[derive(PartialEq)]
enum Position {
    BeforeFirst,
    Within,
    Ended,
}

impl Group<'_> {
    /// Decodes the next record, without the fields that the group shares.
    #[inline]
    pub fn take<'r, T: Decode<'r>>(&'r mut self) -> Result<Option<T>> {
        self.next_fields()?.map(Fields::read).transpose()
    }

    /// Passes the records that are left, and says whether the stream ends with them.
    #[inline]
    pub(crate) fn is_last(&mut self) -> Result<bool> {
        self.pass_rest()?;
        Ok(self.stream.current().is_none())
    }

    #[inline]
    fn pass_rest(&mut self) -> Result<()> {
        while self.position != Position::Ended {
            self.next_fields()?;
        }
        Ok(())
    }

    #[inline]
    fn next_fields(&mut self) -> Result<Option<Fields<'_>>> {
        let rest = match self.position {
            Position::BeforeFirst => self
                .stream
                .current()
                .map(|record| &record.fields[self.key.len()..]),
            Position::Within => self
                .stream
                .advance()?
                .and_then(|record| strip_key(record.fields, self.key)),
            Position::Ended => None,
        };
        self.position = if rest.is_some() {
            Position::Within
        } else {
            Position::Ended
        };
        Ok(rest.map(Fields))
    }
}

/// As `strip_prefix`, without a call for the usual short key.
#[inline(always)]
fn strip_key<'a>(fields: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    let (start, rest) = fields.split_at_checked(key.len())?;
    let is_same = match key.len() {
        8..=16 => {
            start.first_chunk::<8>() == key.first_chunk()
                && start.last_chunk::<8>() == key.last_chunk()
        }
        4..8 => {
            start.first_chunk::<4>() == key.first_chunk()
                && start.last_chunk::<4>() == key.last_chunk()
        }
        // Comparing empty slices reads from a dangling address, which is slow with AVX-512.
        0 => true,
        _ => start == key,
    };
    is_same.then_some(rest)
}

/// A reduce. Each thread has its own, so it may keep buffers from group to group.
pub type Reducer = Box<dyn FnMut(Fields, &mut Group, &mut Out) -> Result<()> + Send>;

/// `reduce` gets a group's shared key fields and its records. It need not take them all.
pub fn reducer(
    reduce: impl FnMut(Fields, &mut Group, &mut Out) -> Result<()> + Send + 'static,
) -> Result<Reducer> {
    Ok(Box::new(reduce))
}

/// Calls `reduce` on each run of records that share their first `fields` fields.
pub fn reduce_groups(
    stream: &mut dyn Stream,
    fields: usize,
    reduce: &mut dyn FnMut(Fields, &mut Group, &mut Out) -> Result<()>,
    out: &mut Out,
) -> Result<()> {
    let mut key = Vec::new();
    stream.advance()?;
    while let Some(record) = stream.current() {
        key.clear();
        key.extend_from_slice(record.prefix(fields));
        out.begin_group(&key);
        let mut group = Group {
            stream,
            key: &key,
            position: Position::BeforeFirst,
        };
        reduce(Fields(&key), &mut group, out)?;
        group.pass_rest()?;
    }
    Ok(())
}
