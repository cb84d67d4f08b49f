//! Records held in a plain list, whose values can be put in any order.

use crate::layers::api::erased::Stage;
use crate::layers::streaming::{Buffer, Drain, Fields, Record, Stream};
use crate::layers::threads::lock;
use anyhow::{Result, ensure};
use fastrand::Rng;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;

#[derive(Clone, Copy)]
pub enum ValueOrder {
    AsSent,
    Ascending,
    Descending,
    Random,
}

#[derive(Clone)]
struct OwnedRecord {
    fields: Vec<u8>,
    key_length: usize,
}

impl OwnedRecord {
    fn borrowed(&self) -> Record<'_> {
        Record {
            fields: &self.fields,
            key_length: self.key_length,
        }
    }
}

#[derive(Clone, Default)]
pub struct Records(Vec<OwnedRecord>);

impl Records {
    pub fn sorted(&mut self, values: ValueOrder, random: &mut Rng) -> impl Stream + use<'_> {
        match values {
            ValueOrder::AsSent => {}
            ValueOrder::Ascending => self.0.sort_by(|one, other| one.fields.cmp(&other.fields)),
            ValueOrder::Descending => self.0.sort_by(|one, other| other.fields.cmp(&one.fields)),
            ValueOrder::Random => random.shuffle(&mut self.0),
        }
        self.0
            .sort_by(|one, other| one.borrowed().key().cmp(other.borrowed().key()));
        Listed {
            rest: self.0.iter(),
            current: None,
        }
    }

    /// Adds each record to the partition of its group. Another `salt` deals the groups out another way.
    pub fn deal(self, stage: &Stage, salt: u64, partitions: &mut [Self]) -> Result<()> {
        for record in self.0 {
            let key_fields = Fields(record.borrowed().key()).count();
            ensure!(
                key_fields == stage.key.len(),
                "step {} names {} key fields, but one of its records has {key_fields}",
                stage.number,
                stage.key.len()
            );
            let mut hasher = DefaultHasher::new();
            (salt, record.borrowed().prefix(stage.partition)).hash(&mut hasher);
            partitions[hasher.finish() as usize % partitions.len()]
                .0
                .push(record);
        }
        Ok(())
    }
}

struct Listed<'a> {
    rest: std::slice::Iter<'a, OwnedRecord>,
    current: Option<&'a OwnedRecord>,
}

impl Stream for Listed<'_> {
    fn advance(&mut self) -> Result<Option<Record<'_>>> {
        self.current = self.rest.next();
        Ok(self.current())
    }

    fn current(&self) -> Option<Record<'_>> {
        self.current.map(OwnedRecord::borrowed)
    }
}

/// Keeps what a task emits, or what it prints.
pub struct Collector {
    takes_lines: bool,
    kept: Mutex<(Records, Vec<u8>)>,
}

impl Collector {
    pub fn new(takes_lines: bool) -> Self {
        Self {
            takes_lines,
            kept: Mutex::default(),
        }
    }

    /// The records and the lines.
    pub fn take(&self) -> (Records, Vec<u8>) {
        std::mem::take(&mut lock(&self.kept))
    }
}

impl Drain for Collector {
    fn limit(&self) -> usize {
        usize::MAX
    }

    fn drain(&self, buffer: &mut Buffer, _is_last: bool) -> Result<()> {
        let (records, lines) = &mut *lock(&self.kept);
        if self.takes_lines {
            lines.extend_from_slice(buffer.lines());
        } else {
            let owned = |record: Record| OwnedRecord {
                fields: record.fields.into(),
                key_length: record.key_length,
            };
            records.0.extend(buffer.records().map(owned));
        }
        buffer.clear();
        Ok(())
    }
}
