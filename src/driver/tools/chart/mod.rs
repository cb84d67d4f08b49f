//! `millrace chart`.

mod axis;
mod bars;
mod canvas;
mod cdf;
mod graph;
mod lines;
mod pictures;

use super::answer::Answer;
use super::progress::Progress;
use crate::layers::api::Job;
use crate::layers::driver::Driver;
use crate::layers::driver::option_args::AnswerArgs;
use crate::layers::input::excerpt;
use crate::layers::input::parquet::Meter;
use crate::layers::runners::Settings;
use crate::layers::runners::settings::size;
use crate::layers::runners::whole_file;
use crate::layers::stdio::write_output;
use crate::usage;
use anyhow::{Context, Result, ensure};
use pictures::{Picture, Shape};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// Draw a job's answer as SVG
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  millrace run 4 Reviews.csv -o words.tsv\n  millrace chart 4 words.tsv -o words.svg"
)]
pub struct Chart {
    /// The job's number or name
    job: String,
    /// Answers to draw together: files, folders of parts, or - for stdin
    #[arg(required = true, value_name = "RESULT")]
    results: Vec<PathBuf>,
    /// Write the SVG to FILE (default: stdout)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The title, in place of the job's own
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// A result's name in the legend; give one for each (default: its file's name)
    #[arg(long, value_name = "TEXT")]
    label: Vec<String>,
    /// The most bars in a panel, or lines for a result [default: 25 bars, or as many lines as suit the job]
    #[arg(long, value_name = "N")]
    top: Option<NonZeroUsize>,
    /// The numeric column to draw, where a job has several
    #[arg(long, value_name = "COLUMN")]
    value: Option<String>,
    /// Draw only this panel or line, such as a year, a product or a sector; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    #[command(flatten)]
    graph: graph::GraphArgs,
    /// Memory for sorting, and for a graph
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = size)]
    memory: usize,
    #[command(flatten)]
    options: AnswerArgs,
}

/// One of the answers to draw.
struct LabelledAnswer {
    label: String,
    answer: Answer,
    meter: Meter,
}

impl LabelledAnswer {
    fn read(&self, take: &mut dyn FnMut(&[&[u8]]) -> Result<()>) -> Result<()> {
        let mut is_empty = true;
        self.answer.read(&self.meter, &mut |fields| {
            is_empty = false;
            take(fields)
        })?;
        ensure!(
            !is_empty,
            "{} has no rows, so there is nothing to draw",
            self.label
        );
        Ok(())
    }
}

/// `None` for a value that does not exist.
fn number(field: &[u8]) -> Result<Option<f64>> {
    let number = str::from_utf8(field)
        .ok()
        .and_then(|text| text.parse().ok());
    let number = number.filter(|number: &f64| number.abs() < 1e100);
    (field != b"\\N")
        .then(|| number.with_context(|| format!("{} is not a number", excerpt(field))))
        .transpose()
}

impl Chart {
    pub fn run(self, driver: Driver) -> Result<()> {
        let (job, _) = Settings::with_job(driver.job(&self.job)?, self.options.0.clone())?;
        let picture = pictures::of(job, self.value.as_deref())?;
        self.check(job, &picture)?;
        let progress = Progress::new("Reading");
        let open = |(number, path): (usize, &PathBuf)| {
            let label = self
                .label
                .get(number)
                .cloned()
                .unwrap_or_else(|| self.short_name(path));
            Ok(LabelledAnswer {
                label,
                answer: Answer::open(job, path)?,
                meter: progress.meter(),
            })
        };
        let results = self
            .results
            .iter()
            .enumerate()
            .map(open)
            .collect::<Result<Vec<_>>>()?;
        progress.begin(
            "Drawing",
            Some(results.iter().map(|result| result.answer.bytes()).sum()),
        );
        let title = self.title.as_deref().unwrap_or(&picture.title);
        let mut statistics = String::new();
        let svg = match &picture.shape {
            Shape::Bars(shape) => bars::draw(&self, shape, title, &results)?,
            Shape::Lines(shape) => lines::draw(&self, shape, title, &results)?,
            Shape::Cdf(shape) => cdf::draw(shape, title, &results)?,
            Shape::Graph => self
                .graph
                .draw(title, &results[0], self.memory, &mut statistics)?,
        };
        drop(progress);
        whole_file::write_to(self.output.as_deref(), |file| {
            write_output(file, svg.as_bytes())
        })?;
        let svg_is_in_a_file = self
            .output
            .as_ref()
            .is_some_and(|path| path != "-" && !path.starts_with("/dev"));
        if svg_is_in_a_file {
            write_output(&mut crate::layers::stdio::stdout()?, statistics.as_bytes())
        } else {
            write_output(&mut std::io::stderr(), statistics.as_bytes())
        }
    }

    fn check(&self, job: &Job, picture: &Picture) -> Result<()> {
        let suffix = self.output.as_ref().and_then(|path| path.extension());
        let (takes_top, takes_only) = match &picture.shape {
            Shape::Bars(bars) => (true, bars.panel.is_some()),
            Shape::Lines(lines) => (lines.series.is_some(), lines.series.is_some()),
            Shape::Cdf(_) | Shape::Graph => (false, false),
        };
        let is_graph = matches!(picture.shape, Shape::Graph);
        let unused = [
            (self.top.is_some() && !takes_top, "--top"),
            (!self.only.is_empty() && !takes_only, "--only"),
            (
                self.graph.is_given() && !is_graph,
                "--core, --nodes or --graphml",
            ),
            (self.results.len() > 1 && is_graph, "a second result"),
        ];
        if let Some((_, option)) = unused.iter().find(|(is_unused, _)| *is_unused) {
            Err(usage!(
                "the chart of job {} has no use for {option}",
                job.label()
            ))
        } else if suffix.is_some_and(|suffix| !suffix.eq_ignore_ascii_case("svg")) {
            Err(usage!("charts are SVG; end the name in .svg"))
        } else if !self.label.is_empty() && self.label.len() != self.results.len() {
            Err(usage!("give one --label for each result"))
        } else {
            Ok(())
        }
    }

    /// The shortest ending of `path` that no other result has.
    fn short_name(&self, path: &Path) -> String {
        let mut endings = (0..path.iter().count())
            .rev()
            .map(|skipped| PathBuf::from_iter(path.iter().skip(skipped)));
        let own = endings.find(|ending| {
            self.results
                .iter()
                .all(|other| other == path || !other.ends_with(ending))
        });
        own.as_deref().unwrap_or(path).display().to_string()
    }

    /// Whether `--only` lets a panel or a line through.
    fn shows(&self, name: &[u8]) -> bool {
        self.only.is_empty() || self.only.iter().any(|only| only.as_bytes() == name)
    }

    /// Fails if some `--only` is not among `names`.
    fn check_only<'a>(&self, names: impl Iterator<Item = &'a [u8]> + Clone) -> Result<()> {
        let absent = self
            .only
            .iter()
            .find(|only| names.clone().all(|name| name != only.as_bytes()));
        absent.map_or(Ok(()), |only| {
            Err(anyhow::anyhow!("no result has rows for --only {only}"))
        })
    }
}
