//! Reads lines as records, and refuses whatever the right writer did not write in full.

use super::{Channel, Control, FIRST_NAMED_JOB, GIVEN, LineWriter};
use crate::layers::streaming::{Fields, Findings, Record, Stream};
use anyhow::{Context, Result, anyhow, bail, ensure};
use bstr::ByteSlice;
use std::io::{BufRead, Read};

pub struct LineReader<'a> {
    channel: &'a Channel,
    input: &'a mut dyn BufRead,
    longest: usize,
    /// Where control records go on to, if this is not their last reader.
    relay: Option<&'a LineWriter<'a>>,
    tag: String,
    /// What messages call the job and its mapper.
    job: String,
    mapper: String,
    line: Vec<u8>,
    number: u64,
    /// The current record's length and key length.
    current: Option<(usize, usize)>,
    unfinished_writers: i64,
    writer_given: Option<Vec<String>>,
    splits: Vec<String>,
    /// `None` once a writer has ended without telling its own.
    findings: Option<Findings>,
}

impl<'a> LineReader<'a> {
    pub fn new(channel: &'a Channel, input: &'a mut dyn BufRead, longest: usize) -> Self {
        let tag = channel.tag("\t#");
        Self {
            channel,
            input,
            longest,
            relay: None,
            tag,
            job: channel.job.to_string(),
            mapper: format!("mapper_job{}", channel.job),
            line: Vec::new(),
            number: 0,
            current: None,
            unfinished_writers: 0,
            writer_given: None,
            splits: Vec::new(),
            findings: Some(Findings::default()),
        }
    }

    pub(crate) fn called(self, job: String, mapper: String) -> Self {
        Self { job, mapper, ..self }
    }

    /// For a reader that sees only some of the records.
    pub fn relaying_to(self, writer: &'a LineWriter<'a>) -> Self {
        Self { relay: Some(writer), ..self }
    }

    /// [`Channel::given`] of the last writer that began.
    pub fn writer_given(&self) -> Option<&[String]> {
        self.writer_given.as_deref()
    }

    /// The accounts of their splits that mappers have sent so far.
    pub(crate) fn splits(&self) -> &[String] {
        &self.splits
    }

    /// Of all the writers that have ended.
    pub(crate) fn findings(&self) -> Option<&Findings> {
        self.findings.as_ref()
    }

    /// Reads a line without its end, and says whether there was one.
    fn read_line(&mut self) -> Result<bool> {
        self.line.clear();
        let mut limited = (&mut *self.input).take(self.longest as u64 + 1);
        let length = limited.read_until(b'\n', &mut self.line).context("cannot read the records")?;
        self.number += 1;
        ensure!(
            length <= self.longest,
            "line {} is longer than the limit of {} bytes; if it is a record, raise --max-record",
            self.number,
            self.longest
        );
        // Hadoop may add a tab.
        while self.line.pop_if(|byte| matches!(byte, b'\n' | b'\r' | b'\t')).is_some() {}
        Ok(length > 0)
    }

    fn take_control(&mut self) -> Result<()> {
        let (text, tag) = self.line.rsplit_once_str(b"\t").ok_or_else(|| self.foreign())?;
        let text = text.trim_start_with(|character| character == '\t').to_str_lossy();
        if tag.starts_with_str(Control::Failed.mark()) {
            bail!("no answer, because an earlier command in the pipe failed: {text}");
        }
        let control =
            Control::ALL.into_iter().find(|control| tag == self.channel.tag(control.mark()).as_bytes());
        let control = control.ok_or_else(|| self.foreign())?;
        if let Some(relay) = self.relay {
            return relay.write(self.channel.control_line(control, &text).as_bytes());
        }
        if control == Control::Split {
            self.splits.push(text.into());
            return Ok(());
        }
        if control == Control::End {
            match (&mut self.findings, serde_json::from_slice(text.as_bytes())) {
                (Some(findings), Ok(more)) => findings.absorb(&more),
                _ => self.findings = None,
            }
        }
        if control == Control::Begin {
            let mut parts = text.split(GIVEN);
            let (theirs, ours) = (parts.next().unwrap_or_default(), self.channel.agreed_text());
            ensure!(
                theirs == ours,
                "the mapper ran with {theirs}, but the reducer with {ours}. Give both the same"
            );
            self.writer_given = Some(parts.map(String::from).collect());
        }
        self.unfinished_writers += if control == Control::Begin { 1 } else { -1 };
        Ok(())
    }

