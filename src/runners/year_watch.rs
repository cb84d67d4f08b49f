//! The years that a job wants, beside those that its input has.

use crate::layers::api::Job;
use crate::layers::api::expectations::YearFilter;
use crate::layers::api::options::{Options, Years};
use crate::layers::input::{Cell, Rows, Table, WantedYears};
use crate::layers::streaming::YearsSeen;

/// Follows the years of the rows, until it has seen those that a job's default asks for.
#[derive(Clone, Copy)]
pub struct YearWatch {
    pub filter: YearFilter,
    years: Years,
    /// Years that the user gave need no explaining, so none are followed then.
    is_default: bool,
    pub seen: Option<YearsSeen>,
}

impl YearWatch {
    /// `None` if the job has no option for years.
    pub fn new(job: &Job, options: &Options) -> Option<Self> {
        let filter = job.years?;
        Some(Self {
            filter,
            years: options.get(filter.option).ok()?,
            is_default: matches!(options.given(filter.option), Ok(None)),
            seen: None,
        })
    }

    /// The years outside which the job's map drops the rows of `table`.
    pub fn wanted_in(&self, table: &Table) -> Option<WantedYears> {
        let is_filtered = self.filter.is_in_map && self.filter.table == table;
        is_filtered.then_some(WantedYears {
            column: self.filter.column.index,
            years: self.years.first..=self.years.last,
        })
    }

    /// Whether the job's default years leave nothing of an input with these.
    pub fn default_misses(&self, seen: YearsSeen) -> bool {
        self.is_default && !self.suffices(seen)
    }

    fn suffices(&self, seen: YearsSeen) -> bool {
        let spans_all = seen.first <= self.years.first && self.years.last <= seen.last;
        seen.is_any_included && (spans_all || !self.filter.needs_every_year)
    }

    pub fn look_at(&mut self, rows: &Rows) {
        let has_seen_enough = self.seen.is_some_and(|seen| self.suffices(seen));
        if !self.is_default || has_seen_enough || rows.table != self.filter.table {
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
        if !self.is_default {
            return;
        }
        let seen = YearsSeen {
            first: year,
            last: year,
            is_any_included: self.years.contains(year),
        };
        self.seen = Some(seen.with(self.seen));
    }
}
