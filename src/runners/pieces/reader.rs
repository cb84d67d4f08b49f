//! Reads a feed's pieces as rows, and keeps a note on each.

use super::{Cut, Feed, Part, Piece, PieceNote};
use crate::layers::input::range_reader::RangeReader;
use crate::layers::input::signature::Signature;
use crate::layers::input::text_source::{
    Stream, head_of, read_stream, refuse_container, stream_encoding,
};
use crate::layers::input::{Reading, Sink, Source};
use crate::layers::stdio;
use crate::layers::threads::lock;
use anyhow::{Result, bail, ensure};
use std::io::{Cursor, Read};
use std::sync::{Arc, Mutex};

/// Reads one piece. It notes the seams and the lines of one that is cut from a text.
type ReadPiece =
    fn(&Piece, &mut dyn Feed, &mut PieceNote, &mut Reading, &mut [&mut dyn Sink]) -> Result<()>;

/// The formats that a binary can read, so that only the driver has to link them all.
#[derive(Clone, Copy)]
pub struct Formats {
    pub read_piece: ReadPiece,
}

impl Formats {
    /// Text, plain or gzipped.
    pub const TEXT: Self = Self {
        read_piece: read_text,
    };
}

/// A source whose rows may rest on wrong guesses, until its notes have been checked.
pub struct PieceReader<F> {
    feed: Mutex<F>,
    formats: Formats,
    piece_notes: Arc<Mutex<Vec<(Piece, PieceNote)>>>,
}

impl<F: Feed + 'static> PieceReader<F> {
    /// Lets `read` use the feed as a job's only source. Returns its result, and the pieces with their notes.
    pub fn run<T>(
        feed: F,
        formats: Formats,
        read: impl FnOnce(&[Box<dyn Source>]) -> T,
    ) -> (T, Vec<(Piece, PieceNote)>) {
        let piece_notes = Arc::new(Mutex::default());
        let outcome = read(&[Box::new(Self {
            feed: Mutex::new(feed),
            formats,
            piece_notes: piece_notes.clone(),
        })]);
        (outcome, std::mem::take(&mut lock(&piece_notes)))
    }
}

impl<F: Feed> Source for PieceReader<F> {
    fn is_repeatable(&self) -> bool {
        false
    }

    /// Goes on after a piece that fails, since only the other notes can tell whose fault that was.
    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
        let feed = &mut *lock(&self.feed);
        let mut counts = reading.summary.counts;
        while let Some(piece) = feed.next_piece()? {
            reading.summary = Default::default();
            reading.context = piece.context.clone();
            let mut piece_note = PieceNote::of(&piece);
            let read_piece = self.formats.read_piece;
            let outcome = reading
                .locate(&piece.name)
                .and_then(|()| read_piece(&piece, feed, &mut piece_note, reading, sinks));
            match outcome {
                Err(error) if stdio::is_system_error(&error) => return Err(error),
                outcome => piece_note.failure = outcome.err().map(|error| format!("{error:#}")),
            }
            piece_note.ended.context = reading.context.clone();
            piece_note.counts = reading.summary.counts;
            piece_note.skipped = std::mem::take(&mut reading.summary.skipped);
            counts += piece_note.counts;
            lock(&self.piece_notes).push((piece, piece_note));
        }
        reading.summary.counts = counts;
        Ok(())
    }
}

fn read_text(
    piece: &Piece,
    feed: &mut dyn Feed,
    piece_note: &mut PieceNote,
    reading: &mut Reading,
    sinks: &mut [&mut dyn Sink],
) -> Result<()> {
    let cut = match piece.part {
        Part::Whole => {
            return read_stream(
                &piece.name,
                Box::new(feed),
                refuse_container,
                reading,
                sinks,
            );
        }
        Part::Text(cut) => cut,
        _ => bail!("only millrace itself reads {}", piece.name),
    };
    let head = take(feed, cut.head)?;
    let lead_in = take(feed, cut.start - cut.from)?;
    let own_head = head_of(feed)?;
    let first_bytes = if cut.from == 0 {
        [&lead_in[..], &own_head].concat()
    } else {
        head.clone()
    };
    ensure!(
        reading.signature(&first_bytes) == Signature::Text && stream_encoding(reading).is_none(),
        "{} is not text that can be split",
        piece.name
    );
    if !head.is_empty() {
        RangeReader::after(&head, true, reading);
    }
    let text = Box::new(Cursor::new(own_head).chain(feed));
    read_cut_text(piece, cut, &lead_in, text, piece_note, reading, sinks)
}

fn take(feed: &mut dyn Feed, length: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    feed.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads the `text` of a piece that is cut from a file, after the text of its lead-in.
pub fn read_cut_text(
    piece: &Piece,
    cut: Cut,
    lead_in: &[u8],
    text: Stream,
    piece_note: &mut PieceNote,
    reading: &mut Reading,
    sinks: &mut [&mut dyn Sink],
) -> Result<()> {
    let mut range_reader = RangeReader::after(lead_in, cut.from == 0, reading);
    piece_note.began = range_reader.seam(reading);
    let ends_file = cut.end == piece.file_length;
    range_reader.read(&piece.name, text, ends_file, reading, sinks)?;
    piece_note.ended = range_reader.seam(reading);
    piece_note.lines = range_reader.lines();
    Ok(())
}
