//! Pieces of files, as an engine hands them to a mapper, and the mapper's note on each.
//!
//! A piece that begins inside a file rests on a guess. Whoever collects the notes checks every
//! guess against the piece before it.

pub mod blocks;
pub mod lines;
mod reader;

pub use reader::{Formats, PieceReader, read_cut_text};

use crate::layers::input::range_reader::Seam;
use crate::layers::input::{Context, RowCounts};
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::io::{self, Read};
use std::ops::Range;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Piece {
    /// Its place among all the pieces of a run.
    pub number: usize,
    /// What messages call the file.
    pub name: String,
    pub file_length: u64,
    pub part: Part,
    /// What the rows before its first byte are taken to have said: their header and delimiter.
    pub context: Context,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Part {
    /// In any format.
    Whole,
    Text(Cut),
    Bzip2(Cut),
    /// It comes as the file's footer and the needed columns.
    RowGroups(Range<usize>),
}

/// A range of a file's bytes. It comes after its lead-in, the bytes from `from` on.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Cut {
    /// How many of the file's first bytes come before the lead-in, for a piece that has no context.
    pub head: u64,
    pub from: u64,
    pub start: u64,
    pub end: u64,
}

impl Piece {
    /// Its own bytes, if it is a range of them.
    pub fn range(&self) -> Range<u64> {
        match self.part {
            Part::Text(cut) | Part::Bzip2(cut) => cut.start..cut.end,
            Part::Whole | Part::RowGroups(_) => 0..self.file_length,
        }
    }
}

/// Pieces, one after another. Reading gives the bytes of the current one.
pub trait Feed: Read + Send {
    /// Passes over what is left of the current piece.
    fn next_piece(&mut self) -> Result<Option<Piece>>;

    /// Where in its file the next byte lies. One `read` gives only bytes that are adjacent there.
    fn offset(&mut self) -> io::Result<u64>;
}

/// What became of a piece.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct PieceNote {
    pub number: usize,
    /// The guess.
    pub began: Seam,
    pub ended: Seam,
    pub lines: u64,
    pub counts: RowCounts,
    /// The messages of its first skipped rows. Their lines count from the piece's first record.
    pub skipped: Vec<String>,
    /// What stopped the reading. The rest then means nothing, but for `began`.
    pub failure: Option<String>,
    /// Whether that failure may come from cutting the file, and not from its rows.
    pub is_doubtful: bool,
}

impl PieceNote {
    /// For a piece of which nothing has been read.
    pub fn of(piece: &Piece) -> Self {
        let seam = Seam {
            unfinished: 0,
            context: piece.context.clone(),
        };
        Self {
            number: piece.number,
            began: seam.clone(),
            ended: seam,
            ..Self::default()
        }
    }

    /// Whether its guess agrees with `before`, the note on the piece before it in the same file.
    pub fn follows(&self, before: &Self) -> bool {
        self.began == before.ended
    }
}
