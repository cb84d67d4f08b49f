//! A zip of tables, perhaps with other files among them, as data sites hand them out.

use super::unpack;
use super::zip_members::{Member, choose, listed};
use crate::layers::input::signature::XLSX;
use crate::layers::input::text_source::{self, Unpacked, is_hidden};
use crate::layers::input::{Reading, Sink, Source};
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
    let mut archive = zip::ZipArchive::new(BufReader::new(file)).with_context(|| {
        format!("cannot read {name}: the zip is truncated or damaged; download it again")
    })?;
    let mut members: Vec<(String, usize)> = Vec::new();
    for index in 0..archive.len() {
        members.push((
            String::from_utf8_lossy(archive.by_index_raw(index)?.name_raw()).into(),
            index,
        ));
    }
    if members
        .iter()
        .any(|(member, _)| member == "xl/workbook.xml" || member == "xl/workbook.bin")
    {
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
    let members = members
        .into_iter()
        .map(|(name, index)| Member { name, index })
        .collect();
    let (chosen, others) =
        choose(members, &mut archive, reading).with_context(|| format!("cannot read {name}"))?;
    if !others.is_empty() {
        reading.summary.skipped.push(format!(
            "{OTHER_FILES}{name} that hold no table of this job: {}",
            listed(&others)
        ));
    }
    for Member {
        name: member,
        index,
    } in chosen
    {
        reading.locate(&member)?;
        let member = format!("{name}:{member}");
        let stream = archive
            .by_index(index)
            .with_context(|| format!("cannot read {member}"))?;
        text_source::read_stream(
            &member,
            Box::new(Unpacked::new("zip", stream)),
            unpack,
            reading,
            sinks,
        )?;
    }
    Ok(())
}
