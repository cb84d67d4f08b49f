//! Reads a feed's pieces as rows, and keeps an account of each.

use super::{Account, Cut, Feed, Part, Piece};
use crate::layers::input::signature::Signature;
use crate::layers::input::stretch::Stretch;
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
    fn(&Piece, &mut dyn Feed, &mut Account, &mut Reading, &mut [&mut dyn Sink]) -> Result<()>;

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

/// A source whose rows may rest on wrong guesses, until its accounts have been checked.
pub struct PieceReader<F> {
    feed: Mutex<F>,
    formats: Formats,
    accounts: Arc<Mutex<Vec<(Piece, Account)>>>,
}

impl<F: Feed + 'static> PieceReader<F> {
    /// Lets `read` use the feed as a job's only source. Returns its result, and the pieces with their accounts.
    pub fn run<T>(
        feed: F,
        formats: Formats,
        read: impl FnOnce(&[Box<dyn Source>]) -> T,
    ) -> (T, Vec<(Piece, Account)>) {
        let accounts = Arc::new(Mutex::default());
        let outcome = read(&[Box::new(Self {
            feed: Mutex::new(feed),
            formats,
            accounts: accounts.clone(),
        })]);
        (outcome, std::mem::take(&mut lock(&accounts)))
    }
}

impl<F: Feed> Source for PieceReader<F> {
    fn is_repeatable(&self) -> bool {
        false
    }

    /// Goes on after a piece that fails, since only the other accounts can tell whose fault that was.
    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
        let feed = &mut *lock(&self.feed);
        let mut counts = reading.summary.counts;
        while let Some(piece) = feed.next_piece()? {
            reading.summary = Default::default();
            reading.context = piece.context.clone();
            let mut account = Account::of(&piece);
            let read_piece = self.formats.read_piece;
            let outcome = reading
                .locate(&piece.name)
                .and_then(|()| read_piece(&piece, feed, &mut account, reading, sinks));
            match outcome {
                Err(error) if stdio::is_system_error(&error) => return Err(error),
                outcome => account.failure = outcome.err().map(|error| format!("{error:#}")),
            }
            account.ended.context = reading.context.clone();
            account.counts = reading.summary.counts;
            account.skipped = std::mem::take(&mut reading.summary.skipped);
            counts += account.counts;
            lock(&self.accounts).push((piece, account));
        }
        reading.summary.counts = counts;
        Ok(())
    }
}

fn read_text(
    piece: &Piece,
    feed: &mut dyn Feed,
    account: &mut Account,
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
        Stretch::after(&head, true, reading);
    }
    let text = Box::new(Cursor::new(own_head).chain(feed));
    read_stretch(piece, cut, &lead_in, text, account, reading, sinks)
}

fn take(feed: &mut dyn Feed, length: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    feed.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads the `text` of a piece that is cut from a file, after the text of its lead-in.
pub fn read_stretch(
    piece: &Piece,
    cut: Cut,
    lead_in: &[u8],
    text: Stream,
    account: &mut Account,
    reading: &mut Reading,
    sinks: &mut [&mut dyn Sink],
) -> Result<()> {
    let mut stretch = Stretch::after(lead_in, cut.from == 0, reading);
    account.began = stretch.seam(reading);
    let ends_file = cut.end == piece.file_length;
    stretch.read(&piece.name, text, ends_file, reading, sinks)?;
    account.ended = stretch.seam(reading);
    account.lines = stretch.lines();
    Ok(())
}
