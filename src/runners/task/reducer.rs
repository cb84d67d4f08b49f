//! `reducer_jobN`: records in; the answer, or the next step's records, out.

use super::arguments::Task;
use super::combining::Combining;
use super::{Role, by_hand, packed, sides};
use crate::layers::api::{Job, Order};
use crate::layers::input::text_source::list_files;
use crate::layers::runners::local::{self, Answer};
use crate::layers::runners::{Report, reasons};
use crate::layers::stdio::{self, write_output};
use crate::layers::streaming::wire::{
    self, Channel, Controls, LineReader, LineRules, LineWriter, OrderedLines,
};
use crate::layers::streaming::{
    Counters, Findings, Out, Sorter, Stream, environment, reduce_groups,
};
use anyhow::{Context, Result, bail, ensure};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};

pub fn run(task: &Task, output: &mut (dyn Write + Send)) -> Result<()> {
    if task.step.is_none() {
        task.settings.ensure_one_lane(task.job)?;
    }
    let counters = match task.step {
        _ if task.packs.is_some() => return packed::reduce(task, &mut open(task)?, output),
        _ if task.is_plain => return plain_records(task, output),
        _ if task.combine => return pass_on(task, output),
        _ if task.job.is_map_only(!task.side_files.is_empty()) => return copy_answer(task, output),
        Some(_) => one_step(task, output)?,
        None => all_steps(task, output)?,
    };
    Report {
        counters,
        ..Report::default()
    }
    .tell(&task.program, task.settings.show_counters)
}

fn open(task: &Task) -> Result<impl BufRead + Send + use<>> {
    let mut all: Box<dyn Read + Send> = Box::new(io::empty());
    for path in list_files(&task.files)? {
        let file: Box<dyn Read + Send> = match path.as_os_str() == "-" {
            true => Box::new(stdio::stdin()),
            false => Box::new(
                File::open(&path).with_context(|| format!("cannot open {}", path.display()))?,
            ),
        };
        all = Box::new(all.chain(file));
    }
    Ok(BufReader::with_capacity(64 << 10, all))
}

fn line_rules<'a>(task: &Task, channel: &'a Channel) -> LineRules<'a> {
    LineRules {
        channel,
        // A record can be longer than its row: words gain counts, and one byte can decode to three.
        longest: (4 * task.settings.input.max_record).max(32 << 20),
        job: task.job.label(),
        mapper: Role::Mapper.binary(task.owner),
        has_plain_records: task.job.plain.is_some() && channel.step == 1,
    }
}

fn lines<'a>(task: &Task, channel: &'a Channel, input: &'a mut dyn BufRead) -> LineReader<'a> {
    LineReader::under(line_rules(task, channel), input)
}

/// Fails where each of several reducers would print a part of the answer as if it were all.
fn ensure_alone(task: &Task) -> Result<()> {
    let number = task.owner.label();
    let step = task.stage().number;
    match (environment::reducers(), task.step) {
        (Some(reducers @ 2..), Some(_)) => bail!(
            "step {step} needs a single reducer, but this job has {reducers}. Run it with -D mapreduce.job.reduces=1"
        ),
        (Some(reducers @ 2..), None) => bail!(
            "this job has {reducers} reducers, and each would print only part of the answer. Run it with \
             -D mapreduce.job.reduces=1, or let millrace submit {number} --reducers {reducers} run each --step"
        ),
        _ => Ok(()),
    }
}

fn is_one_unordered_step(job: &Job) -> bool {
    job.order == Order::Any && job.steps.len() == 1
}

/// As [`ensure_alone`], for a reducer that runs every step.
fn ensure_whole_groups(task: &Task) -> Result<()> {
    // Left to itself Hadoop partitions on one field, which suffices for an unordered job of one step.
    let can_share = is_one_unordered_step(task.job) && task.stage().partition == 1;
    if can_share && !environment::is_hive_task() {
        Ok(())
    } else {
        ensure_alone(task)
    }
}

/// Sorts the records itself, so their order does not matter.
fn all_steps(task: &Task, output: &mut (dyn Write + Send)) -> Result<Counters> {
    let Task { job, settings, .. } = task;
    ensure_whole_groups(task)?;
    let channel = job.channel(&task.stage(), &settings.options);
    // The other half of the memory is for a later step's records, or for lines that wait their turn.
    let halves = if is_one_unordered_step(job) { 2 } else { 1 };
    let sorter = Sorter::new(halves * settings.thread_memory());
    let controls = wire::sort_lines(
        &mut open(task)?,
        &line_rules(task, &channel),
        &sorter,
        settings.threads,
    )?;
    by_hand::check(job, &controls.splits)?;
    if let Some(of_mapper) = &controls.writer_given {
        sides::warn_of_strays(task, of_mapper);
    }
    controls
        .findings
        .as_ref()
        .map_or(Ok(()), |findings| reasons::check(job, findings))?;
    let counters = local::reduce_steps(job, sorter.finish(), settings, output)?;
    conclude(task, &controls, &counters).map(|()| counters)
}

