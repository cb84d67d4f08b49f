//! Files and pieces of files in every format that the driver reads, wherever their bytes come from.

use super::bzip2_blocks::Bzip2Blocks;
use super::{unpack, zip};
use crate::layers::input::parquet::outline::read_groups;
use crate::layers::input::positioned::{LocalFile, Onwards, ReadAt};
use crate::layers::input::signature::Signature;
use crate::layers::input::text_source::{head_of, read_stream};
use crate::layers::input::{Reading, Sink};
use crate::layers::runners::pieces::{Cut, Feed, Formats, Part, Piece, PieceNote, read_cut_text};
use anyhow::{Context, Result};
use std::io::{self, Cursor, Read};
use std::os::unix::fs::FileExt;
use std::sync::Arc;

pub const EVERY_FORMAT: Formats = Formats { read_piece };

/// Reads a whole file as `millrace run` would.
pub fn read_file(
    name: &str,
    file: Arc<dyn ReadAt>,
    reading: &mut Reading,
    sinks: &mut [&mut dyn Sink],
) -> Result<()> {
    reading.locate(name)?;
    let from_start = || Onwards::new(file.clone(), 0);
    let head = head_of(&mut from_start()).with_context(|| format!("cannot read {name}"))?;
    match Signature::of(&head) {
        Signature::Parquet => read_groups(name, file, 0..usize::MAX, reading, sinks[0]),
        Signature::Zip => zip::read_archive(name, from_start(), reading, sinks),
        _ => read_stream(name, Box::new(from_start()), unpack, reading, sinks),
    }
}

fn read_piece(
    piece: &Piece,
    feed: &mut dyn Feed,
    piece_note: &mut PieceNote,
    reading: &mut Reading,
    sinks: &mut [&mut dyn Sink],
) -> Result<()> {
    let name = &piece.name;
    match &piece.part {
        Part::Text(_) => (Formats::TEXT.read_piece)(piece, feed, piece_note, reading, sinks),
        Part::RowGroups(groups) => {
            let file = spool(piece, &[], feed)?;
            read_groups(name, file, groups.clone(), reading, sinks[0])
        }
        Part::Whole => {
            let head = head_of(feed)?;
            match Signature::of(&head) {
                Signature::Parquet | Signature::Zip => {
                    read_file(name, spool(piece, &head, feed)?, reading, sinks)
                }
                _ => {
                    let stream = Box::new(Cursor::new(head).chain(feed));
                    read_stream(name, stream, unpack, reading, sinks)
                }
            }
        }
        Part::Bzip2(cut) => {
            let outcome = read_bzip2(piece, *cut, feed, piece_note, reading, sinks);
            outcome
                .inspect_err(|error| piece_note.is_doubtful = error.root_cause().is::<io::Error>())
        }
    }
}

fn read_bzip2(
    piece: &Piece,
    cut: Cut,
    feed: &mut dyn Feed,
    piece_note: &mut PieceNote,
    reading: &mut Reading,
    sinks: &mut [&mut dyn Sink],
) -> Result<()> {
    let begins_file = cut.from == 0;
    let ends_file = cut.end == piece.file_length;
    let (lead_in, blocks) = Bzip2Blocks::open(feed, cut.start - cut.from, begins_file, ends_file)?;
    let text = Box::new(blocks);
    read_cut_text(piece, cut, &lead_in, text, piece_note, reading, sinks)
}

/// For formats that are not read from start to end: a temporary file with the piece's bytes in their places.
fn spool(piece: &Piece, head: &[u8], feed: &mut dyn Feed) -> Result<Arc<LocalFile>> {
    let mut copy = || {
        let file = tempfile::tempfile()?;
        file.write_all_at(head, 0)?;
        let mut buffer = vec![0; 256 << 10];
        loop {
            let offset = feed.offset()?;
            match feed.read(&mut buffer)? {
                0 => return io::Result::Ok(file),
                length => file.write_all_at(&buffer[..length], offset)?,
            }
        }
    };
    let folder = std::env::temp_dir();
    let file = copy()
        .with_context(|| format!("cannot copy part of {} to {}", piece.name, folder.display()))?;
    Ok(Arc::new(LocalFile {
        file,
        length: piece.file_length,
    }))
}
