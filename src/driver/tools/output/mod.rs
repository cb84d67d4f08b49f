//! Where `convert` and `scale` write a table, and in what form.

mod footer;
mod parquet;
mod text;

use super::statistics::TableStatistics;
use super::table_input::{TableInput, listed};
use crate::layers::input::{ColumnSpec, Rows};
use crate::layers::runners::whole_file;
use crate::layers::stdio::note;
use crate::usage;
use anyhow::Result;
use std::io::IsTerminal;
use std::path::PathBuf;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Form {
    Csv,
    /// Tabs, with quotes as in CSV
    Tsv,
    /// Tabs, \N, no quotes and no header; read it back with --format hive
    Hive,
    Parquet,
}

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write to OUT, whole or not at all, as its suffix says: .csv, .tsv or .parquet (default: CSV on stdout)
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The form to write, whatever the suffix
    #[arg(long, value_enum, value_name = "FORM")]
    to: Option<Form>,
    /// The columns to write, in order (default: all that the input has)
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    pub select: Vec<String>,
    /// Leave out the header line
    #[arg(long)]
    no_header: bool,
    /// Put ' before text that a spreadsheet would run as a formula, and mark the file as UTF-8
    #[arg(long)]
    spreadsheet: bool,
    /// How to compress Parquet
    #[arg(long, value_enum, value_name = "CODEC", default_value = "snappy")]
    compression: parquet::Codec,
}

pub trait TableWriter: Send {
    fn write(&mut self, rows: Rows) -> Result<()>;

    /// Returns a warning, if the user should have one.
    fn finish(&mut self) -> Result<Option<String>>;
}

impl OutputArgs {
    pub fn form(&self) -> Result<Form> {
        let suffix = self.output.as_ref().and_then(|path| path.extension());
        let suffix = suffix.map(|suffix| suffix.to_string_lossy().to_lowercase());
        let form = match (self.to, suffix.as_deref()) {
            (Some(form), _) => form,
            (None, None | Some("csv")) => Form::Csv,
            (None, Some("tsv")) => Form::Tsv,
            (None, Some("parquet")) => Form::Parquet,
            (None, Some(other)) => {
                return Err(usage!(
                    "cannot write .{other}; end the name in .csv, .tsv or .parquet, or give --to"
                ));
            }
        };
        match form {
            Form::Parquet if self.is_on_screen() => {
                Err(usage!("Parquet is not text; name a file with -o"))
            }
            Form::Parquet | Form::Hive if self.spreadsheet => {
                Err(usage!("--spreadsheet is for CSV and TSV"))
            }
            _ => Ok(form),
        }
    }

    fn is_on_screen(&self) -> bool {
        self.output.as_ref().is_none_or(|path| path == "-") && std::io::stdout().is_terminal()
    }

    /// Lets `fill` write the table, in `passes` readings of the input.
    pub fn write(
        &self,
        input: &TableInput,
        statistics: &TableStatistics,
        passes: u64,
        fill: impl FnOnce(&mut dyn TableWriter) -> Result<()>,
    ) -> Result<()> {
        let form = self.form()?;
        let columns: Vec<ColumnSpec> = statistics.columns.iter().map(|it| *it.spec).collect();
        if !self.is_on_screen() {
            input
                .progress
                .begin("Writing", Some(input.opened.bytes.saturating_mul(passes)));
        }
        let warning = whole_file::write_to(self.output.as_deref(), |file| {
            let mut writer: Box<dyn TableWriter> = match form {
                Form::Parquet => Box::new(parquet::Writer::new(
                    file,
                    input,
                    statistics,
                    self.compression,
                )?),
                _ => Box::new(text::Writer::new(
                    file,
                    &columns,
                    form,
                    !self.no_header,
                    self.spreadsheet,
                )),
            };
            fill(&mut *writer)?;
            writer.finish()
        })?;
        input.progress.clear();
        if let Some(warning) = warning {
            note(format_args!("millrace: {warning}"));
        }
        let names = listed(&columns);
        if form != Form::Parquet && names != listed(input.table.columns) {
            note(format_args!(
                "millrace: a mapper that does not see the header needs --columns {names}"
            ));
        }
        Ok(())
    }
}