fn plain_records(task: &Task, output: &mut (dyn Write + Send)) -> Result<()> {
    ensure_whole_groups(task)?;
    let report = local::reduce_plain(task.job, Box::new(open(task)?), &task.settings, output)?;
    report.tell(&task.program, task.settings.show_counters)?;
    // One reducer of several has seen only some of a join.
    if environment::reducers().is_some_and(|reducers| reducers > 1) {
        return Ok(());
    }
    give_reasons(task, &report.counters.findings)
}

/// Judges what the mappers found, if they all told, with what this reducer has `counted`.
fn conclude(task: &Task, controls: &Controls, counted: &Counters) -> Result<()> {
    let Some(mut findings) = controls.findings.clone() else {
        return Ok(());
    };
    // One reducer of several has seen only some of a join.
    if environment::reducers().is_none_or(|reducers| reducers <= 1) {
        findings.absorb(&counted.findings);
    }
    give_reasons(task, &findings)
}

pub fn give_reasons(task: &Task, findings: &Findings) -> Result<()> {
    reasons::check(task.job, findings)?;
    for reason in reasons::notes(task.job, &task.settings.options, findings) {
        stdio::note(format_args!("{}: {reason}", task.program));
    }
    Ok(())
}

fn copy(records: &mut dyn Stream, out: &mut Out) -> Result<()> {
    while let Some(record) = records.advance()? {
        out.emit_record(record)?;
    }
    out.finish()
}

fn one_step(task: &Task, output: &mut (dyn Write + Send)) -> Result<Counters> {
    let job = task.job;
    let options = &task.settings.options;
    let stage = task.stage();
    if stage.single_reducer {
        ensure_alone(task)?;
    }
    let channel = job.channel(&stage, options);
    let mut input = open(task)?;
    if input
        .fill_buf()
        .context("cannot read the records")?
        .is_empty()
    {
        return Ok(Counters::default());
    }
    let mut records =
        OrderedLines::new(lines(task, &channel, &mut input)).sorting_in(task.settings.memory / 2);
    let mut reduce = |mut out: Out| {
        reduce_groups(
            &mut records,
            stage.partition,
            &mut stage.code.reducer(options)?,
            &mut out,
        )?;
        by_hand::check(job, &records.controls().splits)?;
        conclude(task, records.controls(), out.counters())?;
        out.finish().map(|()| out.counters().clone())
    };
    let Some(next) = job
        .stages()
        .get(stage.number)
        .map(|next| job.channel(next, options))
    else {
        return reduce(Out::new(&Answer::unordered(output)));
    };
    let writer = LineWriter::new(&next, output);
    writer.begin()?;
    let out = Out::new(&writer);
    let counters = reduce(if stage.number == job.steps.len() {
        out.placing_lines()
    } else {
        out
    })?;
    writer.end().map(|()| counters)
}

/// Writes a step's records again: as its combiner, or as the map of a step after the first.
pub fn pass_on(task: &Task, output: &mut (dyn Write + Send)) -> Result<()> {
    let stage = task.stage();
    let channel = task.job.channel(&stage, &task.settings.options);
    let mut input = open(task)?;
    let writer = LineWriter::new(&channel, output);
    let mut records = lines(task, &channel, &mut input).relaying_to(&writer);
    let mut out = Out::new(&writer);
    if task.combine {
        stage.combine(&mut OrderedLines::new(records), &mut out)?;
        return out.finish();
    }
    // Hive and Spark have no combiner of their own.
    copy(
        &mut records,
        &mut Out::new(&Combining::new(&stage, &writer, &task.settings)),
    )
}

/// After a map that printed the answer, a pipe may still end in the reducer.
fn copy_answer(task: &Task, output: &mut (dyn Write + Send)) -> Result<()> {
    let mut output = io::BufWriter::new(output);
    for (number, line) in (1..).zip(open(task)?.split(b'\n')) {
        let mut line = line.context("cannot read the records")?;
        let is_row = !line.starts_with(b"\t")
            && line.split(|&byte| byte == b'\t').count() == task.job.prints.len();
        ensure!(
            is_row,
            "line {number} is not a row of the answer: the mapper failed, or ran without --side"
        );
        line.push(b'\n');
        write_output(&mut output, &line)?;
    }
    output.flush().context(stdio::OutputFailed)
}
