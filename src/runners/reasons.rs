//! Why an answer would be empty or thin, from the findings of all its tasks.

use crate::layers::api::Job;
use crate::layers::api::expectations::{Join, YearFilter};
use crate::layers::api::options::{Options, Years};
use crate::layers::input::{Cell, Rows, Table};
use crate::layers::streaming::{Findings, Partners, YearsSeen};
use anyhow::{Result, bail};

/// Fails where an answer would mislead.
pub fn check(job: &Job, findings: &Findings) -> Result<()> {
    findings.input.check()?;
    for Join {
        rows,
        partner,
        keeps_rows,
    } in job.joins
    {
        for (present, absent) in [(partner, rows), (rows, partner)]
            .into_iter()
            .take(if *keeps_rows { 1 } else { 2 })
        {
            if has_rows(findings, present) && !findings.input.tables.contains(absent.name) {
                bail!(
                    "job {} joins {} to {}, but the input has no {2} table. Give its file as well",
                    job.label(),
                    present.name,
                    absent.name
                );
            }
        }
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
        && !watch.suffices(seen)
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

/// Follows the years of the rows, until it has seen those that a job's default asks for.
#[derive(Clone, Copy)]
pub struct YearWatch {
    filter: YearFilter,
    years: Years,
    pub seen: Option<YearsSeen>,
}

impl YearWatch {
    /// `None` if the job has no such option, or the user has given it.
    pub fn new(job: &Job, options: &Options) -> Option<Self> {
        let filter = job
            .years
            .filter(|it| matches!(options.given(it.option), Ok(None)))?;
        Some(Self {
            filter,
            years: options.get(filter.option).ok()?,
            seen: None,
        })
    }

    fn suffices(&self, seen: YearsSeen) -> bool {
        let spans_all = seen.first <= self.years.first && self.years.last <= seen.last;
        seen.is_any_included && (spans_all || !self.filter.needs_every_year)
    }

    pub fn look_at(&mut self, rows: &Rows) {
        if rows.table != self.filter.table || self.seen.is_some_and(|seen| self.suffices(seen)) {
            return;
        }
        for row in rows.iter() {
            let year = match row.cell(&self.filter.column) {
                Cell::Date(day) => day.year(),
                Cell::Time(time) => time.year(),
                _ => continue,
            };
            self.see(year);
        }
    }

    pub fn see(&mut self, year: i64) {
        let seen = YearsSeen {
            first: year,
            last: year,
            is_any_included: self.years.contains(year),
        };
        self.seen = Some(seen.with(self.seen));
    }
}
