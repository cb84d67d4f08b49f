//! What the client tells the tasks of one round, in the file that `--packs` names.

use crate::layers::runners::pieces::lines::LinedFile;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Routing {
    pub input: Input,
    /// For each step that has a shuffle, the label that takes a pack to each of its reducers.
    pub labels: BTreeMap<usize, Vec<u32>>,
    pub ending: AnswerMode,
}

/// What the round's mappers are fed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Input {
    Blocks,
    /// The lines of the one file that Hadoop names in the environment.
    Lines(Vec<LinedFile>),
    /// Lines that each name their file.
    NamedLines(Vec<LinedFile>),
    /// The rows of Hive tables.
    Table,
    /// The placed lines of an earlier round, and the keys at which each part but the first begins.
    Placed {
        boundaries: Vec<String>,
    },
}

/// What becomes of the lines that the job prints.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum AnswerMode {
    /// They are the answer.
    Print,
    /// They get their place as a key, and one more step puts them in order.
    Order,
    /// They get their place as a key, and wait for a round that cuts them into parts.
    Place,
    /// They have no order, and one more step deals them out into parts.
    Deal,
}
