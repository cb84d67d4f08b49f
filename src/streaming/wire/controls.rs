//! What the control records among some lines have said.

use super::{Channel, Control, GIVEN};
use crate::layers::streaming::{Findings, environment};
use anyhow::{Result, ensure};

pub struct Controls {
    begun_writers: u64,
    ended_writers: u64,
    one_bucket_writers: u64,
    /// [`Channel::given`] of a writer that began.
    pub writer_given: Option<Vec<String>>,
    /// The notes that mappers have sent on their splits.
    pub splits: Vec<String>,
    /// Of all the writers that have ended; `None` once one has ended without telling its own.
    pub findings: Option<Findings>,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            begun_writers: 0,
            ended_writers: 0,
            one_bucket_writers: 0,
            writer_given: None,
            splits: Vec::new(),
            findings: Some(Findings::default()),
        }
    }
}

impl Controls {
    pub(super) fn take(&mut self, control: Control, text: &str, channel: &Channel) -> Result<()> {
        match control {
            Control::Split => self.splits.push(text.into()),
            Control::OneBucket => self.one_bucket_writers += 1,
            Control::End => {
                self.add_findings(serde_json::from_slice(text.as_bytes()).ok());
                self.ended_writers += 1;
            }
            Control::Begin => {
                let mut parts = text.split(GIVEN);
                let theirs = parts.next().unwrap_or_default();
                let ours = channel.agreed_text();
                ensure!(
                    theirs == ours,
                    "the mapper ran with {theirs}, but the reducer with {ours}. Give both the same"
                );
                self.writer_given = Some(parts.map(String::from).collect());
                self.begun_writers += 1;
            }
        }
        Ok(())
    }

    /// Adds those of other lines.
    pub(super) fn absorb(&mut self, other: Self) {
        self.begun_writers += other.begun_writers;
        self.ended_writers += other.ended_writers;
        self.one_bucket_writers += other.one_bucket_writers;
        self.writer_given = other.writer_given.or(self.writer_given.take());
        self.splits.extend(other.splits);
        self.add_findings(other.findings);
    }

    fn add_findings(&mut self, more: Option<Findings>) {
        match (&mut self.findings, more) {
            (Some(findings), Some(more)) => findings.absorb(&more),
            _ => self.findings = None,
        }
    }

    /// For the end of the input.
    pub(super) fn ensure_complete(&self) -> Result<()> {
        ensure!(
            self.begun_writers == self.ended_writers,
            "no answer, because the records are incomplete: a mapper was killed, or its output was cut short"
        );
        let is_mixed = (1..self.begun_writers).contains(&self.one_bucket_writers);
        ensure!(
            !(is_mixed && environment::may_have_other_reducers()),
            "no answer, because only some of the mappers ran on a cluster, so one key's records may have gone \
             to two reducers. Run this step with one reducer, or give every mapper --step 1"
        );
        Ok(())
    }
}
