//! Reads text on several threads, with the result of reading it on one.
//!
//! A thread parses its chunk from the first line end, guessing that a record starts there under
//! the latest known header. Then, in file order, it parses the seam with the chunk before. If that
//! shows the guess was wrong it parses the chunk again. Only then do rows reach the sink.

use super::evidence::Evidence;
use super::parser::{Context, Parsed, Parser};
use super::reading::{Reading, Sink, Summary, WAY_OUT};
use super::record::Lookahead;
use super::rules::Rules;
use super::schema::Schema;
use super::table::Projection;
use crate::layers::threads::{self, Turns, lock};
use anyhow::{Context as _, Result, bail};
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// Bytes that threads can take numbered chunks of.
pub enum Chunks<'a> {
    File {
        file: File,
        next: AtomicUsize,
    },
    /// With the number of the next chunk; the reader is dropped when it ends.
    Stream(Mutex<(Option<Box<dyn Read + Send + 'a>>, usize)>),
}

impl<'a> Chunks<'a> {
    pub fn of_file(file: File) -> Self {
        Self::File {
            file,
            next: AtomicUsize::new(0),
        }
    }

    pub fn of_stream(reader: Box<dyn Read + Send + 'a>) -> Self {
        Self::Stream(Mutex::new((Some(reader), 0)))
    }

    /// The next chunk's number and length. Only at the end is it shorter than `buffer`.
    fn take(&self, buffer: &mut [u8]) -> (usize, io::Result<usize>) {
        match self {
            Self::File { file, next } => {
                let number = next.fetch_add(1, Relaxed);
                let start = number as u64 * buffer.len() as u64;
                (
                    number,
                    fill(buffer, |rest, done| file.read_at(rest, start + done as u64)),
                )
            }
            Self::Stream(stream) => {
                let (reader, next) = &mut *lock(stream);
                let length = reader
                    .as_mut()
                    .map_or(Ok(0), |reader| fill(buffer, |rest, _| reader.read(rest)));
                if !length.as_ref().is_ok_and(|&length| length == buffer.len()) {
                    *reader = None;
                }
                *next += 1;
                (*next - 1, length)
            }
        }
    }
}

pub(super) fn fill(
    buffer: &mut [u8],
    mut read: impl FnMut(&mut [u8], usize) -> io::Result<usize>,
) -> io::Result<usize> {
    let mut done = 0;
    while done < buffer.len() {
        match read(&mut buffer[done..], done) {
            Ok(0) => break,
            Ok(length) => done += length,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(done)
}

/// What passes from each chunk to the next.
struct Relay<'a> {
    name: &'a str,
    context: &'a mut Context,
    summary: &'a mut Summary,
    evidence: &'a mut Evidence,
    rules: &'a Rules<'a>,
    /// The latest schemas in the evidence, which need not be added again.
    recorded: Vec<Arc<Schema>>,
    lines: &'a mut u64,
    /// The start of a record that the last chunk did not finish.
    unfinished: &'a mut Vec<u8>,
    /// Whether the text ends with the last chunk, or goes on in another reader's hands.
    ends_text: bool,
    ended: bool,
}

impl Relay<'_> {
    fn accept(&mut self, parsed: &Parsed) -> Result<()> {
        self.summary.hazards |= parsed.hazards;
        parsed.schemas.iter().for_each(|schema| self.record(schema));
        if let Some(problem) = &parsed.failure {
            let message = problem.message(self.name, *self.lines);
            if problem.skippable {
                bail!("{message}. {WAY_OUT}");
            }
            bail!(message);
        }
        for problem in &parsed.skipped {
            self.summary.show(problem.message(self.name, *self.lines));
        }
        self.summary.counts += parsed.counts;
        self.summary.counts.delivered += parsed
            .batches
            .iter()
            .map(|batch| batch.length as u64)
            .sum::<u64>();
        *self.lines += parsed.lines;
        self.evidence.notes.extend(parsed.ambiguities.notes());
        Ok(())
    }

    fn record(&mut self, schema: &Arc<Schema>) {
        const MOST_RECORDED: usize = 64;
        if !self.recorded.contains(schema) {
            self.evidence.add(self.name, schema, self.rules);
            self.recorded.truncate(MOST_RECORDED - 1);
            self.recorded.insert(0, schema.clone());
        }
    }
}

/// A chunk, parsed on a guess.
struct Chunk {
    room: Vec<u8>,
    size: usize,
    number: usize,
    length: io::Result<usize>,
    /// The length of its first line, which belongs to the seam.
    head: usize,
    guess: Context,
    body: Parsed,
    body_length: usize,
    after_body: Context,
}

impl Chunk {
    /// The kernel copies faster to the start of a page.
    const PAGE: usize = 4096;

    fn new(size: usize, projections: &[Projection]) -> Self {
        let (guess, after_body) = Default::default();
        let room = vec![0; size + Self::PAGE];
        let body = Parsed::new(projections);
        Self {
            room,
            size,
            number: 0,
            length: Ok(0),
            head: 0,
            guess,
            body,
            body_length: 0,
            after_body,
        }
    }

    fn start(&self) -> usize {
        self.room.as_ptr().addr().wrapping_neg() % Self::PAGE
    }

    /// Becomes the next chunk.
    fn take(&mut self, chunks: &Chunks, parser: &mut Parser, guess: &Context) {
        let start = self.start();
        let buffer = &mut self.room[start..start + self.size];
        (self.number, self.length) = chunks.take(buffer);
        let bytes = &buffer[..*self.length.as_ref().unwrap_or(&0)];
        self.head = Lookahead { bytes, ends: false }
            .line()
            .map_or(bytes.len(), |(_, length)| length);
        self.guess = guess.clone();
        self.after_body = guess.clone();
        let body = Lookahead {
            bytes: &bytes[self.head..],
            ends: false,
        };
        self.body_length = parser.parse(body, &mut self.after_body, &mut self.body);
    }
}

struct Worker<'a> {
    parser: Parser<'a>,
    /// The context that this thread last saw.
    guess: Context,
    seam_bytes: Vec<u8>,
    seam: Parsed,
}

