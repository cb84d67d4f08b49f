//! A byte range of a text file, read without the rest of it.
//!
//! A range owns the records that end within it. All that it needs from the bytes before it is a
//! [`Seam`], which it guesses from a lead-in. The parser's result does not depend on where its input
//! is cut, so if each range began at the seam that the one before it ended at, the rows are right.

use super::chunks::{self, Chunks, Progress};
use super::parser::{Context, Parsed, Parser};
use super::reading::{Reading, Sink};
use super::record::Lookahead;
use super::text_source::Stream;
use anyhow::Result;
use serde::{Deserialize, Serialize};

/// The state of the reading at a cut.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Seam {
    /// How many bytes before the cut belong to a record that ends after it.
    pub unfinished: usize,
    pub context: Context,
}

#[derive(Default)]
pub struct RangeReader {
    progress: Progress,
}

impl RangeReader {
    /// Starts after `lead_in`, whose rows are another range's. Unless it `begins_file`, this is a guess.
    ///
    /// A lead-in that starts inside a quoted text meets some malformed lines, and then falls in step.
    pub fn after(lead_in: &[u8], begins_file: bool, reading: &mut Reading) -> Self {
        let mut parser = Parser::new(&reading.rules, true);
        let mut parsed = Parsed::new(reading.needs);
        let mut rest = Lookahead {
            bytes: lead_in,
            ends: false,
        };
        let mut skips_line = !begins_file;
        if begins_file {
            reading.context.begin_file();
        }
        loop {
            if skips_line {
                let Ok((_, length)) = rest.line() else { break };
                rest = rest.skip(length);
            }
            rest = rest.skip(parser.parse(rest, &mut reading.context, &mut parsed));
            skips_line = parsed.failure.is_some();
            if !skips_line {
                break;
            }
        }
        let progress = Progress {
            lines: 0,
            unfinished: rest.bytes.to_vec(),
        };
        Self { progress }
    }

    pub fn seam(&self, reading: &Reading) -> Seam {
        Seam {
            unfinished: self.progress.unfinished.len(),
            context: reading.context.clone(),
        }
    }

    /// The lines read so far. Those in messages count from the same place.
    pub fn lines(&self) -> u64 {
        self.progress.lines
    }

    pub fn read(
        &mut self,
        name: &str,
        text: Stream,
        ends_file: bool,
        reading: &mut Reading,
        sinks: &mut [&mut dyn Sink],
    ) -> Result<()> {
        chunks::read_on(
            name,
            &Chunks::of_stream(text),
            &mut self.progress,
            ends_file,
            reading,
            sinks,
        )
    }
}
