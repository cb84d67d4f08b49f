//! `millrace show`: an answer in a form for people, or for their other programs.

mod csv;
mod grouped;
mod harmless;
mod jsonl;
mod markdown;
mod table;
mod value;

use super::answer::Answer;
use super::progress::Progress;
use crate::layers::api::Job;
use crate::layers::driver::Driver;
use crate::layers::driver::option_args::AnswerArgs;
use crate::layers::input::parquet::Meter;
use crate::layers::runners::settings::size;
use crate::layers::runners::{Settings, whole_file};
use crate::layers::stdio::{OutputFailed, write_output};
use crate::usage;
use anyhow::{Context, Result};
use std::io::{BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use value::{Column, Value};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Form {
    /// Aligned columns under their names
    Table,
    /// A line for each leading key, with its items as a list
    Grouped,
    /// CSV with a header, safe to open in a spreadsheet
    Csv,
    /// A JSON object for each row
    Jsonl,
    /// A Markdown table
    Markdown,
}

/// Show a job's answer as a table, in groups, or as CSV, JSON Lines or Markdown
#[derive(clap::Args)]
#[command(after_help = "Example:\n  millrace run 4 Reviews.csv | millrace show 4 --as grouped")]
pub struct Show {
    /// The job's number or name
    job: String,
    /// The answer: a file, a folder of parts, or - for stdin (default: stdin)
    result: Option<PathBuf>,
    /// The form to write
    #[arg(long = "as", value_enum, value_name = "FORM", default_value = "table")]
    form: Form,
    /// How many rows or groups to show, or all [default: 20 in a table, otherwise all]
    #[arg(long, value_name = "N", value_parser = row_limit, allow_negative_numbers = true)]
    rows: Option<u64>,
    /// Write to FILE, whole or not at all (default: stdout)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Memory for groups and for a long table; the rest spills to TMPDIR
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = size)]
    memory: usize,
    #[command(flatten)]
    options: AnswerArgs,
}

const ALL_ROWS: u64 = u64::MAX;
const TABLE_ROWS: u64 = 20;

fn row_limit(text: &str) -> Result<u64, &'static str> {
    match text {
        "all" => Ok(ALL_ROWS),
        number => number
            .parse()
            .map_err(|_| "expected a whole number, or all"),
    }
}

impl Show {
    pub fn run(self, driver: Driver) -> Result<()> {
        let (job, _) = Settings::with_job(driver.job(&self.job)?, self.options.0.clone())?;
        let answer = self.open(job)?;
        let progress = Progress::new("Reading");
        // The bar would be drawn over lines on the screen, or over that of the run which feeds stdin.
        let is_on_screen =
            self.output.as_ref().is_none_or(|path| path == "-") && std::io::stdout().is_terminal();
        match answer.bytes() {
            bytes if bytes > 0 && !is_on_screen => progress.begin("Reading", Some(bytes)),
            _ => progress.clear(),
        }
        let usual_rows = if self.form == Form::Table {
            TABLE_ROWS
        } else {
            ALL_ROWS
        };
        let source = AnswerSource {
            answer,
            meter: progress.meter(),
            columns: Column::all_of(job),
            most_rows: self.rows.unwrap_or(usual_rows),
        };
        whole_file::write_to(self.output.as_deref(), |file| {
            let output = &mut BufWriter::with_capacity(1 << 16, file);
            match self.form {
                Form::Table => table::write(&source, self.memory, output)?,
                Form::Grouped => grouped::write(&source, self.memory, output)?,
                Form::Csv => source.stream(&csv::header(&source.columns), csv::push_row, output)?,
                Form::Jsonl => source.stream("", jsonl::push_row, output)?,
                Form::Markdown => {
                    source.stream(
                        &markdown::header(&source.columns),
                        markdown::push_row,
                        output,
                    )?;
                }
            }
            output.flush().context(OutputFailed)
        })
    }

    fn open(&self, job: &'static Job) -> Result<Answer> {
        match &self.result {
            Some(path) => Answer::open(job, path),
            None if std::io::stdin().is_terminal() => Err(usage!(
                "name the file or folder that holds the answer, or pipe it in"
            )),
            None => Answer::open(job, "-".as_ref()),
        }
    }
}

/// The answer to show.
struct AnswerSource {
    answer: Answer,
    meter: Meter,
    columns: Vec<Column>,
    most_rows: u64,
}

/// Appends a row to a line, without the line's end.
type PushRow = fn(&[Column], &[Value], &mut String);

impl AnswerSource {
    /// Hands `take` every row, with its number from 0, and returns how many there are.
    fn read(&self, mut take: impl FnMut(u64, &[Value]) -> Result<()>) -> Result<u64> {
        let mut rows = 0;
        self.answer.read(&self.meter, &mut |fields| {
            let values = self
                .columns
                .iter()
                .zip(fields)
                .map(|(column, field)| column.read(field));
            take(rows, &values.collect::<Result<Vec<_>>>()?)?;
            rows += 1;
            Ok(())
        })?;
        Ok(rows)
    }

    /// Writes a form in which a line depends only on its own row.
    fn stream(&self, header: &str, push_row: PushRow, output: &mut dyn Write) -> Result<()> {
        write_output(output, header.as_bytes())?;
        let mut line = String::new();
        self.read(|number, row| {
            if number >= self.most_rows {
                return Ok(());
            }
            line.clear();
            push_row(&self.columns, row, &mut line);
            line.push('\n');
            write_output(output, line.as_bytes())
        })?;
        Ok(())
    }
}
