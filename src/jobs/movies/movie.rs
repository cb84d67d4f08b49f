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

impl<'a> BorrowedMovie<'a> {
    /// With no more than it takes to name it.
    pub fn titled(title: Option<&'a BStr>, popularity: Option<Decimal>) -> Self {
        Self {
            popularity,
            title,
            ..Self::default()
        }
    }

    pub fn written(self) -> impl Writes<Movie> {
        Members((
            self.popularity.unwrap_or_default(),
            self.title,
            self.summary,
            self.released.map(Date::year),
            self.cost,
            self.revenue,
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
