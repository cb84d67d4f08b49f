//! Reads packs.

use super::{ESCAPE, ITEMS, NOTE, SEPARATOR};
use crate::layers::input::excerpt;
use crate::layers::streaming::{Fields, Out};
use anyhow::{Context, Result, anyhow};
use bstr::ByteSlice;
use std::io::BufRead;

/// What a task has been sent.
#[derive(Default)]
pub struct Inbox {
    /// Those of earlier tasks, to be passed on.
    pub notes: Vec<Vec<u8>>,
    /// The size of the items.
    pub received: u64,
}

impl Inbox {
    /// Hands each pack's label, and its items as lines without the last line feed, to `take`.
    pub fn read(
        &mut self,
        input: &mut dyn BufRead,
        mut take: impl FnMut(u32, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut line = Vec::new();
        let mut items = Vec::new();
        while input
            .read_until(b'\n', &mut line)
            .context("cannot read the records")?
            > 0
        {
            let (label, kind, packed) =
                fields(&line).ok_or_else(|| anyhow!("{} is not a whole pack", excerpt(&line)))?;
            if kind == NOTE {
                self.notes.push(packed.to_vec());
            } else {
                unpack(packed, &mut items);
                self.received += items.len() as u64 + 1;
                take(label, &items)?;
            }
            line.clear();
        }
        Ok(())
    }

    /// Emits every item as a record whose key has `key_fields`.
    pub fn read_records(
        &mut self,
        input: &mut dyn BufRead,
        key_fields: usize,
        out: &mut Out,
    ) -> Result<()> {
        self.read(input, |_, items| {
            items.split_str(b"\n").try_for_each(|record| {
                let mut value = Fields(record);
                value.by_ref().take(key_fields).for_each(drop);
                out.emit(Fields(&record[..record.len() - value.0.len()]), value)
            })
        })?;
        out.finish()
    }
}

fn fields(line: &[u8]) -> Option<(u32, &str, &[u8])> {
    let mut fields = line.strip_suffix(b"\n")?.splitn_str(3, b"\t");
    let label = fields.next()?.to_str().ok()?.parse().ok()?;
    let kind = fields
        .next()?
        .to_str()
        .ok()
        .filter(|kind| [ITEMS, NOTE].contains(kind))?;
    Some((label, kind, fields.next()?))
}

/// Replaces `lines` with the items of a pack.
pub fn unpack(mut packed: &[u8], lines: &mut Vec<u8>) {
    lines.clear();
    loop {
        let plain = packed.find_byte(ESCAPE).unwrap_or(packed.len());
        lines.extend(
            packed[..plain]
                .iter()
                .map(|&byte| if byte == SEPARATOR { b'\n' } else { byte }),
        );
        let Some(&escaped) = packed.get(plain + 1) else {
            return;
        };
        lines.push(if escaped == b's' { SEPARATOR } else { ESCAPE });
        packed = &packed[plain + 2..];
    }
}