impl Worker<'_> {
    /// Takes chunks until they end. Rather than wait for a slower thread, it parses one ahead.
    fn run(
        &mut self,
        chunks: &Chunks,
        held: &mut [Chunk; 2],
        relay: &Turns<Relay>,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let [present, next] = held;
        present.take(chunks, &mut self.parser, &self.guess);
        loop {
            // A stream could block, and hold up the message about an earlier row.
            let goes_ahead =
                matches!(chunks, Chunks::File { .. }) && relay.is_early(present.number);
            if goes_ahead {
                next.take(chunks, &mut self.parser, &self.guess);
            }
            if !self.deliver(present, relay, sink)? {
                return if goes_ahead {
                    self.deliver(next, relay, sink).map(drop)
                } else {
                    Ok(())
                };
            }
            if goes_ahead {
                std::mem::swap(present, next);
            } else {
                present.take(chunks, &mut self.parser, &self.guess);
            }
        }
    }

    /// Checks the guess in its turn, and hands the rows on. Returns whether there may be more chunks.
    fn deliver(
        &mut self,
        taken: &mut Chunk,
        relay: &Turns<Relay>,
        sink: &mut dyn Sink,
    ) -> Result<bool> {
        let Some(mut turn) = relay.wait_for(taken.number) else {
            return Ok(false);
        };
        if turn.ended {
            turn.pass_on();
            return Ok(false);
        }
        let length = std::mem::replace(&mut taken.length, Ok(0));
        let length = length.with_context(|| format!("cannot read {}", turn.name))?;
        let chunk = &taken.room[taken.start()..][..length];
        let head = taken.head;
        let body = &chunk[head..];
        let is_last = length < taken.size;
        std::mem::swap(&mut self.seam_bytes, turn.unfinished);
        let carried = self.seam_bytes.len();
        self.seam_bytes.extend_from_slice(&chunk[..head]);
        let ends_in_return = !body.is_empty() && chunk[head - 1] == b'\r';
        if ends_in_return {
            // The chunk shows that this CR stands alone, which the seam by itself cannot.
            self.seam_bytes.push(b'\n');
        }
        let mut after_seam = turn.context.clone();
        let seam = Lookahead {
            bytes: &self.seam_bytes,
            ends: false,
        };
        let guessed_right = !is_last
            && (!ends_in_return
                || self.parser.is_ended_by_return(turn.context)
                    && self.parser.is_ended_by_return(&taken.guess))
            && self.parser.parse(seam, &mut after_seam, &mut self.seam) == seam.bytes.len()
            && after_seam == taken.guess;
        turn.unfinished.clear();
        if guessed_right {
            turn.unfinished
                .extend_from_slice(&body[taken.body_length..]);
            *turn.context = std::mem::take(&mut taken.after_body);
        } else {
            taken.body.clear();
            self.seam_bytes.truncate(carried);
            self.seam_bytes.extend_from_slice(chunk);
            let all = Lookahead {
                bytes: &self.seam_bytes,
                ends: is_last && turn.ends_text,
            };
            let length = self.parser.parse(all, turn.context, &mut self.seam);
            if length == 0 && self.seam.failure.is_none() {
                // One long record stays in one buffer, however many threads add to it.
                std::mem::swap(&mut self.seam_bytes, turn.unfinished);
            } else {
                turn.unfinished
                    .extend_from_slice(&self.seam_bytes[length..]);
            }
        }
        turn.accept(&self.seam)?;
        turn.accept(&taken.body)?;
        turn.ended = is_last;
        self.guess = turn.context.clone();
        turn.pass_on();

        for (parsed, input) in [(&self.seam, &self.seam_bytes[..]), (&taken.body, body)] {
            for batch in parsed.batches.iter().filter(|batch| batch.length > 0) {
                sink.take(batch.rows_over(input))?;
            }
        }
        Ok(!is_last)
    }
}