    fn foreign(&self) -> anyhow::Error {
        let Self { job, mapper, channel: Channel { step, .. }, .. } = self;
        let tag = self.line.rsplit_str(b"\t").next().and_then(|tag| tag.strip_prefix(b"#")?.to_str().ok());
        let owner = tag.and_then(|tag| {
            let (job, step) = tag.rsplit(':').next()?.split_once('.')?;
            Some((job.parse::<u32>().ok()?, step.parse::<usize>().ok()?))
        });
        match owner.filter(|owner| *owner != (self.channel.job, *step)) {
            Some((FIRST_NAMED_JOB.., _)) if owner.is_some_and(|(other, _)| other != self.channel.job) => {
                anyhow!("line {} is a record of another job, but this is job {job}", self.number)
            }
            Some((other_job, other_step)) => anyhow!(
                "line {} is a record of job {}, step {other_step}, but this is job {job}, step {step}",
                self.number,
                if other_job == self.channel.job { job.clone() } else { other_job.to_string() }
            ),
            None => anyhow!(
                "line {} is not a whole record of job {job}, step {step}: {:?}. \
                 Raw input must go through {mapper} first; if it did, the mapper was cut off",
                self.number,
                self.line.chars().take(60).collect::<String>()
            ),
        }
    }
}

/// The records in the order of their lines, which is key order only if those were sorted.
impl Stream for LineReader<'_> {
    fn advance(&mut self) -> Result<Option<Record<'_>>> {
        self.current = None;
        while self.read_line()? {
            let Some(before_tag) = self.line.strip_suffix(self.tag.as_bytes()) else {
                if !self.line.is_empty() {
                    self.take_control()?;
                }
                continue;
            };
            let length = before_tag.len() + 1;
            let mut value = Fields(&self.line[..length]);
            if value.by_ref().take(self.channel.key_fields).count() < self.channel.key_fields
                || !self.line.is_utf8()
            {
                return Err(self.foreign());
            }
            self.current = Some((length, length - value.0.len()));
            return Ok(self.current());
        }
        ensure!(
            self.unfinished_writers == 0,
            "no answer, because the records are incomplete: a mapper was killed, or its output was cut short"
        );
        Ok(None)
    }

    fn current(&self) -> Option<Record<'_>> {
        self.current.map(|(length, key_length)| Record { fields: &self.line[..length], key_length })
    }
}

/// Lines that must already be in key order.
pub struct OrderedLines<'a> {
    lines: LineReader<'a>,
    previous_key: Vec<u8>,
}

impl<'a> OrderedLines<'a> {
    pub fn new(lines: LineReader<'a>) -> Self {
        Self { lines, previous_key: Vec::new() }
    }

    pub(crate) fn lines(&self) -> &LineReader<'a> {
        &self.lines
    }
}

impl Stream for OrderedLines<'_> {
    fn advance(&mut self) -> Result<Option<Record<'_>>> {
        let Some(key) = self.lines.advance()?.map(Record::key) else { return Ok(None) };
        let previous = &self.previous_key[..];
        // With control characters in a key, `sort`, Hadoop and Hive each have an order of their own.
        let is_behind = key < previous
            && key[..key.len() - 1] < previous[..previous.len() - 1]
            && Fields(key).lt(Fields(previous));
        if is_behind {
            let [key, previous] = [key, previous].map(|key| key.trim_ascii_end().to_str_lossy().into_owned());
            bail!(
                "keys are out of order: {key:?} on line {} follows {previous:?}. \
                 Sort with LC_ALL=C, in Hive keep SORT BY with hive.remove.orderby.in.subquery=false, or leave out --step",
                self.lines.number
            );
        }
        self.previous_key.clear();
        self.previous_key.extend_from_slice(key);
        Ok(self.current())
    }

    fn current(&self) -> Option<Record<'_>> {
        self.lines.current()
    }
}
