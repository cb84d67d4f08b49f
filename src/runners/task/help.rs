//! Help texts, made from a job's declaration.

use super::Role;
use crate::layers::api::options::{Flag, JobOption, UsedBy};
use crate::layers::api::{Job, Order};
use crate::layers::input::{ColumnSpec, lacking};
use crate::layers::runners::settings::{RESOURCE_OPTIONS, input_options};

pub(crate) const PLAIN: &str =
    "write or read tab-separated lines with the fields under Plain, for a script of your own";

/// What the job computes, and its columns in and out.
pub fn overview(job: &Job) -> String {
    let number = job
        .number
        .map_or(String::new(), |number| format!("{number}, "));
    let mut text = format!("Job {number}{}: {}\n\n", job.name, job.about);
    let catalog = job.catalog();
    for projection in job.reads {
        let is_read = |column: &&ColumnSpec| {
            projection
                .columns()
                .any(|(read, _)| read.index == column.index)
        };
        let names: Vec<String> = projection
            .table
            .columns
            .iter()
            .filter(is_read)
            .map(|column| column.name.into())
            .collect();
        let names = if projection.table.columns.is_empty() {
            "as the options choose".into()
        } else {
            lacking::listed(&names)
        };
        text += &format!("Reads:   {} ({names})\n", projection.table.name);
    }
    let mut layouts: Vec<&str> = Vec::new();
    for layout in job
        .reads
        .iter()
        .flat_map(|projection| catalog.feeding(projection.table))
    {
        if !layouts.contains(&layout.name) {
            layouts.push(layout.name);
        }
    }
    if !layouts.is_empty() {
        text += &format!("Layouts: {}\n", layouts.join(", "));
    }
    let order = match job.order {
        Order::By(order) => order,
        Order::Any => "any",
    };
    text += &format!(
        "Prints:  {}\nOrder:   {order}\n",
        job.printed_names().join(", ")
    );
    text + &job
        .plain_fields()
        .map_or(String::new(), |fields| format!("Plain:   {fields}\n"))
}

/// A heading and a line for each option; nothing if there are none.
pub fn option_list(heading: &str, options: &[&dyn JobOption]) -> String {
    let line = |option: &&dyn JobOption| {
        let Flag {
            name,
            value,
            default,
            used_by,
            help,
        } = option.flag();
        let default = if default.is_empty() {
            String::new()
        } else {
            format!(" (default: {default})")
        };
        let side = match used_by {
            UsedBy::Mapper => "mapper",
            UsedBy::Reducer => "reducer",
            UsedBy::Both => "both",
        };
        row(
            &format!("--{name} {value}"),
            side,
            &format!("{help}{default}"),
        )
    };
    if options.is_empty() {
        String::new()
    } else {
        format!(
            "\n{heading}:\n{}",
            options.iter().map(line).collect::<String>()
        )
    }
}

fn row(flag: &str, side: &str, help: &str) -> String {
    format!("  {flag:<30}{side:<9}{help}\n")
}

pub fn text(job: &Job, role: Role) -> String {
    let [program, mapper, reducer] =
        [role, Role::Mapper, Role::Reducer].map(|role| role.binary(job));
    let does = match role {
        Role::Mapper => {
            format!("Reads rows from the files or stdin, and writes records for {reducer}.")
        }
        Role::Reducer => format!("Reads {mapper}'s records, in any order, and prints the answer."),
    };
    let mut steps = row(
        "--step K",
        "both",
        &format!(
            "run only step K of {}, streaming, as a cluster does",
            job.stages().len()
        ),
    );
    steps += &row(
        "--combine",
        "reducer",
        "with --step, be that step's combiner",
    );
    steps += &row(
        "--packs FILE",
        "both",
        "read and write packs of records, as millrace submit, hive and spark ask",
    );
    if job.plain.is_some() {
        steps += &row("--plain", "both", PLAIN);
    }
    if job.first_pass().is_some() {
        steps += &row(
            "--first-pass",
            "both",
            "run the first pass, whose answer is a side file",
        );
    }
    if let Some(side) = &job.side {
        steps += &row("--side FILE", "mapper", side.about);
    }
    let files: Vec<String> = job
        .reads
        .iter()
        .map(|projection| format!("{}.csv", projection.table.name))
        .collect();
    format!(
        "{}\nUsage: {program} [OPTIONS] [FILE...]\n{does}\nBoth binaries accept every option; the middle column says which uses it.\n\
         {}{}{}\nStep options:\n{steps}\n{}{}\nExample:\n  cat {} | {mapper} | sort | {reducer}\n",
        overview(job),
        option_list("Job options", job.options),
        option_list("Input options", &input_options()),
        option_list("Resources", &RESOURCE_OPTIONS),
        row("-h, --help", "both", "show this help"),
        row("-V, --version", "both", "show the version"),
        files.join(" "),
    )
}
