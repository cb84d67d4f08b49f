//! Things that a job counts besides rows.

use super::Findings;

/// Something that a job counts besides rows. Declare it as a `static`.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Counter {
    /// A plural noun phrase without commas, as Hadoop's counters need.
    pub name: &'static str,
    /// Whether it counts data that is left out of the answer, which the user is always told.
    pub is_loss: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Counters {
    counts: Vec<(&'static Counter, u64)>,
    pub(crate) findings: Findings,
}

impl Counters {
    pub fn add(&mut self, counter: &'static Counter, amount: u64) {
        match self
            .counts
            .binary_search_by_key(&counter, |&(known, _)| known)
        {
            Ok(at) => self.counts[at].1 += amount,
            Err(at) => self.counts.insert(at, (counter, amount)),
        }
    }

    pub fn absorb(&mut self, other: &Self) {
        for (counter, amount) in other.iter() {
            self.add(counter, amount);
        }
        self.findings.absorb(&other.findings);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static Counter, u64)> {
        self.counts.iter().copied()
    }
}
