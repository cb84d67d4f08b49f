//! A zip of tables, perhaps with other files among them, as data sites hand them out.

use super::unpack;
use crate::input::signature::XLSX;
use crate::input::text_source::{self, Unpacked, is_hidden};
use crate::input::{Reading, Sink, Source};
use anyhow::{Context, Result, bail, ensure};
use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::PathBuf;

pub struct Zip(pub PathBuf);

impl Source for Zip {
    fn is_repeatable(&self) -> bool {
        true
    }

    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
        let name = self.0.display();
        let file = File::open(&self.0).with_context(|| format!("cannot open {name}"))?;
        let mut archive = zip::ZipArchive::new(BufReader::new(file)).with_context(|| {
            format!("cannot read {name}: the zip is truncated or damaged; download it again")
        })?;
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
        for (member, index) in
            choose(members, &mut archive, reading).with_context(|| format!("cannot read {name}"))?
        {
            let member = format!("{name}:{member}");
            let stream = archive.by_index(index).with_context(|| format!("cannot read {member}"))?;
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
}

/// The members to read: the only one, or else those whose first rows are of a table that is wanted.
fn choose(
    members: Vec<(String, usize)>,
    archive: &mut zip::ZipArchive<impl Read + Seek + Send>,
    reading: &Reading,
) -> Result<Vec<(String, usize)>> {
    const SAMPLE: u64 = 64 << 10;
    if members.len() == 1 {
        return Ok(members);
    }
    let (mut chosen, mut others) = (Vec::new(), Vec::new());
    for (member, index) in members {
        let settings = crate::input::InputSettings { skip_bad: true, ..reading.settings.clone() };
        let mut trial = Reading::new(reading.needs, &settings)?;
        let sample = Box::new(archive.by_index(index)?.take(SAMPLE));
        // The sample ends anywhere, so only the rows before an error matter.
        let _ = text_source::read_stream(
            &member,
            sample,
            unpack,
            &mut trial,
            &mut [&mut |_: crate::input::Rows| Ok(())],
        );
        let counts = trial.summary.counts;
        match counts.delivered + counts.missing + counts.headers > counts.skipped {
            true => chosen.push((member, index)),
            false => others.push(member),
        }
    }
    let tables: Vec<&str> = reading.needs.iter().map(|needs| needs.table.name).collect();
    ensure!(
        !chosen.is_empty(),
        "none of its files ({}) holds {} rows",
        others.join(", "),
        tables.join(" or ")
    );
    Ok(chosen)
}
