//! The subcommands that prepare data and examine answers.

mod answer;
mod compare;
mod convert;
mod output;
mod progress;
mod scale;
mod survey;
mod table_input;
mod text_table;

#[derive(clap::Subcommand)]
pub enum Tool {
    Convert(convert::Convert),
    Scale(scale::Scale),
    Compare(compare::Compare),
}

impl Tool {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Convert(convert) => convert.run(),
            Self::Scale(scale) => scale.run(),
            Self::Compare(compare) => compare.run(),
        }
    }
}
