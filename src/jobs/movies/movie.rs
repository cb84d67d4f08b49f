//! A row of the movies table, and which of several with one id counts.

use crate::layers::jobs::prelude::*;
use movies::{COST, POPULARITY, RELEASE_DATE, REVENUE, SUMMARY, TITLE};

/// The greatest counts, so the members are in order of precedence.
#[derive(Default, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Movie {
    pub popularity: Decimal,
    pub title: Option<Vec<u8>>,
    pub summary: Option<Vec<u8>>,
    pub year: Option<i64>,
    pub cost: Option<Decimal>,
    pub revenue: Option<Decimal>,
}

record_fields!(Movie: popularity, title, summary, year, cost, revenue);

/// The fields of a [`Movie`], borrowed from its row. Those that the job does not read are absent.
pub fn fields(row: Row) -> impl Encode {
    let year = row.optional(RELEASE_DATE).map(|day| day.year());
    let popularity = row.optional(POPULARITY).unwrap_or_default();
    (popularity, row.optional(TITLE), row.optional(SUMMARY), year, row.optional(COST), row.optional(REVENUE))
}

impl Merge for Movie {
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        if other > *self {
            *self = other;
        }
        Ok(())
    }
}
