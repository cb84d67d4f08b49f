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

/// Finds the row that counts for an id. Most ids have one, so it stays as text until it is asked for.
#[derive(Default)]
pub struct CountingRow {
    best: Encoded<Movie>,
    has_row: bool,
}

/// What jobs use of the row that counts.
pub struct MovieFacts<'a> {
    pub title: Option<&'a BStr>,
    pub summary: Option<&'a BStr>,
    pub year: Option<i64>,
    pub cost: Option<Decimal>,
    pub revenue: Option<Decimal>,
}

/// The members of a [`Movie`], without a copy of its texts or the work of reading its popularity.
type LightMovie = (
    Text,
    Option<Text>,
    Option<Text>,
    Option<i64>,
    Option<Decimal>,
    Option<Decimal>,
);

impl CountingRow {
    /// Turns to another id.
    pub fn clear(&mut self) {
        self.has_row = false;
    }

    pub fn has_row(&self) -> bool {
        self.has_row
    }

    #[inline]
    pub fn offer(&mut self, row: RawFields<Movie>) -> Result<()> {
        if !self.has_row || row.read()? > self.best.raw().read()? {
            self.best.set(row);
        }
        self.has_row = true;
        Ok(())
    }

    #[inline]
    pub fn facts(&self) -> Result<Option<MovieFacts<'_>>> {
        if !self.has_row {
            return Ok(None);
        }
        let (_, title, summary, year, cost, revenue) = self.best.raw().read_as::<LightMovie>()?;
        Ok(Some(MovieFacts {
            title,
            summary,
            year,
            cost,
            revenue,
        }))
    }
}
