//! Why an answer would be empty or thin, from the findings of all its tasks.

use super::year_watch::YearWatch;
use crate::layers::api::Job;
use crate::layers::api::expectations::Join;
use crate::layers::api::options::Options;
use crate::layers::input::Table;
use crate::layers::streaming::{Findings, Partners, YearsSeen};
use anyhow::{Result, bail};

/// Fails where an answer would mislead.
pub fn check(job: &Job, findings: &Findings) -> Result<()> {
    findings.input.check()?;
    for join in job.joins {
        require_both(job, findings, join.partner, join.rows)?;
        if !join.keeps_rows {
            require_both(job, findings, join.rows, join.partner)?;
        }
    }
    Ok(())
}

/// Fails if `present` has rows, and the input has not even a header of `other`.
fn require_both(job: &Job, findings: &Findings, present: &Table, other: &Table) -> Result<()> {
    if has_rows(findings, present) && !findings.input.tables.contains(other.name) {
        bail!(
            "job {} joins {} to {}, but the input has no {2} table. Give its file as well",
            job.label(),
            present.name,
            other.name
        );
    }
    Ok(())
}

/// What the user should know about an answer.
pub fn notes(job: &Job, options: &Options, findings: &Findings) -> Vec<String> {
    let mut notes = Vec::new();
    let tables = job.reads.iter().map(|projection| projection.table);
    let absent: Vec<&str> = tables
        .filter(|table| !has_rows(findings, table))
        .map(|table| table.name)
        .collect();
    if !job.joins.is_empty() && (1..job.reads.len()).contains(&absent.len()) {
        notes.push(format!(
            "job {} joins tables, but the input has no {} rows",
            job.label(),
            absent.join(" or ")
        ));
    }
    for Join { rows, partner, .. } in job
        .joins
        .iter()
        .filter(|join| has_rows(findings, join.partner))
    {
        let Partners { sought, lacking } = findings
            .partners
            .get(partner.name)
            .copied()
            .unwrap_or_default();
        if lacking > sought / 2 {
            notes.push(format!(
                "{}% of the {} rows ({lacking} of {sought}) find no partner in {}; check that both tables use the same ids",
                u128::from(lacking) * 100 / u128::from(sought.max(lacking)),
                rows.name,
                partner.name
            ));
        }
    }
    if let Some((watch, seen)) = YearWatch::new(job, options).zip(findings.years)
        && watch.default_misses(seen)
    {
        let flag = watch.filter.option.flag;
        let YearsSeen { first, last, .. } = seen;
        notes.push(format!(
            "the default --{0} {1} left nothing, as the data's years run from {first} to {last}; give others with --{0}",
            flag.name, flag.default
        ));
    }
    notes
}

fn has_rows(findings: &Findings, table: &Table) -> bool {
    findings.tables_with_rows.contains(table.name)
}
