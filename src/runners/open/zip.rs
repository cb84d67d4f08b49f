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
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let name = String::from_utf8_lossy(archive.by_index_raw(index)?.name_raw()).into();
        members.push(Member { name, index });
    }
    let has = |wanted: &str| members.iter().any(|member| member.name == wanted);
    if has("xl/workbook.xml") || has("xl/workbook.bin") {
        bail!("{name} {XLSX}");
    }
    ensure!(
        !has("content.xml"),
        "{name} is an OpenDocument file. Export it as CSV"
    );
    members.retain(|member| is_visible_file(&member.name));
    members.sort();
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

fn is_visible_file(path: &str) -> bool {
    !path.ends_with('/') && !path.split('/').any(|part| is_hidden(part.as_bytes()))
}
