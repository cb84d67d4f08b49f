//! A row of the movies table, and which of several with one id counts.

use crate::api::*;

record! {
    /// The greatest counts, so the members are in order of precedence. Those that a job does not read are absent.
    #[derive(Default, Clone, PartialEq, Eq, PartialOrd, Ord)]
    pub struct Movie {
        pub popularity: Decimal,
        pub title: Option<String>,
        pub summary: Option<String>,
        pub year: Option<i64>,
        pub cost: Option<Decimal>,
        pub revenue: Option<Decimal>,
    }
}

/// A [`Movie`] that borrows from its row.
#[derive(Default)]
pub struct BorrowedMovie<'a> {
    pub popularity: Option<Decimal>,
    pub title: Option<&'a BStr>,
    pub summary: Option<&'a BStr>,
    pub released: Option<Date>,
    pub cost: Option<Decimal>,
    pub revenue: Option<Decimal>,
}

impl BorrowedMovie<'_> {
    pub fn written(self) -> impl Writes<Movie> {
        let Self {
            popularity,
            title,
            summary,
            released,
            cost,
            revenue,
        } = self;
        Members((
            popularity.unwrap_or_default(),
            title,
            summary,
            released.map(Date::year),
            cost,
            revenue,
        ))
    }
}

impl Merge for Movie {
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        if other > *self {
            *self = other;
        }
        Ok(())
    }
}
