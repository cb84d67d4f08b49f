//! What a job is called: in messages, in the names of its binaries, and in its records.

use crate::layers::api::Job;
use crate::layers::streaming::wire::FIRST_NAMED_JOB;

impl Job {
    /// Follows the word "job" in messages, and names the job on a command line.
    pub(crate) fn label(&self) -> String {
        self.number
            .map_or(self.name.into(), |number| number.to_string())
    }

    /// Such as `job 4 (year-words)`.
    pub(crate) fn title(&self) -> String {
        match self.number {
            Some(number) => format!("job {number} ({})", self.name),
            None => format!("job {}", self.name),
        }
    }

    /// Follows `mapper_` and `reducer_`.
    pub(crate) fn binary_suffix(&self) -> String {
        self.number
            .map_or(self.name.into(), |number| format!("job{number}"))
    }

    pub(crate) fn printed_names(&self) -> Vec<&'static str> {
        self.prints.iter().map(|column| column.name).collect()
    }

    /// The number in its records' tags. Without one of its own it is made from the name, and never changes.
    pub(super) fn tag(&self) -> u32 {
        let hash = self.name.bytes().fold(0, |hash: u32, byte| {
            hash.wrapping_mul(131).wrapping_add(byte.into())
        });
        self.number
            .unwrap_or(FIRST_NAMED_JOB + hash % (9 * FIRST_NAMED_JOB))
    }
}
