//! A zip of tables, perhaps with other files among them, as data sites hand them out.

use super::unpack;
use crate::input::signature::XLSX;
use crate::input::text_source::{self, Unpacked, is_hidden};
use crate::input::{InputSettings, Needs, Reading, Rows, Sink, Source, Summary, Table};
use anyhow::{Context, Result, bail, ensure};
use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::PathBuf;

pub struct Zip(pub PathBuf);

impl Source for Zip {
    fn is_repeatable(&self) -> bool {
        true
    }

    fn size(&self) -> Option<u64> {
        self.0.metadata().ok().map(|file| file.len())
    }

    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
        let name = self.0.display();
        let file = File::open(&self.0).with_context(|| format!("cannot open {name}"))?;
        read_archive(&name.to_string(), file, reading, sinks)
    }
}

/// Begins the note about an archive's other files, which is shown however many rows were skipped.
pub const OTHER_FILES: &str = "the files of ";

pub fn read_archive(
    name: &str,
    file: impl Read + Seek + Send,
    reading: &mut Reading,
    sinks: &mut [&mut dyn Sink],
) -> Result<()> {
    let mut archive = zip::ZipArchive::new(BufReader::new(file))
        .with_context(|| format!("cannot read {name}: the zip is truncated or damaged; download it again"))?;
    let mut members: Vec<(String, usize)> = Vec::new();
    for index in 0..archive.len() {
        members.push((String::from_utf8_lossy(archive.by_index_raw(index)?.name_raw()).into(), index));
    }
    if members.iter().any(|(member, _)| member == "xl/workbook.xml" || member == "xl/workbook.bin") {
        bail!("{name} {XLSX}");
    }
    ensure!(
        members.iter().all(|(member, _)| member != "content.xml"),
        "{name} is an OpenDocument file. Export it as CSV"
    );
    members.retain(|(member, _)| {
        !member.ends_with('/') && !member.split('/').any(|part| is_hidden(part.as_bytes()))
    });
    members.sort();
    let (chosen, others) =
        choose(members, &mut archive, reading).with_context(|| format!("cannot read {name}"))?;
    if !others.is_empty() {
        reading
            .summary
            .skipped
            .push(format!("{OTHER_FILES}{name} that hold no table of this job: {}", others.join(", ")));
    }
    for (member, index) in chosen {
        let member = format!("{name}:{member}");
        let stream = archive.by_index(index).with_context(|| format!("cannot read {member}"))?;
        text_source::read_stream(&member, Box::new(Unpacked::new("zip", stream)), unpack, reading, sinks)?;
    }
    Ok(())
}

/// A file's name and its place in the archive.
type Member = (String, usize);

/// The members to read, and the names of the rest. An only member is read whatever it holds.
fn choose(
    members: Vec<Member>,
    archive: &mut zip::ZipArchive<impl Read + Seek + Send>,
    reading: &Reading,
) -> Result<(Vec<Member>, Vec<String>)> {
    if members.len() == 1 {
        return Ok((members, Vec::new()));
    }
    let (mut chosen, mut others) = (Vec::new(), Vec::new());
    let mut holders: Vec<(&Table, String)> = Vec::new();
    for (member, index) in members {
        let Some(table) = table_in(archive.by_index(index)?, reading)? else {
            others.push(member);
            continue;
        };
        // `ratings.csv` and `ratings_small.csv` would count the same rows twice.
        if let Some((_, rival)) =
            holders.iter().find(|(held, rival)| *held == table && !are_parts(rival, &member))
        {
            bail!(
                "both {rival} and {member} hold {} rows. Unpack it, and name the files to read",
                table.name
            );
        }
        holders.push((table, member.clone()));
        chosen.push((member, index));
    }
    let tables: Vec<&str> = reading.needs.iter().map(|needs| needs.table.name).collect();
    ensure!(
        !chosen.is_empty(),
        "none of its files ({}) holds {} rows",
        others.join(", "),
        tables.join(" or ")
    );
    Ok((chosen, others))
}

/// The wanted table that a member's first line and most of its first rows belong to.
fn table_in(member: impl Read + Send, reading: &Reading) -> Result<Option<&'static Table>> {
    const SAMPLE: u64 = 64 << 10;
    let settings = InputSettings { skip_bad: true, chunk_size: 8 << 10, ..reading.settings.clone() };
    // A table that this pass only skims must still be recognised.
    let needs: Vec<Needs> = reading.needs.iter().map(|needs| Needs { skimmed: false, ..*needs }).collect();
    let (mut trial, mut table) = (Reading::new(&needs, &settings)?, None);
    let mut sink = |rows: Rows| {
        table = table.or(Some(rows.table));
        Ok(())
    };
    // The sample ends anywhere, so only the rows before an error matter.
    let _ = text_source::read_stream("", Box::new(member.take(SAMPLE)), unpack, &mut trial, &mut [&mut sink]);
    let Summary { counts, skipped, .. } = trial.summary;
    let has_foreign_header = skipped.first().is_some_and(|first| first.starts_with(", line 1: the header"));
    Ok(table.filter(|_| counts.delivered + counts.missing > counts.skipped && !has_foreign_header))
}

/// Whether two names differ only in their digits, as `part-00000` and `part-00001` do.
fn are_parts(one: &str, other: &str) -> bool {
    let letters = |name: &str| name.replace(|character: char| character.is_ascii_digit(), "");
    letters(one) == letters(other)
}
