//! Gets the rows that a job broadcasts: from side files, from the input, or from a first pass.

use crate::input::text_source::refuse_container;
use crate::input::{self, Batch, InputSettings, Needs, Rows, Sink, Source, Summary, TextSource};
use crate::jobs::{Job, Side, SideRows};
use crate::runners::Settings;
use crate::usage;
use anyhow::{Result, ensure};
use std::io::Cursor;

#[derive(Debug)]
struct TooLarge;

impl std::fmt::Display for TooLarge {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the side table does not fit in memory; raise --memory, or give it as input instead of with --side")
    }
}

impl std::error::Error for TooLarge {}

struct Collector {
    batches: Vec<Batch>,
    limit: usize,
}

impl Sink for Collector {
    fn take(&mut self, rows: Rows) -> Result<()> {
        if let Some(batch) = self.batches.iter_mut().find(|batch| batch.rows().table == rows.table) {
            rows.iter().for_each(|row| batch.push_row(row));
            ensure!(batch.memory() <= self.limit, TooLarge);
        }
        Ok(())
    }
}

fn collect(
    side: &Side,
    sources: &[Box<dyn Source>],
    needs: &[Needs],
    input: &InputSettings,
    settings: &Settings,
) -> Result<(SideRows, Summary)> {
    // The index built from the rows takes several times their size. The floor lets the real tables through.
    let limit = (settings.memory / 8 / settings.threads).max(4 << 20);
    let collector =
        |_| Collector { batches: side.reads.iter().map(|needs| Batch::new(needs.table)).collect(), limit };
    let mut collectors: Vec<Collector> = (0..settings.threads).map(collector).collect();
    let summary = input::read_all(sources, needs, input, &mut collectors)?;
    Ok((SideRows(collectors.into_iter().flat_map(|collector| collector.batches).collect()), summary))
}

/// Reads `--side` files. Their layout is found from their own rows, not from the main input's options.
pub fn read_side_files(
    job: &Job,
    sources: &[Box<dyn Source>],
    settings: &Settings,
) -> Result<(SideRows, Summary)> {
    let side = job.side.as_ref().ok_or_else(|| usage!("job {} has no use for --side", job.number))?;
    let input =
        InputSettings { columns: Vec::new(), delimiter: None, quoting: true, ..settings.input.clone() };
    collect(side, sources, side.reads, &input, settings)
}

/// The rows for `job` to broadcast, or `None` if it has none or they do not fit in memory.
pub(super) fn prepare(
    job: &Job,
    sources: &[Box<dyn Source>],
    settings: &Settings,
) -> Result<Option<SideRows>> {
    match job.side.as_ref().map(|side| gather(job, side, sources, settings)).transpose() {
        Err(error) if error.is::<TooLarge>() => Ok(None),
        outcome => outcome,
    }
}

fn gather(job: &Job, side: &Side, sources: &[Box<dyn Source>], settings: &Settings) -> Result<SideRows> {
    let Some(survey) = side.survey else {
        let is_broadcast = |needs: &Needs| side.reads.iter().any(|wanted| wanted.table == needs.table);
        let needs: Vec<Needs> =
            job.reads.iter().map(|needs| Needs { skimmed: !is_broadcast(needs), ..*needs }).collect();
        return Ok(collect(side, sources, &needs, &settings.input, settings)?.0);
    };
    let own_side = survey.side.as_ref().map(|side| gather(survey, side, sources, settings)).transpose()?;
    let mut answer = Vec::new();
    super::run_with_side(survey, sources, own_side.as_ref(), settings, &mut answer)?;
    let answer = TextSource::of_stream(survey.name, Box::new(Cursor::new(answer)), refuse_container);
    Ok(collect(side, &[Box::new(answer)], side.reads, &InputSettings::default(), settings)?.0)
}
