//! Reads text on several threads, with the result of reading it on one.
//!
//! A thread parses its chunk from the first line end, guessing that a record starts there under
//! the latest known header. Then, in file order, it parses the seam with the chunk before. If that
//! shows the guess was wrong it parses the chunk again. Only then do rows reach the sink.

use super::parser::{Context, Parsed, Parser};
use super::reading::{Reading, Sink, Summary, WAY_OUT};
use super::record::Ahead;
use crate::threads::{self, Turns, lock};
use anyhow::{Context as _, Result, bail};
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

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
        Self::File { file, next: AtomicUsize::new(0) }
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
                (number, fill(buffer, |rest, done| file.read_at(rest, start + done as u64)))
            }
            Self::Stream(stream) => {
                let (reader, next) = &mut *lock(stream);
                let length =
                    reader.as_mut().map_or(Ok(0), |reader| fill(buffer, |rest, _| reader.read(rest)));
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
    lines: u64,
    /// The start of a record that the last chunk did not finish.
    unfinished: Vec<u8>,
    ended: bool,
}

impl Relay<'_> {
    fn accept(&mut self, parsed: &Parsed) -> Result<()> {
        self.summary.hazards |= parsed.hazards;
        if let Some(problem) = &parsed.failure {
            let message = problem.message(self.name, self.lines);
            if problem.skippable {
                bail!("{message}. {WAY_OUT}");
            }
            bail!(message);
        }
        for problem in &parsed.skipped {
            self.summary.show(problem.message(self.name, self.lines));
        }
        self.summary.counts += parsed.counts;
        self.summary.counts.delivered += parsed.batches.iter().map(|batch| batch.length as u64).sum::<u64>();
        self.lines += parsed.lines;
        Ok(())
    }
}

struct Worker<'a> {
    parser: Parser<'a>,
    /// The context that this thread last saw.
    guess: Context,
    seam_bytes: Vec<u8>,
    seam: Parsed,
    body: Parsed,
}

impl Worker<'_> {
    /// Returns whether there may be more chunks.
    fn take_chunk(
        &mut self,
        chunks: &Chunks,
        buffer: &mut [u8],
        relay: &Turns<Relay>,
        sink: &mut dyn Sink,
    ) -> Result<bool> {
        let (number, length) = chunks.take(buffer);
        let chunk = &buffer[..*length.as_ref().unwrap_or(&0)];
        let is_last = chunk.len() < buffer.len();
        let head = Ahead { bytes: chunk, ends: false }.line().map_or(chunk.len(), |(_, length)| length);
        let body = Ahead { bytes: &chunk[head..], ends: false };
        let mut after_body = self.guess.clone();
        let body_length = self.parser.parse(body, &mut after_body, &mut self.body);

        let Some(mut turn) = relay.wait_for(number) else { return Ok(false) };
        if turn.ended {
            turn.pass_on();
            return Ok(false);
        }
        length.with_context(|| format!("cannot read {}", turn.name))?;
        std::mem::swap(&mut self.seam_bytes, &mut turn.unfinished);
        let carried = self.seam_bytes.len();
        self.seam_bytes.extend_from_slice(&chunk[..head]);
        if !body.bytes.is_empty() && chunk[head - 1] == b'\r' {
            // The chunk shows that this CR stands alone, which the seam by itself cannot.
            self.seam_bytes.push(b'\n');
        }
        let mut after_seam = turn.context.clone();
        let seam = Ahead { bytes: &self.seam_bytes, ends: false };
        let guessed_right = !is_last
            && self.parser.parse(seam, &mut after_seam, &mut self.seam) == seam.bytes.len()
            && after_seam == self.guess;
        turn.unfinished.clear();
        if guessed_right {
            turn.unfinished.extend_from_slice(&body.bytes[body_length..]);
            *turn.context = after_body;
        } else {
            self.body.clear();
            self.seam_bytes.truncate(carried);
            self.seam_bytes.extend_from_slice(chunk);
            let all = Ahead { bytes: &self.seam_bytes, ends: is_last };
            let length = self.parser.parse(all, turn.context, &mut self.seam);
            if length == 0 && self.seam.failure.is_none() {
                // One long record stays in one buffer, however many threads add to it.
                std::mem::swap(&mut self.seam_bytes, &mut turn.unfinished);
            } else {
                turn.unfinished.extend_from_slice(&self.seam_bytes[length..]);
            }
        }
        turn.accept(&self.seam)?;
        turn.accept(&self.body)?;
        turn.ended = is_last;
        self.guess = turn.context.clone();
        turn.pass_on();

        for (parsed, input) in [(&self.seam, &self.seam_bytes[..]), (&self.body, body.bytes)] {
            for batch in parsed.batches.iter().filter(|batch| batch.length > 0) {
                sink.take(batch.rows_over(input))?;
            }
        }
        Ok(!is_last)
    }
}

/// Reads the text called `name` to its end.
pub fn read(name: &str, chunks: &Chunks, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
    let Reading { needs, settings, summary, layouts, context } = reading;
    let layouts = &*layouts;
    context.begin_file();
    let first_guess = context.clone();
    let relay = Turns::new(Relay { name, context, summary, lines: 0, unfinished: Vec::new(), ended: false });
    threads::for_each(sinks, |sink| {
        let mut worker = Worker {
            parser: Parser::new(needs, settings, layouts),
            guess: first_guess.clone(),
            seam_bytes: Vec::new(),
            seam: Parsed::new(needs),
            body: Parsed::new(needs),
        };
        // The kernel copies faster to the start of a page.
        const PAGE: usize = 4096;
        let mut room = vec![0; settings.chunk_size + PAGE];
        let start = room.as_ptr().addr().wrapping_neg() % PAGE;
        let buffer = &mut room[start..start + settings.chunk_size];
        relay.guard(|| {
            while worker.take_chunk(chunks, buffer, &relay, &mut **sink)? {}
            Ok(())
        })
    })
}
