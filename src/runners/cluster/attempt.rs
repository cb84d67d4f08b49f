//! One attempt: each round is staged, launched and checked, and the last one's answer delivered.

use super::binaries::{self, HOW_TO_MATCH, Program};
use super::corrections::Corrections;
use super::delivery;
use super::engine::{AttemptFolders, Launch, Nodes};
use super::output_files::OutputFiles;
use super::plan::PlannedPiece;
use super::rounds::{Purpose, Round};
use super::run::Run;
use super::staging;
use super::verdict::{LOST, Notes, Seams};
use crate::layers::runners::Report;
use crate::layers::runners::packs::NOTES_ROUTE;
use crate::layers::runners::task::Role;
use anyhow::{Error, Result, anyhow, ensure};
use std::fs::File;

pub enum Outcome {
    Delivered,
    /// A pasted dry run launches the next round itself.
    Paused,
    /// Why another attempt is needed.
    Again(String),
}

enum Review {
    Accepted(Box<Report>),
    /// Why the input has to be read again.
    Rejected(String),
}

pub struct Attempt<'a> {
    pub run: &'a Run<'a>,
    pub pieces: &'a [PlannedPiece],
    pub places: &'a AttemptFolders,
}

impl Attempt<'_> {
    pub fn make(&self, rounds: &[Round], corrections: &mut Corrections) -> Result<Outcome> {
        let mut report = Report::default();
        let mut earlier = Notes::default();
        for (number, round) in rounds.iter().enumerate() {
            if number >= self.run.launched() {
                let launch = staging::stage(self, round, &earlier)?;
                if self.run.submission.args.resume.is_some() {
                    return Ok(Outcome::Paused);
                }
                self.launch(&launch, &earlier)?;
            }
            let output = self.places.output(round.purpose);
            let mut notes = self.notes(&output)?;
            if round.purpose == Purpose::Parts {
                check_nothing_lost(&rounds[number - 1], &earlier, &notes)?;
            } else {
                match self.review(&mut notes, corrections)? {
                    Review::Accepted(accepted) => report = *accepted,
                    Review::Rejected(cause) => return Ok(Outcome::Again(cause)),
                }
            }
            notes.require_success()?;
            for line in notes.check_shuffles(round)? {
                self.run.shell.say(line);
            }
            let size = notes.last_tasks(round).map(|task| task.written).sum();
            match rounds.get(number + 1) {
                Some(next) => self.pass_on(&output, size, next)?,
                None => self.deliver(&output, size, &report)?,
            }
            earlier = notes;
        }
        Ok(Outcome::Delivered)
    }

    /// Checks that `output` holds `size` bytes, and fetches them if the `next` round broadcasts them.
    fn pass_on(&self, output: &str, size: u64, next: &Round) -> Result<()> {
        let Run {
            bundle, storage, ..
        } = *self.run;
        let written = OutputFiles::find(output, None, size, storage)?;
        if let Some(name) = &next.side_file {
            written.download(&mut File::create(bundle.file(name))?, storage)?;
        }
        Ok(())
    }

    /// Checks that `output` holds `size` bytes, and gives them to the user as the answer.
    fn deliver(&self, output: &str, size: u64, report: &Report) -> Result<()> {
        let Run {
            submission,
            shell,
            storage,
            ..
        } = *self.run;
        let request = submission.request;
        let written = OutputFiles::find(output, submission.shape.parts, size, storage)?;
        submission.engine.sum_up(report, shell);
        report.conclude(request.job, &request.settings)?;
        delivery::deliver(&written, submission.args, storage, shell)
    }

    /// Leaves the engine alone where there is nothing to read.
    fn launch(&self, launch: &Launch, earlier: &Notes) -> Result<()> {
        let Launch {
            request,
            round,
            shell,
            ..
        } = launch;
        if round.purpose == Purpose::Parts {
            if earlier.tasks.iter().all(|task| task.samples.is_empty()) {
                return Ok(());
            }
        } else if !request.reads_tables() {
            let Some(last) = self.pieces.last() else {
                return Ok(());
            };
            let files = self.run.files.len();
            let pieces = self.pieces.len();
            let mappers = if launch.by_lines {
                pieces
            } else {
                last.split + 1
            };
            shell.say(format_args!(
                "files: {files}, pieces: {pieces}, mappers: {mappers}"
            ));
        }
        if round.side_file.is_some() {
            let rest = if round.shuffles.is_empty() {
                ", map-only"
            } else {
                ""
            };
            shell.say(format_args!(
                "every mapper holds a small table (broadcast{rest})"
            ));
        }
        let launched = self.run.submission.engine.launch(launch);
        launched.map_err(|error| match self.advice(&error) {
            Some(advice) => anyhow!("{error:#}\n{advice}."),
            None => error,
        })
    }

    /// For the failures that come of nodes that are not like this machine.
    fn advice(&self, error: &Error) -> Option<String> {
        let Run {
            submission,
            bundle,
            storage,
            work,
            ..
        } = *self.run;
        let said = format!("{error:#}");
        if said.lines().any(binaries::did_not_start) {
            let mapper = bundle.file(&Role::Mapper.binary(submission.request.job));
            let platform = Program::at(mapper.as_ref()).ok()??.platform;
            return Some(format!(
                "A node cannot start the binaries, which are for {platform}. {HOW_TO_MATCH}"
            ));
        }
        let is_unshared = storage.qualified(&work.root).ok()?.starts_with("file:")
            && submission.engine.nodes(storage).ok()? == Nodes::Elsewhere;
        is_unshared.then(|| format!("The work folder is on this machine's own file system. {LOST}"))
    }

    fn notes(&self, output: &str) -> Result<Notes> {
        let storage = self.run.storage;
        let mut lines = Vec::new();
        storage.download(
            &storage.files_in(&format!("{output}/{NOTES_ROUTE}"))?,
            &mut lines,
        )?;
        Notes::parse(&lines)
    }

    /// Judges a round that read the input.
    fn review(&self, notes: &mut Notes, corrections: &mut Corrections) -> Result<Review> {
        let request = self.run.submission.request;
        if !request.reads_tables() {
            notes.line_up(self.pieces)?;
        }
        Ok(match notes.seams(self.pieces)? {
            Seams::WrongGuess(number) => {
                corrections.learn(self.pieces, &notes.piece_notes);
                let piece = &self.pieces[number].piece;
                let start = piece.range().start;
                Review::Rejected(format!(
                    "the guess at how {} goes on from byte {start} was wrong",
                    piece.name
                ))
            }
            Seams::Fit(_) if notes.tasks.iter().any(|task| task.has_incomplete_side) => {
                ensure!(
                    !corrections.side_is_elsewhere,
                    "the input changed while it was read"
                );
                corrections.side_is_elsewhere = true;
                Review::Rejected(
                    "the small table has rows beyond the files that begin with it".into(),
                )
            }
            Seams::Fit(summary) => Review::Accepted(Box::new(notes.report(request.job, summary))),
        })
    }
}

/// Checks that the mappers of `--parts` read all that the round before them stored.
fn check_nothing_lost(before: &Round, notes_before: &Notes, notes: &Notes) -> Result<()> {
    let stored: u64 = notes_before.last_tasks(before).map(|task| task.sent).sum();
    let read: u64 = notes.of_step(None).map(|task| task.received).sum();
    ensure!(
        stored == read,
        "no answer, because only {read} of its {stored} bytes were found again. {LOST}"
    );
    Ok(())
}
