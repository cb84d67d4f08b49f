//! Where a task's records or lines go next.

use super::super::arguments::Task;
use super::super::combining::Combining;
use super::closing_step;
use crate::layers::runners::Report;
use crate::layers::runners::local::Answer;
use crate::layers::runners::packs::{
    ANSWER_ROUTE, AnswerMode, Outbox, Routing, Sampler, Shuffling, TaskNote, choice,
};
use crate::layers::streaming::{Drain, Record, split_lane};
use anyhow::{Context, Result};
use std::io::Write;

pub struct TaskOutput<'a> {
    pub task: &'a Task,
    pub routing: &'a Routing,
    /// The step that takes the records, or `None` if the task prints lines.
    pub next_step: Option<usize>,
}

impl TaskOutput<'_> {
    pub fn outbox<'o>(&self, output: &'o mut (dyn Write + Send)) -> Result<Outbox<'o>> {
        let step = match (self.next_step, self.routing.ending) {
            (Some(step), _) => step,
            (None, AnswerMode::Order | AnswerMode::Deal) => closing_step(self.task.job),
            (None, AnswerMode::Print | AnswerMode::Place) => {
                return Ok(Outbox::to_routes(&[ANSWER_ROUTE.into()], output));
            }
        };
        let labels = self
            .routing
            .labels
            .get(&step)
            .with_context(|| format!("this round has no step {step}"))?;
        Ok(Outbox::to_labels(labels, output))
    }

    /// Whether printed lines have to become records, with their place as the key.
    pub fn places_lines(&self) -> bool {
        self.next_step.is_none()
            && matches!(self.routing.ending, AnswerMode::Order | AnswerMode::Place)
    }

    /// Lets `work` fill `outbox`, and notes how much it sent.
    pub fn send(
        &self,
        outbox: &mut Outbox,
        note: &mut TaskNote,
        work: impl FnOnce(&dyn Drain) -> Result<Report>,
    ) -> Result<Report> {
        let outcome = match (self.next_step, self.routing.ending) {
            (Some(step), _) => {
                let stage = self.task.job.stages().swap_remove(step - 1);
                let reducers = outbox.destinations();
                let choose = |record: Record| reducer_of(record.prefix(stage.partition), reducers);
                work(&Combining::new(
                    &stage,
                    &Shuffling::new(outbox, choose),
                    &self.task.settings,
                ))
            }
            (None, AnswerMode::Print | AnswerMode::Deal) => work(&Answer::unordered(outbox)),
            (None, AnswerMode::Order) => work(&Shuffling::new(outbox, |_: Record| 0)),
            (None, AnswerMode::Place) => return keep_for_next_round(outbox, note, work),
        };
        note.sent = outbox.finish()?;
        note.written = note.sent;
        outcome
    }
}

/// The lanes of one key go to reducers that are next to each other, and so to different ones.
fn reducer_of(partition_key: &[u8], reducers: usize) -> usize {
    let (key, lane) = split_lane(partition_key);
    (choice(key, reducers) + lane) % reducers
}

/// Stores placed lines as packs, which the next round's mappers read, and samples their keys.
fn keep_for_next_round(
    outbox: &mut Outbox,
    note: &mut TaskNote,
    work: impl FnOnce(&dyn Drain) -> Result<Report>,
) -> Result<Report> {
    let mut stored = Outbox::to_labels(&[0], outbox);
    let mut sampler = Sampler::default();
    let outcome = work(&Shuffling::new(&mut stored, |record: Record| {
        sampler.add(
            record.key(),
            (record.fields.len() - record.key_length) as u64,
        );
        0
    }));
    note.samples = sampler.finish();
    note.sent = stored.finish()?;
    note.written = outbox.finish()?;
    outcome
}
