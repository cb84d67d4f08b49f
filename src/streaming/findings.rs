//! What tasks find out that can explain an empty or thin answer. Findings add up, in any order.

use crate::layers::input::evidence::Evidence;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Findings {
    pub input: Evidence,
    pub tables_with_rows: BTreeSet<String>,
    /// Only for a job whose years are its default ones.
    pub years: Option<YearsSeen>,
    /// By the table that was joined.
    pub partners: BTreeMap<String, Partners>,
}

/// The ends are the data's only while the job's years are not all there, which is when they are needed.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct YearsSeen {
    pub first: i64,
    pub last: i64,
    pub is_any_included: bool,
}

impl YearsSeen {
    pub fn with(self, other: Option<Self>) -> Self {
        other.map_or(self, |other| Self {
            first: self.first.min(other.first),
            last: self.last.max(other.last),
            is_any_included: self.is_any_included || other.is_any_included,
        })
    }
}

/// How many rows looked for a partner in a join, and how many found none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Partners {
    pub(crate) sought: u64,
    pub(crate) lacking: u64,
}

impl Partners {
    /// So many rows, which all have a partner or all have none.
    #[inline(always)]
    pub fn of(rows: u64, have_one: bool) -> Self {
        Self {
            sought: rows,
            lacking: if have_one { 0 } else { rows },
        }
    }
}

impl std::ops::AddAssign for Partners {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.sought = self.sought.saturating_add(other.sought);
        self.lacking = self.lacking.saturating_add(other.lacking);
    }
}

impl Findings {
    pub fn add_partners(&mut self, table: &str, more: Partners) {
        match self.partners.get_mut(table) {
            Some(partners) => *partners += more,
            None => {
                self.partners.insert(table.into(), more);
            }
        }
    }

    pub fn absorb(&mut self, other: &Self) {
        self.input.absorb(&other.input);
        self.tables_with_rows
            .extend(other.tables_with_rows.iter().cloned());
        self.years = other
            .years
            .map(|years| years.with(self.years))
            .or(self.years);
        for (table, more) in &other.partners {
            self.add_partners(table, *more);
        }
    }
}
