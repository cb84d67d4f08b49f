//! Which of a zip's files hold a job's tables.

use super::unpack;
use crate::layers::input::published::Quirk;
use crate::layers::input::text_source::read_stream;
use crate::layers::input::{InputSettings, Projection, Reading, Rows, Table};
use anyhow::{Result, bail, ensure};
use std::io::{Read, Seek};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Member {
    pub name: String,
    /// Its place in the archive.
    pub index: usize,
}

/// What a member's first rows show.
struct Sample {
    tables: Vec<&'static Table>,
    is_one_of_many: bool,
}

/// The members to read, and the names of the rest. An only member is read whatever it holds.
pub fn choose(
    members: Vec<Member>,
    archive: &mut zip::ZipArchive<impl Read + Seek + Send>,
    reading: &Reading,
) -> Result<(Vec<Member>, Vec<String>)> {
    if members.len() == 1 {
        return Ok((members, Vec::new()));
    }
    let repeats = endings_of_repeats(&members, reading);
    let mut chosen: Vec<(Member, Sample)> = Vec::new();
    let mut others = Vec::new();
    for member in members {
        let is_repeat = repeats.iter().any(|ending| member.name.ends_with(ending));
        let sample = if is_repeat {
            None
        } else {
            sample(&member.name, archive.by_index(member.index)?, reading)?
        };
        let Some(sample) = sample else {
            others.push(member.name);
            continue;
        };
        for (rival, rival_sample) in &chosen {
            ensure_no_overlap(&rival.name, rival_sample, &member.name, &sample)?;
        }
        chosen.push((member, sample));
    }
    let tables: Vec<&str> = reading
        .needs
        .iter()
        .map(|projection| projection.table.name)
        .collect();
    ensure!(
        !chosen.is_empty(),
        "none of its files ({}) holds {} rows",
        listed(&others),
        tables.join(" or ")
    );
    Ok((
        chosen.into_iter().map(|(member, _)| member).collect(),
        others,
    ))
}

/// `ratings.csv` and `ratings_small.csv` would count the same rows twice.
fn ensure_no_overlap(one: &str, of_one: &Sample, other: &str, of_other: &Sample) -> Result<()> {
    let have_own_rows = of_one.is_one_of_many && of_other.is_one_of_many && !are_copies(one, other);
    if have_own_rows || are_parts(one, other) {
        return Ok(());
    }
    let is_shared = |table: &&&'static Table| of_one.tables.contains(table);
    match of_other.tables.iter().find(is_shared) {
        Some(table) => bail!(
            "both {one} and {other} hold {} rows. Unpack it, and name the files to read",
            table.name
        ),
        None => Ok(()),
    }
}

pub fn listed(names: &[String]) -> String {
    const MOST: usize = 30;
    let more = if names.len() > MOST {
        format!(" and {} more", names.len() - MOST)
    } else {
        String::new()
    };
    names[..names.len().min(MOST)].join(", ") + &more
}

fn endings_of_repeats(members: &[Member], reading: &Reading) -> Vec<&'static str> {
    let has = |name: &str| members.iter().any(|member| base_name(&member.name) == name);
    let endings = |quirk: &Quirk| match *quirk {
        Quirk::ZipRepeats { of, endings } if has(of) => endings,
        _ => &[],
    };
    reading
        .needs
        .iter()
        .flat_map(|projection| reading.rules.hints.catalog.quirks(projection.table))
        .flat_map(endings)
        .copied()
        .collect()
}

/// `None` unless its first line and most of its first rows belong to a table of the job.
fn sample(name: &str, member: impl Read + Send, reading: &Reading) -> Result<Option<Sample>> {
    const SAMPLE: u64 = 64 << 10;
    let settings = InputSettings {
        skip_bad: true,
        chunk_size: 8 << 10,
        ..reading.settings.clone()
    };
    // A table that this pass only skims must still be recognised.
    let projections: Vec<Projection> = reading
        .needs
        .iter()
        .map(|projection| Projection {
            skimmed: false,
            ..*projection
        })
        .collect();
    let mut trial = Reading::with_hints(&projections, &settings, reading.rules.hints.clone())?;
    trial.locate(name)?;
    let mut tables = Vec::new();
    let mut sink = |rows: Rows| {
        if !tables.contains(&rows.table) {
            tables.push(rows.table);
        }
        Ok(())
    };
    // The sample ends anywhere, so only the rows before an error matter.
    let _ = read_stream(
        "",
        Box::new(member.take(SAMPLE)),
        unpack,
        &mut trial,
        &mut [&mut sink],
    );
    let counts = trial.summary.counts;
    let skipped = &trial.summary.skipped;
    let has_foreign_header = skipped
        .first()
        .is_some_and(|first| first.starts_with(", line 1: the header"));
    let is_table = !tables.is_empty()
        && counts.delivered + counts.missing > counts.skipped
        && !has_foreign_header;
    // A tool takes whatever columns there are, but tags with a user and a movie are no ratings.
    let suits_a_job = reading
        .uses
        .iter()
        .any(|projection| trial.evidence.lacking(projection).is_empty());
    let is_table = is_table && (reading.uses.is_empty() || suits_a_job);
    let is_one_of_many = trial
        .evidence
        .schemas
        .iter()
        .all(|schema| schema.is_one_of_many);
    Ok(is_table.then_some(Sample {
        tables,
        is_one_of_many,
    }))
}

fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Whether two paths have one name, and differ only in folders that give no column.
fn are_copies(one: &str, other: &str) -> bool {
    base_name(one) == base_name(other) && !one.contains('=')
}

/// Whether two names differ only in their digits, as `part-00000` and `part-00001` do.
fn are_parts(one: &str, other: &str) -> bool {
    let is_kept = |byte: &u8| !byte.is_ascii_digit();
    one.bytes()
        .filter(is_kept)
        .eq(other.bytes().filter(is_kept))
}
