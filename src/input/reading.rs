//! One pass over some sources, handing typed rows to one sink per thread.

use super::batch::Rows;
use super::catalog::Catalog;
use super::counts::{Hazards, RowCounts};
use super::definition::Format;
use super::evidence::Evidence;
use super::hints::Hints;
use super::parser::{Context, Problem, SHOWN_PROBLEMS};
use super::rules::Rules;
use super::settings::{Delimiter, InputSettings};
use super::signature::Signature;
use super::table::{Projection, Table};
use anyhow::{Result, bail};
use std::ops::RangeInclusive;

/// Takes rows on one thread. Batches arrive in no particular order, unless there is one sink.
pub trait Sink: Send {
    fn take(&mut self, rows: Rows) -> Result<()>;

    /// The years outside which it only counts the rows of `table`.
    #[doc(hidden)]
    fn wanted_years(&self, _table: &Table) -> Option<WantedYears> {
        None
    }

    /// Stands for [`Self::take`] of so many sound rows, whose `years` are not wanted.
    #[doc(hidden)]
    fn pass_over(&mut self, _table: &'static Table, _years: RangeInclusive<i64>, _rows: u64) {}
}

#[derive(Debug, Clone)]
pub struct WantedYears {
    /// The index of the column whose year counts.
    pub column: usize,
    pub years: RangeInclusive<i64>,
}

impl WantedYears {
    pub fn excludes_all(&self, years: &RangeInclusive<i64>) -> bool {
        years.end() < self.years.start() || self.years.end() < years.start()
    }
}

impl<F: FnMut(Rows) -> Result<()> + Send> Sink for F {
    fn take(&mut self, rows: Rows) -> Result<()> {
        self(rows)
    }
}

/// Something that holds rows: a text file, a stream, a Parquet file.
pub trait Source: Sync {
    /// Whether it can be read more than once.
    fn is_repeatable(&self) -> bool;

    /// Its size in bytes, where that is known.
    fn size(&self) -> Option<u64> {
        None
    }

    /// Hands every row to one of the sinks, using a thread for each, and keeps count in `reading`.
    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()>;
}

/// What is asked of the sources, and what they have held so far.
#[derive(Debug)]
pub struct Reading<'a> {
    /// The projections, under the name that release 0.1 made public.
    pub needs: &'a [Projection],
    pub settings: &'a InputSettings,
    pub summary: Summary,
    pub(crate) rules: Rules<'a>,
    pub(crate) evidence: Evidence,
    pub(crate) context: Context,
    /// For a tool, which takes whatever columns there are: what each job needs of its table.
    pub(crate) uses: Vec<Projection>,
}

#[derive(Debug, Clone, Default)]
pub struct Summary {
    pub counts: RowCounts,
    pub hazards: Hazards,
    /// The messages of the first few skipped rows.
    pub skipped: Vec<String>,
    /// The last text file's.
    pub delimiter: Option<Delimiter>,
}

impl<'a> Reading<'a> {
    /// For text that Millrace wrote, which no option of the user's describes.
    pub(crate) fn plain(
        projections: &'a [Projection],
        settings: &'a InputSettings,
        catalog: Catalog,
    ) -> Result<Self> {
        let mut reading = Self::with_hints(
            projections,
            settings,
            Hints {
                catalog,
                ..Hints::default()
            },
        )?;
        reading.locate("").map(|()| reading)
    }

    pub(crate) fn with_hints(
        projections: &'a [Projection],
        settings: &'a InputSettings,
        hints: Hints,
    ) -> Result<Self> {
        Ok(Self {
            needs: projections,
            settings,
            summary: Summary::default(),
            rules: Rules::new(projections, settings, hints)?,
            evidence: Evidence::default(),
            context: Context::default(),
            uses: Vec::new(),
        })
    }

    /// Says where the rows that follow lie, as a path may give columns. It is empty for a stream.
    pub(crate) fn locate(&mut self, path: &str) -> Result<()> {
        self.rules.locate(path)
    }

    /// What a file that begins with `head` is, to this reading.
    pub(crate) fn signature(&self, head: &[u8]) -> Signature {
        if self.rules.format == Format::Lines {
            Signature::of_container(head)
        } else {
            Signature::of(head)
        }
    }

    /// Reads `sources` as if they were concatenated, on one thread for each sink.
    pub(crate) fn read_all<S: Sink>(
        mut self,
        sources: &[Box<dyn Source>],
        sinks: &mut [S],
    ) -> Result<(Summary, Evidence)> {
        let mut sinks: Vec<&mut dyn Sink> = sinks.iter_mut().map(|sink| sink as _).collect();
        sources
            .iter()
            .try_for_each(|source| source.read(&mut self, &mut sinks))?;
        Ok((
            Summary {
                delimiter: self.context.delimiter(),
                ..self.summary
            },
            self.evidence,
        ))
    }
}

impl Summary {
    /// Counts a malformed row under `--skip-bad`, and otherwise fails with its message.
    pub fn reject(&mut self, message: String, settings: &InputSettings) -> Result<()> {
        if !settings.skip_bad {
            bail!("{message}. {WAY_OUT}");
        }
        self.counts.skipped += 1;
        self.show(message);
        Ok(())
    }

    /// Adds the rows that came after these.
    pub(super) fn absorb(&mut self, later: Self) {
        self.counts += later.counts;
        for message in later.skipped {
            self.show(message);
        }
    }

    pub(crate) fn show(&mut self, message: String) {
        if self.skipped.len() < SHOWN_PROBLEMS {
            self.skipped.push(message);
        }
    }
}

pub(super) const WAY_OUT: &str = "Mend the row, or add --skip-bad to leave such rows out";

impl Problem {
    pub(super) fn message(&self, source: &str, lines_before: u64) -> String {
        let column = self
            .column
            .as_ref()
            .map_or(String::new(), |column| format!(", column {column}"));
        format!(
            "{source}, line {}{column}: {}",
            lines_before + self.line + 1,
            self.cause
        )
    }
}

/// A row's `message`, whose line was counted from a place in `source` that has `lines_before` it.
pub(crate) fn renumbered(message: &str, source: &str, lines_before: u64) -> String {
    let renumber = || {
        let rest = message.strip_prefix(source)?.strip_prefix(", line ")?;
        let (line, rest) = rest.split_at(rest.find([',', ':'])?);
        Some(format!(
            "{source}, line {}{rest}",
            lines_before + line.parse::<u64>().ok()?
        ))
    };
    renumber().unwrap_or_else(|| message.into())
}
