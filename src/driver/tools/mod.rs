//! The subcommands that prepare data and examine answers.

use crate::layers::driver::Driver;

mod answer;
mod chart;
mod compare;
mod convert;
mod output;
mod profile;
mod progress;
mod scale;
mod show;
mod spreadsheet;
mod statistics;
mod table_input;
mod text_table;

#[derive(clap::Subcommand)]
pub enum Tool {
    Profile(profile::Profile),
    Convert(convert::Convert),
    Scale(scale::Scale),
    Compare(compare::Compare),
    Show(show::Show),
    Chart(chart::Chart),
}

impl Tool {
    pub fn run(self, driver: Driver) -> anyhow::Result<()> {
        match self {
            Self::Profile(profile) => profile.run(driver),
            Self::Convert(convert) => convert.run(driver),
            Self::Scale(scale) => scale.run(driver),
            Self::Compare(compare) => compare.run(driver),
            Self::Show(show) => show.run(driver),
            Self::Chart(chart) => chart.run(driver),
        }
    }
}
