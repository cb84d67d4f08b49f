//! Reads lines as records, and refuses whatever the right writer did not write in full.

use super::{Channel, Control, Controls, FAILURE_MARK, FIRST_NAMED_JOB, LineWriter, parcels};
use crate::layers::streaming::{Fields, Out, Record, Stream, shared_texts};
use anyhow::{Context, Result, anyhow, bail, ensure};
use bstr::ByteSlice;
use std::io::BufRead;
use std::ops::Range;

/// Which lines a reader takes, and how its messages speak of others.
#[derive(Clone)]
pub struct LineRules<'a> {
    pub channel: &'a Channel,
    pub longest: usize,
    /// What messages call the job and its mapper.
    pub job: String,
    pub mapper: String,
    pub has_plain_records: bool,
}

pub struct LineReader<'a> {
    rules: LineRules<'a>,
    input: &'a mut dyn BufRead,
    /// Where control records and parcels go on to, if this is not their last reader.
    relay: Option<&'a LineWriter<'a>>,
    tag: String,
    parcel_tag: String,
    serial_tag: String,
    line: Vec<u8>,
    pub(super) number: u64,
    /// The current record's place in the line, and its key's length.
    current: Option<(Range<usize>, usize)>,
    /// If the line is a parcel, the place of the records that are left.
    parcel: Option<Range<usize>>,
    pub(super) controls: Controls,
}

impl<'a> LineReader<'a> {
    pub fn new(channel: &'a Channel, input: &'a mut dyn BufRead, longest: usize) -> Self {
        let job = channel.job.to_string();
        let mapper = format!("mapper_job{job}");
        Self::under(
            LineRules {
                channel,
                longest,
                job,
                mapper,
                has_plain_records: false,
            },
            input,
        )
    }

    pub(crate) fn under(rules: LineRules<'a>, input: &'a mut dyn BufRead) -> Self {
        Self {
            tag: rules.channel.tag("#"),
            parcel_tag: rules.channel.tag(parcels::MARK),
            serial_tag: rules.channel.tag(parcels::SERIAL_MARK),
            rules,
            input,
            relay: None,
            line: Vec::new(),
            number: 0,
            current: None,
            parcel: None,
            controls: Controls::default(),
        }
    }

    /// For a reader that sees only some of the records.
    pub fn relaying_to(self, writer: &'a LineWriter<'a>) -> Self {
        Self {
            relay: Some(writer),
            ..self
        }
    }

    /// [`Channel::given`] of the last writer that began.
    pub fn writer_given(&self) -> Option<&[String]> {
        self.controls.writer_given.as_deref()
    }

    /// The key of the parcel that the current record came in, if it did.
    pub(super) fn parcel_key(&self) -> Option<&[u8]> {
        self.parcel
            .as_ref()
            .and_then(|_| self.line.split_inclusive(|&byte| byte == b'\t').next())
    }

    /// Emits all the records that are left, whether or not every writer has ended.
    pub(super) fn copy_to(&mut self, out: &mut Out) -> Result<()> {
        while let Some(record) = self.next_record()? {
            out.emit_record(record)?;
        }
        Ok(())
    }

