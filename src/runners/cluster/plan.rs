//! Cuts the files into pieces, and gathers the pieces into splits, one for each mapper.

use super::corrections::Corrections;
use super::inputs::InputFile;
use super::preview::{Form, Preview};
use super::session::encoded;
use super::storage::Storage;
use crate::layers::input::InputSettings;
use crate::layers::input::parquet::outline::Outline;
use crate::layers::runners::pieces::{Cut, Part, Piece, PieceNote, blocks};
use crate::layers::runners::settings::size;
use anyhow::Result;
use std::ops::Range;

/// As in Hadoop, a split may be a tenth larger than asked for rather than leave a sliver.
const SLACK: u64 = 10;
/// Opening a file costs something, however small it is.
const MOST_FILES_IN_A_SPLIT: u64 = 2000;
const LEAD_IN: u64 = 1 << 20;
/// A block of bzip2 is read by the piece in which it ends, so a lead-in has to hold two of them.
const BZIP2_LEAD_IN: u64 = 3 << 20;

/// How large a split is.
#[derive(Debug, Clone, Copy)]
pub struct SplitRule {
    pub smallest: u64,
    pub largest: u64,
    /// The fewest splits that the input is to give.
    pub maps: u64,
    /// How many bytes of text before a piece its guess rests on.
    pub lead_in: u64,
    pub keeps_files_whole: bool,
}

impl SplitRule {
    /// Hadoop's own rule and settings, unless the user has `chosen` a size.
    pub fn new(
        chosen: Option<u64>,
        keeps_files_whole: bool,
        input: &InputSettings,
        storage: &Storage,
    ) -> Result<Self> {
        let setting = |name| -> Result<Option<u64>> {
            let text = storage.setting(name)?;
            Ok(size(&text).ok().map(|size| size as u64))
        };
        let smallest = setting("mapreduce.input.fileinputformat.split.minsize")?;
        let largest = setting("mapreduce.input.fileinputformat.split.maxsize")?;
        let largest = setting("spark.sql.files.maxPartitionBytes")?.or(largest);
        let mut lead_in = LEAD_IN;
        if input.skip_bad {
            // An open quote is skipped only once the record has reached its limit, which a guess has to see.
            lead_in += (input.max_record as u64).min(16 * LEAD_IN);
        }
        Ok(Self {
            smallest: chosen.or(smallest).unwrap_or(1),
            largest: chosen.or(largest).unwrap_or(u64::MAX),
            maps: setting("mapreduce.job.maps")?.unwrap_or(1),
            lead_in,
            keeps_files_whole,
        })
    }

    fn size(&self, file: &InputFile, total: u64) -> u64 {
        self.largest
            .min(total.div_ceil(self.maps))
            .min(file.stored.block_size)
            .max(self.smallest)
    }
}

pub struct PlannedPiece {
    pub piece: Piece,
    /// Its file's place in the input.
    pub file: usize,
    pub begins_file: bool,
    /// Whether an engine that reads by lines may find none in it.
    pub is_blank: bool,
    /// The bytes that its mapper is handed.
    pub ranges: Vec<Range<u64>>,
    pub split: usize,
}

impl PlannedPiece {
    /// Whether its `piece_note` begins where the one `before` it ended.
    pub fn follows(&self, before: &PieceNote, piece_note: &PieceNote) -> bool {
        if !self.begins_file {
            return piece_note.follows(before);
        }
        let mut inherited = before.ended.context.clone();
        let mut assumed = self.piece.context.clone();
        inherited.begin_file();
        assumed.begin_file();
        inherited == assumed
    }
}

/// A part of a file, the bytes that it needs, and the size that it stands for.
struct Portion {
    part: Part,
    ranges: Vec<Range<u64>>,
    size: u64,
}

