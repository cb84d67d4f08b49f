//! What `millrace plan` tells someone who runs a job's steps by hand.

use std::collections::HashMap;
use std::process::Command;
use std::sync::LazyLock;

use super::{MILLRACE, jobs};

pub struct Plan {
    pub is_in_any_order: bool,
    /// The job's own, as in `--top`.
    pub options: Vec<String>,
    pub steps: Vec<PlannedStep>,
    /// Empty if the job has none.
    pub first_pass: Vec<PlannedStep>,
}

pub struct PlannedStep {
    pub number: usize,
    pub key_fields: usize,
    /// How many of the key's fields choose the reducer. `None` if there is a single reducer.
    pub partition_fields: Option<usize>,
    pub has_combiner: bool,
}

pub fn plan(job: u32) -> &'static Plan {
    static PLANS: LazyLock<HashMap<u32, Plan>> =
        LazyLock::new(|| jobs().map(|job| (job, Plan::of(job))).collect());
    &PLANS[&job]
}

impl Plan {
    fn of(job: u32) -> Self {
        let output = Command::new(MILLRACE)
            .args(["plan", &job.to_string()])
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        let text = String::from_utf8(output.stdout).unwrap();
        let (main_pass, first_pass) = text.split_once("\nThe first pass:").unwrap_or((&text, ""));
        let options = text
            .lines()
            .filter(|line| line.starts_with("  --"))
            .filter_map(|line| line.split_whitespace().next());
        Self {
            is_in_any_order: value_of("Order:", main_pass) == "any",
            options: options.map(String::from).collect(),
            steps: steps_in(main_pass),
            first_pass: steps_in(first_pass),
        }
    }
}

fn steps_in(text: &str) -> Vec<PlannedStep> {
    text.split("\nStep ").skip(1).map(step).collect()
}

/// `text` begins with the step's number.
fn step(text: &str) -> PlannedStep {
    let (number, _) = text.split_once(':').unwrap();
    let partition_fields = match value_of("  partition ", text) {
        "none: a single reducer" => None,
        partition => {
            let (_, count) = partition.split_once("(-k1,").unwrap();
            Some(count.trim_end_matches(')').parse().unwrap())
        }
    };
    PlannedStep {
        number: number.parse().unwrap(),
        key_fields: value_of("  key ", text).split(", ").count(),
        partition_fields,
        has_combiner: value_of("  combiner ", text) != "none",
    }
}

/// The rest of the first line that begins with `label`.
fn value_of<'a>(label: &str, text: &'a str) -> &'a str {
    let value = text.lines().find_map(|line| line.strip_prefix(label));
    value
        .unwrap_or_else(|| panic!("no {label:?} in:\n{text}"))
        .trim()
}
