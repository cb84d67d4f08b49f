//! What tasks tell the client.

use super::Sample;
use crate::layers::runners::pieces::PieceNote;
use crate::layers::streaming::Findings;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Note {
    Piece(PieceNote),
    Task(TaskNote),
}

/// What one task did. Sizes are those of items as lines.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct TaskNote {
    /// The step of a reducer, or `None` for a mapper.
    pub step: Option<usize>,
    pub received: u64,
    pub largest_group: u64,
    pub sent: u64,
    /// What the engine is to have written to the answer's files.
    pub written: u64,
    pub filtered: u64,
    pub missing: u64,
    /// Each of the job's own counters: its name, whether it is a loss, and its count.
    pub counters: Vec<(String, bool, u64)>,
    pub findings: Findings,
    pub warnings: Vec<String>,
    pub samples: Vec<Sample>,
    /// Whether it met rows of a broadcast table that its side file lacks.
    pub has_incomplete_side: bool,
    /// A failure that another attempt would repeat.
    pub failure: Option<String>,
}
