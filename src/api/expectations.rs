//! What a job expects of its input as a whole, so that no answer is empty or thin without a reason.

use super::options::{Opt, Years};
use crate::layers::input::{ColumnSpec, Table};
use crate::layers::jobs::Job;
use crate::layers::jobs::movies::{genre_critics, genre_ratings, rating_genres, summary_length, top_profit};
use crate::layers::jobs::reviews::product_scores;
use crate::layers::jobs::stocks::{sector_trends, top_stocks, trend_twins};

pub(crate) struct Expectations {
    pub joins: &'static [Join],
    pub years: Option<YearFilter>,
}

/// Each of the `rows` looks for a `partner`. The job counts how many find one, with `Out::count_partners`.
pub(crate) struct Join {
    pub rows: &'static Table,
    pub partner: &'static Table,
    /// Whether a row without a partner is in the answer all the same.
    pub keeps_rows: bool,
}

impl Join {
    pub const fn inner(rows: &'static Table, partner: &'static Table) -> Self {
        Self { rows, partner, keeps_rows: false }
    }

    pub const fn left(rows: &'static Table, partner: &'static Table) -> Self {
        Self { rows, partner, keeps_rows: true }
    }
}

/// An option that keeps rows by the year of a column.
#[derive(Clone, Copy)]
pub(crate) struct YearFilter {
    pub option: &'static Opt<Years>,
    pub table: &'static Table,
    pub column: ColumnSpec,
    pub needs_every_year: bool,
}

impl YearFilter {
    pub const fn on(table: &'static Table, column: ColumnSpec, option: &'static Opt<Years>) -> Self {
        Self { option, table, column, needs_every_year: false }
    }
}

/// By the jobs' names, as a task binary that pointed at every job would have to link them all.
static BY_JOB: [(&str, &Expectations); 9] = [
    ("product-scores", &product_scores::EXPECTS),
    ("top-stocks", &top_stocks::EXPECTS),
    ("sector-trends", &sector_trends::EXPECTS),
    ("trend-twins", &trend_twins::EXPECTS),
    ("top-profit", &top_profit::EXPECTS),
    ("genre-ratings", &genre_ratings::EXPECTS),
    ("summary-length", &summary_length::EXPECTS),
    ("genre-critics", &genre_critics::EXPECTS),
    ("rating-genres", &rating_genres::EXPECTS),
];

impl Job {
    /// Whether the job fails if it has other tables but not this one.
    pub(crate) fn cannot_do_without(&self, table: &Table) -> bool {
        self.expectations()
            .joins
            .iter()
            .any(|join| join.rows == table || join.partner == table && !join.keeps_rows)
    }

    pub(crate) fn expectations(&self) -> &'static Expectations {
        static NONE: Expectations = Expectations { joins: &[], years: None };
        let reads = |table: &Table| self.reads.iter().any(|needs| needs.table == table);
        // Another crate's job may have the name of one of ours.
        let is_own = |(name, expects): &&(&str, &Expectations)| {
            *name == self.name
                && expects.joins.iter().all(|join| reads(join.rows) && reads(join.partner))
                && expects.years.is_none_or(|filter| reads(filter.table))
        };
        BY_JOB.iter().find(is_own).map_or(&NONE, |(_, expects)| expects)
    }
}