pub fn pieces(
    files: &[InputFile],
    previews: &[Preview],
    rule: SplitRule,
    corrections: &Corrections,
) -> Vec<PlannedPiece> {
    let total = files.iter().map(InputFile::length).sum();
    let mut pieces = Vec::new();
    let mut split = 0;
    let mut filled = 0;
    for (number, (file, preview)) in files.iter().zip(previews).enumerate() {
        let length = file.length();
        if length == 0 {
            continue;
        }
        let split_size = rule.size(file, total);
        let allows_cut = |offset| !rule.keeps_files_whole && corrections.allows_cut(number, offset);
        let portions = match &preview.form {
            Form::Text => cut(length, split_size, rule.lead_in, allows_cut, Part::Text),
            Form::Bzip2 => cut(length, split_size, BZIP2_LEAD_IN, allows_cut, Part::Bzip2),
            Form::Parquet(outline) if !rule.keeps_files_whole => row_groups(outline, split_size),
            _ => vec![whole(length)],
        };
        for (at, Portion { part, ranges, size }) in portions.into_iter().enumerate() {
            let size = size
                .max(file.stored.block_size.min(split_size) / MOST_FILES_IN_A_SPLIT)
                .max(1);
            if filled > 0 && (at > 0 || filled + size > split_size + split_size / SLACK) {
                split += 1;
                filled = 0;
            }
            filled += size;
            let context = match part {
                Part::Text(cut) | Part::Bzip2(cut) if cut.from > 0 => corrections
                    .context_at(number, cut.start)
                    .unwrap_or(&preview.within),
                _ => &preview.before,
            };
            let piece = Piece {
                number: pieces.len(),
                name: file.name.clone(),
                file_length: length,
                part,
                context: context.clone(),
            };
            pieces.push(PlannedPiece {
                piece,
                file: number,
                begins_file: at == 0,
                is_blank: preview.is_blank,
                ranges,
                split,
            });
        }
    }
    pieces
}

fn whole(length: u64) -> Portion {
    Portion {
        part: Part::Whole,
        ranges: Vec::from_iter(Some(0..length)),
        size: length,
    }
}

fn cut(
    length: u64,
    size: u64,
    lead_in: u64,
    allows_cut: impl Fn(u64) -> bool,
    part: fn(Cut) -> Part,
) -> Vec<Portion> {
    let inner = (size..length.saturating_sub(size / SLACK))
        .step_by(size as usize)
        .filter(|&offset| allows_cut(offset));
    let edges: Vec<u64> = [0].into_iter().chain(inner).chain([length]).collect();
    if edges.len() == 2 {
        return vec![whole(length)];
    }
    let portion = |edges: &[u64]| {
        let cut = Cut {
            head: 0,
            from: edges[0].saturating_sub(lead_in),
            start: edges[0],
            end: edges[1],
        };
        Portion {
            part: part(cut),
            ranges: Vec::from_iter(Some(cut.from..cut.end)),
            size: cut.end - cut.start,
        }
    };
    edges.windows(2).map(portion).collect()
}

fn row_groups(outline: &Outline, size: u64) -> Vec<Portion> {
    let mut portions: Vec<Portion> = Vec::new();
    for (number, group) in outline.groups.iter().enumerate() {
        match portions
            .last_mut()
            .filter(|last| last.size + group.size / 2 <= size)
        {
            Some(Portion {
                part: Part::RowGroups(groups),
                ranges,
                size,
            }) => {
                groups.end = number + 1;
                ranges.extend_from_slice(&group.columns);
                *size += group.size;
            }
            _ => {
                let ranges = group.columns.clone();
                portions.push(Portion {
                    part: Part::RowGroups(number..number + 1),
                    ranges,
                    size: group.size,
                });
            }
        }
    }
    // A file without rows is still a sign of its table.
    if portions.is_empty() {
        portions.push(Portion {
            part: Part::RowGroups(0..0),
            ranges: Vec::new(),
            size: 0,
        });
    }
    for portion in &mut portions {
        portion.ranges.push(outline.footer.clone());
    }
    portions
}

/// The line that goes before a piece's bytes.
pub fn heading(piece: &Piece) -> Result<String> {
    Ok(blocks::PLANNED.to_owned() + &serde_json::to_string(piece)?)
}

/// The list that `PlannedInputFormat` reads.
pub fn list(pieces: &[PlannedPiece], files: &[InputFile]) -> Result<String> {
    let mut list = String::new();
    for split in pieces.chunk_by(|one, other| one.split == other.split) {
        for planned in split {
            let InputFile { stored, base, .. } = &files[planned.file];
            let edges: Vec<_> = planned
                .ranges
                .iter()
                .map(|range| format!("{} {}", range.start, range.end))
                .collect();
            list += &format!(
                "{}\t{base}\t{}\t{}\n",
                encoded(&stored.path),
                edges.join(" "),
                heading(&planned.piece)?
            );
        }
        list.push('\n');
    }
    Ok(list)
}