    fn next_record(&mut self) -> Result<Option<Record<'_>>> {
        self.current = None;
        let place = loop {
            if let Some(left) = self.parcel.clone().filter(|left| !left.is_empty()) {
                let mut rest = Fields(&self.line[left.clone()]);
                let record = parcels::take_record(&mut rest).ok_or_else(|| self.foreign())?;
                let end = left.end - rest.0.len();
                self.parcel = Some(end..left.end);
                break end - record.len()..end;
            }
            if !self.read_line()? {
                return Ok(None);
            }
            if let Some(length) = self.take_line()? {
                break 0..length;
            }
        };
        self.current = Some((place.clone(), self.key_length(&self.line[place])?));
        Ok(self.current())
    }

    #[inline]
    fn key_length(&self, fields: &[u8]) -> Result<usize> {
        let mut value = Fields(fields);
        for _ in 0..self.rules.channel.key_fields {
            value.next().ok_or_else(|| self.foreign())?;
        }
        Ok(fields.len() - value.0.len())
    }

    /// Reads a line without its end, and says whether there was one.
    fn read_line(&mut self) -> Result<bool> {
        self.line.clear();
        self.parcel = None;
        let longest = self.rules.longest;
        while self.line.len() <= longest && !self.line.ends_with(b"\n") {
            let ahead = self.input.fill_buf().context("cannot read the records")?;
            // `read_until` searches several times more slowly, which long lines make felt.
            let taken = memchr::memchr(b'\n', ahead).map_or(ahead.len(), |end| end + 1);
            if taken == 0 {
                break;
            }
            self.line.extend_from_slice(&ahead[..taken]);
            self.input.consume(taken);
        }
        let length = self.line.len();
        self.number += 1;
        ensure!(
            length <= longest,
            "line {} is longer than the limit of {longest} bytes; if it is a record, raise --max-record",
            self.number
        );
        // Hadoop may add a tab.
        while self
            .line
            .pop_if(|byte| matches!(byte, b'\n' | b'\r' | b'\t'))
            .is_some()
        {}
        Ok(length > 0)
    }

    /// Returns the length of the line's fields if it is one record, and otherwise deals with it.
    fn take_line(&mut self) -> Result<Option<usize>> {
        if self.line.is_empty() {
            return Ok(None);
        }
        let length = self.line.rfind_byte(b'\t').ok_or_else(|| self.foreign())? + 1;
        let (fields, tag) = self.line.split_at(length);
        let is_serial = tag == self.serial_tag.as_bytes();
        let is_parcel = is_serial || tag == self.parcel_tag.as_bytes();
        let is_record = tag == self.tag.as_bytes();
        if !is_parcel
            && !is_record
            && tag != self.rules.channel.tag(parcels::SHARED_MARK).as_bytes()
        {
            return self.take_control(length).map(|()| None);
        }
        if encoding_rs::Encoding::utf8_valid_up_to(fields) < length {
            return Err(self.foreign());
        }
        match self.relay {
            _ if is_record => return Ok(Some(length)),
            Some(relay) => relay.write(&[&self.line, &b"\n"[..]].concat())?,
            None if is_parcel => {
                let mut records = &fields[self.key_length(fields)?..];
                if is_serial {
                    records = parcels::after_serial(records).ok_or_else(|| self.foreign())?;
                }
                self.parcel = Some(length - records.len()..length);
            }
            None => {
                let text = Fields(&fields[self.key_length(fields)?..])
                    .read()
                    .map_err(|_| self.foreign())?;
                shared_texts::keep(text)?;
            }
        }
        Ok(None)
    }

    fn take_control(&mut self, text_length: usize) -> Result<()> {
        let channel = self.rules.channel;
        let (text, tag) = self.line.split_at(text_length);
        let text = text.trim_with(|character| character == '\t').to_str_lossy();
        if tag.starts_with_str(FAILURE_MARK) {
            return Err(earlier_failure(&text));
        }
        let control = Control::ALL
            .into_iter()
            .find(|control| tag == channel.tag(control.mark()).as_bytes());
        let control = control.ok_or_else(|| self.foreign())?;
        match self.relay {
            Some(relay) => relay.write_control(control, &text),
            None => self.controls.take(control, &text, channel),
        }
    }

    #[cold]
    fn foreign(&self) -> anyhow::Error {
        let LineRules {
            job,
            mapper,
            channel,
            ..
        } = &self.rules;
        let step = channel.step;
        let number = self.number;
        match owner(&self.line) {
            Some((other_job @ FIRST_NAMED_JOB.., _)) if other_job != channel.job => {
                anyhow!("line {number} is a record of another job, but this is job {job}")
            }
            Some((other_job, other_step)) if (other_job, other_step) != (channel.job, step) => {
                anyhow!(
                    "line {number} is a record of job {}, step {other_step}, but this is job {job}, step {step}",
                    if other_job == channel.job {
                        job.clone()
                    } else {
                        other_job.to_string()
                    }
                )
            }
            owner => anyhow!(
                "line {number} is not a whole record of job {job}, step {step}: {:?}. \
                 Raw input must go through {mapper} first; if it did, the mapper was cut off{}",
                self.line.chars().take(60).collect::<String>(),
                if self.rules.has_plain_records && owner.is_none() {
                    ". Plain records need --plain"
                } else {
                    ""
                }
            ),
        }
    }
}

fn earlier_failure(message: &str) -> anyhow::Error {
    anyhow!("no answer, because an earlier command in the pipe failed: {message}")
}

/// The job and the step that a line's tag names.
fn owner(line: &[u8]) -> Option<(u32, usize)> {
    let tag = line
        .rsplit_str(b"\t")
        .next()?
        .strip_prefix(b"#")?
        .to_str()
        .ok()?;
    let (job, step) = tag.rsplit(':').next()?.split_once('.')?;
    Some((job.parse().ok()?, step.parse().ok()?))
}

/// For a reader of plain records: fails if the line is a mapper's own record.
pub fn refuse_tagged(line: &[u8], number: u64) -> Result<()> {
    let line = line.trim_ascii_end();
    match line
        .rsplit_once_str(b"\t")
        .filter(|_| owner(line).is_some())
    {
        Some((text, tag)) if tag.starts_with_str(FAILURE_MARK) => {
            Err(earlier_failure(&text.trim_ascii().to_str_lossy()))
        }
        Some(_) => bail!(
            "line {number} is a mapper's own record, not a plain one. Give --plain to both sides, or to neither"
        ),
        None => Ok(()),
    }
}

/// The records in the order of their lines, which is key order only if those were sorted and no parcels.
impl Stream for LineReader<'_> {
    fn advance(&mut self) -> Result<Option<Record<'_>>> {
        if self.next_record()?.is_none() {
            self.controls.ensure_complete()?;
        }
        Ok(self.current())
    }

    #[inline]
    fn current(&self) -> Option<Record<'_>> {
        let (place, key_length) = self.current.clone()?;
        Some(Record {
            fields: &self.line[place],
            key_length,
        })
    }
}
