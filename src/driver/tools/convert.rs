//! `millrace convert`.

use super::output::OutputArgs;
use super::statistics::TableStatistics;
use super::table_input::TableArgs;
use crate::layers::driver::Driver;
use crate::layers::input::Rows;
use anyhow::Result;

/// Rewrite a table as Parquet, or as clean CSV or TSV that is safe to split
#[derive(clap::Args)]
#[command(after_help = "Example:\n  millrace convert reviews Reviews.csv -o reviews.parquet")]
pub struct Convert {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl Convert {
    pub fn run(self, driver: Driver) -> Result<()> {
        self.output.form()?;
        let input = self.table.open(driver, &self.output.select, false)?;
        self.output
            .write(&input, &TableStatistics::of(&input)?, 1, |writer| {
                input.read(&mut [|rows: Rows| writer.write(rows)]).map(drop)
            })
    }
}
