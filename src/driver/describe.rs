//! `millrace list` and `millrace plan`.

use crate::layers::jobs::{self, Job};
use crate::layers::runners::cluster::HivePlan;
use crate::layers::runners::task::help;
use crate::layers::stdio::{stdout, write_output};
use anyhow::Result;

pub fn list() -> Result<()> {
    let line = |job: &&Job| {
        let tables: Vec<&str> = job.reads.iter().map(|needs| needs.table.name).collect();
        format!("{:>2}  {:<16}{:<25}{}\n", job.number, job.name, tables.join(", "), job.about)
    };
    write_output(&mut stdout()?, jobs::ALL.iter().map(line).collect::<String>().as_bytes())
}

/// Show a job's columns, options and steps, or its HiveQL
#[derive(clap::Args)]
pub struct Plan {
    /// Print the steps as a script for this engine
    #[arg(long = "for", value_name = "ENGINE", value_parser = ["hive"])]
    engine: Option<String>,
    #[command(flatten)]
    hive: HivePlan,
}

impl Plan {
    pub fn run(self) -> Result<()> {
        let text = match self.engine {
            Some(_) => self.hive.script()?,
            None => describe(jobs::find(self.hive.job())?),
        };
        write_output(&mut stdout()?, text.as_bytes())
    }
}

fn describe(job: &Job) -> String {
    let mut text =
        help::overview(job) + &help::option_list("Options", job.options) + &steps(job, job.number, "");
    if let Some(side) = &job.side {
        text += &format!("\n--side FILE takes {}.\n", side.about);
    }
    if let Some(survey) = job.survey() {
        let side =
            survey.side.as_ref().map_or(String::new(), |side| format!(" Its --side takes {}.", side.about));
        text += &format!("\nThe survey: {}{side}\n{}", survey.about, steps(survey, job.number, " --survey"));
    }
    text
}

fn steps(job: &Job, number: u32, flag: &str) -> String {
    let describe = |stage: jobs::Stage| {
        let arguments = format!("_job{number}{flag} --step {}", stage.number);
        let partition = match stage.single_reducer {
            true => "none: a single reducer".into(),
            false => format!("{} (-k1,{})", stage.key[..stage.partition].join(", "), stage.partition),
        };
        let combiner = stage.combine.map_or("none".into(), |_| format!("reducer{arguments} --combine"));
        format!(
            "\nStep {}: {}\n  key        {}\n  partition  {partition}\n  mapper     mapper{arguments}\n  \
             combiner   {combiner}\n  reducer    reducer{arguments}\n",
            stage.number,
            stage.about,
            stage.key.join(", "),
        )
    };
    job.stages().into_iter().map(describe).collect()
}
