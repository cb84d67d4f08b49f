//! `millrace list` and `millrace plan`.

use super::Driver;
use super::cluster::{HiveTableArgs, RequestArgs};
use crate::layers::api::Job;
use crate::layers::api::erased::Stage;
use crate::layers::runners::cluster;
use crate::layers::runners::task::{Role, help};
use crate::layers::stdio::{stdout, write_output};
use anyhow::Result;

pub fn list(driver: Driver) -> Result<()> {
    let line = |job: &&Job| {
        let number = job
            .number
            .map_or(String::new(), |number| format!("{number:>2}  "));
        let tables = Vec::from_iter(job.tables()).join(", ");
        format!("{number}{:<15} {tables:<24} {}\n", job.name, job.about)
    };
    write_output(
        &mut stdout()?,
        driver.jobs.iter().map(line).collect::<String>().as_bytes(),
    )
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

#[derive(Debug, clap::Args)]
#[command(mut_arg("input", |input| input.help("For HiveQL: local files, or paths on the cluster [default: ${hivevar:input}]")))]
pub struct HivePlan {
    #[command(flatten)]
    tables: HiveTableArgs,
    /// For HiveQL: reducers for each step that can have several
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u32).range(1..))]
    reducers: u32,
    #[command(flatten)]
    pub(crate) request: RequestArgs,
}

impl HivePlan {
    pub fn script(&self, driver: Driver) -> Result<String> {
        cluster::hive_script(
            self.request.resolve(driver)?,
            &self.tables.given,
            self.reducers,
        )
    }
}

impl Plan {
    pub fn run(self, driver: Driver) -> Result<()> {
        let request = &self.hive.request;
        let text = match self.engine {
            Some(_) => self.hive.script(driver)?,
            None if request.options.0.0.is_empty() => describe(driver.job(&request.job)?),
            None => describe(request.resolve(driver)?.job),
        };
        write_output(&mut stdout()?, text.as_bytes())
    }
}

fn describe(job: &Job) -> String {
    let mut text =
        help::overview(job) + &help::option_list("Options", job.options) + &steps(job, job, "");
    if let Some(side) = &job.side {
        text += &format!("\n--side FILE takes {}.\n", side.about);
    }
    if let Some(first_pass) = job.first_pass() {
        let side = first_pass.side.map_or(String::new(), |side| {
            format!(" Its --side takes {}.", side.about)
        });
        text += &format!(
            "\nThe first pass: {}{side}\n{}",
            first_pass.about,
            steps(first_pass, job, " --first-pass")
        );
    }
    text
}

/// The steps of `pass`, which the binaries of `job` run when they get `flag`.
fn steps(pass: &Job, job: &Job, flag: &str) -> String {
    let describe = |stage: Stage| {
        let [mapper, reducer] = [Role::Mapper, Role::Reducer]
            .map(|role| format!("{}{flag} --step {}", role.binary(job), stage.number));
        let partition = match stage.single_reducer {
            true => "none: a single reducer".into(),
            false => format!(
                "{} (-k1,{})",
                stage.key[..stage.partition].join(", "),
                stage.partition
            ),
        };
        let combiner = if stage.combines {
            format!("{reducer} --combine")
        } else {
            "none".into()
        };
        format!(
            "\nStep {}: {}\n  key        {}\n  partition  {partition}\n  mapper     {mapper}\n  \
             combiner   {combiner}\n  reducer    {reducer}\n",
            stage.number,
            stage.about,
            stage.key.join(", "),
        )
    };
    pass.stages().into_iter().map(describe).collect()
}
