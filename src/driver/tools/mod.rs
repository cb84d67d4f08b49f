//! The subcommands that prepare data and examine answers.

#[derive(clap::Subcommand)]
pub enum Tool {}

impl Tool {
    pub fn run(self) -> anyhow::Result<()> {
        match self {}
    }
}