/// Reads the text called `name` to its end.
pub fn read(
    name: &str,
    chunks: &Chunks,
    reading: &mut Reading,
    sinks: &mut [&mut dyn Sink],
) -> Result<()> {
    reading.context.begin_file();
    read_on(name, chunks, &mut Progress::default(), true, reading, sinks)
}

/// How far the reading of a text has come.
#[derive(Default)]
pub struct Progress {
    pub lines: u64,
    /// The start of a record whose end has not been seen.
    pub unfinished: Vec<u8>,
}

/// Reads the next stretch of a text. Unless it `ends_text`, its last record may stay unfinished.
pub fn read_on(
    name: &str,
    chunks: &Chunks,
    Progress { lines, unfinished }: &mut Progress,
    ends_text: bool,
    reading: &mut Reading,
    sinks: &mut [&mut dyn Sink],
) -> Result<()> {
    let Reading {
        needs: projections,
        settings,
        summary,
        rules,
        context,
        evidence,
        ..
    } = reading;
    let rules = &*rules;
    let first_guess = context.clone();
    let relay = Turns::new(Relay {
        name,
        context,
        summary,
        evidence,
        rules,
        recorded: Vec::new(),
        lines,
        unfinished,
        ends_text,
        ended: false,
    });
    threads::for_each(sinks, |sink| {
        let mut worker = Worker {
            parser: Parser::new(rules, settings.skip_bad),
            guess: first_guess.clone(),
            seam_bytes: Vec::new(),
            seam: Parsed::new(projections),
        };
        let mut held = [(); 2].map(|()| Chunk::new(settings.chunk_size, projections));
        relay.guard(|| worker.run(chunks, &mut held, &relay, &mut **sink))
    })
}
