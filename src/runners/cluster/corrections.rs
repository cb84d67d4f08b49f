//! What the next attempt does differently, after one whose guesses were wrong.

use super::plan::PlannedPiece;
use crate::layers::input::{Context, InputSettings};
use crate::layers::runners::pieces::{Part, PieceNote};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

/// Files are known by their place in the input.
#[derive(Default)]
pub struct Corrections {
    /// The context from some offset of a file on. `u64::MAX` is the file's end.
    contexts: BTreeMap<(usize, u64), Context>,
    /// The ranges of each file in which it is not to be cut.
    bad_cuts: BTreeMap<usize, Vec<RangeInclusive<u64>>>,
    whole_files: BTreeSet<usize>,
    /// From this file on, none is cut.
    uncut_from: Option<usize>,
    has_learned: bool,
    /// Whether the files that showed a broadcast table did not hold all of it.
    pub side_is_elsewhere: bool,
}

impl Corrections {
    pub fn context_at(&self, file: usize, offset: u64) -> Option<&Context> {
        self.contexts
            .range((file, 0)..=(file, offset))
            .next_back()
            .map(|(_, context)| context)
    }

    pub fn allows_cut(&self, file: usize, offset: u64) -> bool {
        let mut bad_cuts = self.bad_cuts.get(&file).into_iter().flatten();
        !bad_cuts.any(|range| range.contains(&offset))
            && !self.whole_files.contains(&file)
            && self.uncut_from.is_none_or(|first| file < first)
    }

    /// Mends every seam that does not fit. The first such one is then right for certain.
    pub fn learn(&mut self, pieces: &[PlannedPiece], piece_notes: &[PieceNote]) {
        let mut first_wrong = None;
        let mut is_before_right = true;
        for (at, planned) in pieces.iter().enumerate() {
            let is_right = at == 0
                || piece_notes[at - 1].failure.is_some()
                || planned.follows(&piece_notes[at - 1], &piece_notes[at]);
            if piece_notes[at].is_doubtful {
                self.whole_files.insert(planned.file);
            } else if !is_right {
                first_wrong.get_or_insert(planned.file);
                self.mend(
                    &pieces[at - 1..=at],
                    &piece_notes[at - 1..=at],
                    is_before_right,
                );
            }
            is_before_right = is_right;
        }
        // A file that has misled twice could do so at every cut, an attempt at a time.
        if std::mem::replace(&mut self.has_learned, true) {
            self.uncut_from = self.uncut_from.into_iter().chain(first_wrong).min();
        }
    }

    /// Takes the two pieces at a seam, and their notes.
    fn mend(&mut self, pieces: &[PlannedPiece], piece_notes: &[PieceNote], is_before_right: bool) {
        let ended = &piece_notes[0].ended;
        let began = &piece_notes[1].began;
        let after = &pieces[1];
        let cut = match after.piece.part {
            Part::Text(cut) | Part::Bzip2(cut) if !after.begins_file => cut,
            _ if is_before_right => {
                let file_end = (pieces[0].file, u64::MAX);
                self.contexts.insert(file_end, ended.context.clone());
                return;
            }
            _ => return,
        };
        let has_wrong_context = is_before_right && began.context != ended.context;
        let was_told_wrong =
            has_wrong_context && cut.from > 0 && after.piece.context != ended.context;
        if was_told_wrong {
            self.contexts
                .insert((after.file, cut.start), ended.context.clone());
        }
        if began.unfinished != ended.unfinished || has_wrong_context && !was_told_wrong {
            // A record that is longer than a lead-in may hide from the next pieces too.
            let is_long = ended.unfinished as u64 > cut.start - cut.from;
            let reach = if is_long {
                InputSettings::default().max_record as u64
            } else {
                0
            };
            self.bad_cuts
                .entry(after.file)
                .or_default()
                .push(cut.start..=cut.start + reach);
        }
    }
}
