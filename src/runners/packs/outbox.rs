//! Writes packs.

use super::{ESCAPE, ITEMS, NOTE, NOTES_ROUTE, SEPARATOR};
use crate::layers::stdio::OutputFailed;
use crate::layers::streaming::{Buffer, Drain, Record};
use crate::layers::threads::lock;
use anyhow::{Context, Result};
use memchr::{memchr, memchr2};
use std::io::{self, Write};
use std::sync::Mutex;
use twox_hash::XxHash3_128;

const LARGEST_PACK: usize = 64 << 10;
/// For the packs that are being filled, however many there are.
const MEMORY: usize = 32 << 20;

/// A pack for each of a task's destinations. Writing whole lines to it deals them out evenly.
pub struct Outbox<'a> {
    output: &'a mut (dyn Write + Send),
    packs: Vec<Pack>,
    /// What a note begins with, for each destination that takes notes.
    note_prefixes: Vec<String>,
    limit: usize,
    sent: u64,
}

struct Pack {
    /// Its prefix, then each item and a separator.
    line: Vec<u8>,
    prefix_length: usize,
}

impl<'a> Outbox<'a> {
    /// For the reducers that have these labels.
    pub fn to_labels(labels: &[u32], output: &'a mut (dyn Write + Send)) -> Self {
        let prefixes = |kind| {
            labels
                .iter()
                .map(|label| format!("{label}\t{kind}\t"))
                .collect()
        };
        Self::new(prefixes(ITEMS), prefixes(NOTE), output)
    }

    /// For the folders that have these names.
    pub fn to_routes(routes: &[String], output: &'a mut (dyn Write + Send)) -> Self {
        let prefixes = routes.iter().map(|route| format!("{route}\t")).collect();
        Self::new(prefixes, vec![format!("{NOTES_ROUTE}\t")], output)
    }

    fn new(
        prefixes: Vec<String>,
        note_prefixes: Vec<String>,
        output: &'a mut (dyn Write + Send),
    ) -> Self {
        let limit = (MEMORY / prefixes.len()).min(LARGEST_PACK);
        let pack = |prefix: String| Pack {
            prefix_length: prefix.len(),
            line: prefix.into_bytes(),
        };
        Self {
            output,
            packs: prefixes.into_iter().map(pack).collect(),
            note_prefixes,
            limit,
            sent: 0,
        }
    }

    pub fn destinations(&self) -> usize {
        self.packs.len()
    }

    /// Sends one item, or several with line feeds between them.
    pub fn send(&mut self, destination: usize, items: &[u8]) -> io::Result<()> {
        let pack = &mut self.packs[destination];
        escape(items, &mut pack.line);
        pack.line.push(SEPARATOR);
        self.sent += items.len() as u64 + 1;
        if pack.line.len() >= self.limit {
            pack.write_to(self.output)
        } else {
            Ok(())
        }
    }

    /// Sends what is left, and returns the size of all the items.
    pub fn finish(&mut self) -> Result<u64> {
        self.packs
            .iter_mut()
            .try_for_each(|pack| pack.write_to(self.output))
            .context(OutputFailed)?;
        Ok(self.sent)
    }

    /// Sends notes, which are JSON and so hold no byte that needs an escape.
    pub fn send_notes(&mut self, notes: &[Vec<u8>]) -> Result<()> {
        let mut lines = Vec::new();
        for note in notes {
            let prefix = &self.note_prefixes[choice(note, self.note_prefixes.len())];
            lines.extend([prefix.as_bytes(), note, b"\n"].concat());
        }
        self.output.write_all(&lines).context(OutputFailed)
    }
}

/// One of `choices`, the same on every machine. A task that is run again may meet its input in another
/// order, and has to send each item where its first run did.
pub fn choice(bytes: &[u8], choices: usize) -> usize {
    if choices == 1 {
        0
    } else {
        XxHash3_128::oneshot(bytes) as u32 as usize % choices
    }
}

impl Pack {
    fn write_to(&mut self, output: &mut dyn Write) -> io::Result<()> {
        if let Some(last_separator) = self.line[self.prefix_length..].last_mut() {
            *last_separator = b'\n';
            output.write_all(&self.line)?;
            self.line.truncate(self.prefix_length);
        }
        Ok(())
    }
}

fn escape(mut items: &[u8], out: &mut Vec<u8>) {
    loop {
        let plain = memchr2(SEPARATOR, ESCAPE, items).unwrap_or(items.len());
        out.extend(
            items[..plain]
                .iter()
                .map(|&byte| if byte == b'\n' { SEPARATOR } else { byte }),
        );
        let Some(&special) = items.get(plain) else {
            return;
        };
        out.extend([ESCAPE, if special == SEPARATOR { b's' } else { b'e' }]);
        items = &items[plain + 1..];
    }
}

impl Write for Outbox<'_> {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        // With one destination, a pack's worth of lines goes at once.
        let least = if self.packs.len() == 1 {
            self.limit.min(lines.len().saturating_sub(1))
        } else {
            0
        };
        let Some(end) = memchr(b'\n', &lines[least..]).map(|at| least + at) else {
            return Err(io::Error::other("a pack takes only whole lines"));
        };
        self.send(choice(&lines[..end], self.packs.len()), &lines[..end])?;
        Ok(end + 1)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Takes records from any number of threads, and sends each where `choose` says.
pub struct Shuffling<'a, 'o, C>(Mutex<(&'a mut Outbox<'o>, C)>);

impl<'a, 'o, C: FnMut(Record) -> usize + Send> Shuffling<'a, 'o, C> {
    pub fn new(outbox: &'a mut Outbox<'o>, choose: C) -> Self {
        Self(Mutex::new((outbox, choose)))
    }
}

impl<C: FnMut(Record) -> usize + Send> Drain for Shuffling<'_, '_, C> {
    fn limit(&self) -> usize {
        256 << 10
    }

    fn drain(&self, buffer: &mut Buffer, _is_last: bool) -> Result<()> {
        let (outbox, choose) = &mut *lock(&self.0);
        buffer
            .records()
            .try_for_each(|record| outbox.send(choose(record), record.fields))
            .context(OutputFailed)?;
        buffer.clear();
        Ok(())
    }
}
