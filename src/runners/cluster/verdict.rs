//! Puts the tasks' notes together into what `millrace run` would have said.

use super::plan::PlannedPiece;
use super::rounds::Round;
use crate::layers::api::Job;
use crate::layers::input::{Summary, renumbered};
use crate::layers::runners::Report;
use crate::layers::runners::open::OTHER_FILES;
use crate::layers::runners::packs::{Note, TaskNote};
use crate::layers::runners::pieces::PieceNote;
use crate::layers::stdio;
use crate::layers::streaming::Counter;
use anyhow::{Context, Result, bail, ensure};
use bstr::ByteSlice;

pub const LOST: &str =
    "Check that all the nodes and this machine share the file system of --work-dir";

/// What the tasks of one round said.
#[derive(Default)]
pub struct Notes {
    pub piece_notes: Vec<PieceNote>,
    pub tasks: Vec<TaskNote>,
}

pub enum Seams {
    Fit(Summary),
    /// The piece with this number began in the wrong place, or under the wrong header.
    WrongGuess(usize),
}

impl Notes {
    pub fn parse(lines: &[u8]) -> Result<Self> {
        let mut notes = Self::default();
        for line in lines.lines() {
            match serde_json::from_slice(line).context("a task's note is damaged")? {
                Note::Piece(piece_note) => notes.piece_notes.push(piece_note),
                Note::Task(task) => notes.tasks.push(task),
            }
        }
        // Which task's note comes first is a matter of chance.
        notes
            .tasks
            .sort_by(|one, other| (one.step, &one.failure).cmp(&(other.step, &other.failure)));
        Ok(notes)
    }

    /// Leaves exactly one note for each piece, in their order.
    pub fn line_up(&mut self, pieces: &[PlannedPiece]) -> Result<()> {
        self.piece_notes.sort_by_key(|piece_note| piece_note.number);
        let mut given = std::mem::take(&mut self.piece_notes).into_iter().peekable();
        for PlannedPiece {
            piece, is_blank, ..
        } in pieces
        {
            let piece_note = given.next_if(|piece_note| piece_note.number == piece.number);
            let is_repeated = given
                .peek()
                .is_some_and(|piece_note| piece_note.number == piece.number);
            ensure!(
                !is_repeated,
                "no answer, because the engine read part of {} twice",
                piece.name
            );
            let Some(piece_note) = piece_note.or_else(|| is_blank.then(|| PieceNote::of(piece)))
            else {
                self.require_success()?;
                bail!(
                    "no answer, because no task told of reading all of {}. {LOST}",
                    piece.name
                );
            };
            self.piece_notes.push(piece_note);
        }
        Ok(())
    }

    /// Follows the pieces in order, up to the first wrong guess. Fails at a fault before that.
    pub fn seams(&self, pieces: &[PlannedPiece]) -> Result<Seams> {
        let mut summary = Summary::default();
        let mut lines_before = 0;
        for (at, piece_note) in self.piece_notes.iter().enumerate() {
            // The rows of a Hive table come in no pieces.
            let planned = pieces.get(at);
            let follows = planned.is_none_or(|planned| {
                at == 0 || planned.follows(&self.piece_notes[at - 1], piece_note)
            });
            if piece_note.is_doubtful || !follows {
                return Ok(Seams::WrongGuess(at));
            }
            if planned.is_none_or(|planned| planned.begins_file) {
                lines_before = 0;
            }
            let name = planned.map_or("", |planned| &planned.piece.name);
            if let Some(failure) = &piece_note.failure {
                bail!(renumbered(failure, name, lines_before));
            }
            for message in &piece_note.skipped {
                match message.starts_with(OTHER_FILES) {
                    true => summary.skipped.push(message.clone()),
                    false => summary.show(renumbered(message, name, lines_before)),
                }
            }
            summary.counts += piece_note.counts;
            lines_before += piece_note.lines;
        }
        Ok(Seams::Fit(summary))
    }

    pub fn require_success(&self) -> Result<()> {
        self.tasks
            .iter()
            .find_map(|task| task.failure.clone())
            .map_or(Ok(()), |failure| bail!(failure))
    }

    /// The tasks of a step, or with `None` the mappers.
    pub fn of_step(&self, step: Option<usize>) -> impl Iterator<Item = &TaskNote> + Clone {
        self.tasks.iter().filter(move |task| task.step == step)
    }

    /// The tasks that wrote the round's output.
    pub fn last_tasks(&self, round: &Round) -> impl Iterator<Item = &TaskNote> {
        self.of_step(round.shuffles.last().map(|shuffle| shuffle.step))
    }

    /// Checks that each shuffle delivered what was sent, and returns a line about each.
    pub fn check_shuffles(&self, round: &Round) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        let mut senders = None;
        for shuffle in &round.shuffles {
            let label = &shuffle.label;
            let tasks = self.of_step(Some(shuffle.step));
            let sent: u64 = self.of_step(senders).map(|task| task.sent).sum();
            let received: u64 = tasks.clone().map(|task| task.received).sum();
            ensure!(
                sent == received,
                "no answer, because {label} was sent {sent} bytes but got {received}. {LOST}"
            );
            let plural = if shuffle.reducers == 1 { "" } else { "s" };
            let mut line = format!(
                "{label} shuffled {sent} bytes to {} task{plural}",
                shuffle.reducers
            );
            if !shuffle.runs_every_step {
                let task = tasks.clone().map(|task| task.received).max().unwrap_or(0);
                let group = tasks.map(|task| task.largest_group).max().unwrap_or(0);
                line += &format!("; the largest task took {task}, the largest group {group}");
            }
            lines.push(line);
            senders = Some(shuffle.step);
        }
        Ok(lines)
    }

    /// Also repeats the tasks' warnings.
    pub fn report(&self, job: &Job, input: Summary) -> Report {
        let mut report = Report {
            input,
            ..Report::default()
        };
        for task in &self.tasks {
            report.unused.filtered += task.filtered;
            report.unused.missing += task.missing;
            report.counters.findings.absorb(&task.findings);
            for warning in &task.warnings {
                stdio::warn(warning);
            }
            for (name, is_loss, count) in &task.counters {
                // A job declares its counters as statics. These few last as long.
                let counter = Box::leak(Box::new(Counter {
                    name: name.clone().leak(),
                    is_loss: *is_loss,
                }));
                report.counters.add(counter, *count);
            }
        }
        let is_absent = |table: &&str| !report.counters.findings.tables_with_rows.contains(*table);
        report.absent_tables = job
            .reads
            .iter()
            .map(|projection| projection.table.name)
            .filter(is_absent)
            .collect();
        report
    }
}
