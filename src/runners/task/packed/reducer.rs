//! A round's reducer. The engine brings it its packs in any order, and it sorts their records itself.

use super::super::arguments::Task;
use super::task_output::TaskOutput;
use super::{closing_step, conclude, placed_key_fields, routing};
use crate::layers::runners::packs::{
    ANSWER_ROUTE, AnswerMode, Inbox, Input, Outbox, Routing, TaskNote,
};
use crate::layers::runners::{Report, local};
use crate::layers::stdio::OutputFailed;
use crate::layers::streaming::{Out, Record, SortedRuns, Sorter, Stream, reduce_groups};
use anyhow::{Context, Result};
use std::io::{BufRead, Write};

pub fn reduce(task: &Task, input: &mut dyn BufRead, output: &mut (dyn Write + Send)) -> Result<()> {
    let Task { job, settings, .. } = task;
    let routing = routing(task)?;
    if task.step == Some(closing_step(job)) {
        return close(task, &routing, input, output);
    }
    let step = &job.steps[task.step.unwrap_or(1) - 1];
    let mut inbox = Inbox::default();
    let records = sorted(task, step.key.len(), &mut inbox, input)?;
    let next_step = task
        .step
        .map(|step| step + 1)
        .filter(|&next| next <= job.steps.len());
    let task_output = TaskOutput {
        task,
        routing: &routing,
        next_step,
    };
    let mut outbox = task_output.outbox(output)?;
    let mut note = TaskNote {
        step: task.step.or(Some(1)),
        received: inbox.received,
        ..TaskNote::default()
    };
    let outcome = if task.step.is_some() {
        let mut groups = GroupSizes::new(records.stream(None, None), step.partition);
        let outcome = task_output.send(&mut outbox, &mut note, |drain| {
            let out = Out::new(drain);
            let mut out = if task_output.places_lines() {
                out.placing_lines()
            } else {
                out
            };
            reduce_groups(
                &mut groups,
                step.partition,
                &mut step.code.reducer(&settings.options)?,
                &mut out,
            )?;
            out.finish()?;
            Ok(Report {
                counters: out.counters().clone(),
                ..Report::default()
            })
        });
        note.largest_group = groups.largest;
        outcome
    } else {
        let counters = local::reduce_steps(job, records, settings, &mut outbox);
        note.written = outbox.finish()?;
        counters.map(|counters| Report {
            counters,
            ..Report::default()
        })
    };
    conclude(task, outcome, note, inbox.notes, &mut outbox)
}

fn sorted(
    task: &Task,
    key_fields: usize,
    inbox: &mut Inbox,
    input: &mut dyn BufRead,
) -> Result<SortedRuns> {
    let sorter = Sorter::new(task.settings.thread_memory() * task.settings.threads);
    inbox.read_records(input, key_fields, &mut Out::new(&sorter))?;
    Ok(sorter.finish())
}

/// Writes the finished lines to the answer, or to their parts of it.
fn close(
    task: &Task,
    routing: &Routing,
    input: &mut dyn BufRead,
    output: &mut (dyn Write + Send),
) -> Result<()> {
    let step = closing_step(task.job);
    let labels = routing
        .labels
        .get(&step)
        .context("this round has no closing step")?;
    let routes = match routing.ending {
        AnswerMode::Order => vec![ANSWER_ROUTE.into()],
        _ => (0..labels.len()).map(|part| part.to_string()).collect(),
    };
    let mut outbox = Outbox::to_routes(&routes, output);
    let mut inbox = Inbox::default();
    let mut note = TaskNote {
        step: Some(step),
        largest_group: 1,
        ..TaskNote::default()
    };
    if routing.ending == AnswerMode::Deal {
        inbox.read(input, |label, lines| {
            let part = labels
                .iter()
                .position(|&known| known == label)
                .context("a pack has a foreign label")?;
            outbox.send(part, lines).context(OutputFailed)
        })?;
    } else {
        let boundaries = if let Input::Placed { boundaries } = &routing.input {
            &boundaries[..]
        } else {
            &[]
        };
        let runs = sorted(task, placed_key_fields(task.job), &mut inbox, input)?;
        let mut records = runs.stream(None, None);
        while let Some(record) = records.advance()? {
            let part = boundaries.partition_point(|first| first.as_bytes() <= record.key());
            let line = &record.fields[record.key_length..];
            note.largest_group = note.largest_group.max(record.fields.len() as u64);
            outbox
                .send(part, line.strip_suffix(b"\t").unwrap_or(line))
                .context(OutputFailed)?;
        }
    }
    note.received = inbox.received;
    note.written = outbox.finish()?;
    conclude(task, Ok(Report::default()), note, inbox.notes, &mut outbox)
}

/// Passes records on, and finds the size of their largest group, which no number of reducers can divide.
struct GroupSizes<S> {
    records: S,
    group_fields: usize,
    group: Vec<u8>,
    size: u64,
    largest: u64,
}

impl<S> GroupSizes<S> {
    fn new(records: S, group_fields: usize) -> Self {
        Self {
            records,
            group_fields,
            group: Vec::new(),
            size: 0,
            largest: 0,
        }
    }
}

impl<S: Stream> Stream for GroupSizes<S> {
    fn advance(&mut self) -> Result<Option<Record<'_>>> {
        let Some(record) = self.records.advance()? else {
            return Ok(None);
        };
        let group = record.prefix(self.group_fields);
        if group != self.group {
            group.clone_into(&mut self.group);
            self.size = 0;
        }
        self.size += record.fields.len() as u64 + 1;
        self.largest = self.largest.max(self.size);
        Ok(Some(record))
    }

    fn current(&self) -> Option<Record<'_>> {
        self.records.current()
    }
}
