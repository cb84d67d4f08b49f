//! Users' ratings of movies.

use crate::api::checks::Checks;
use crate::api::layouts::{Published, Quirk};
use crate::api::{Column, Decimal, ReadAs, kinds, table};

table! {
    /// The table.
    Ratings("ratings") {
        User: Integer = "user_id" | "user",
        Movie: Integer = "movie_id" | "movie",
        Rating: Decimal = "rating",
        /// Any digits are taken for seconds; [`Time`] is checked, and has a year.
        Timestamp: Stamp = "timestamp" | "time" | "date",
    }
    .published_as(LAYOUTS)
    .among(super::all)
}

/// The timestamp as a checked instant.
pub type Time = ReadAs<Timestamp, kinds::Time>;

const LAYOUTS: &[Published] = &[Published {
    name: "MovieLens ratings",
    known_by: &["userId", "movieId"],
    columns: &[],
    quirks: &[Quirk::ZipRepeats {
        of: "u.data",
        endings: &[".base", ".test"],
    }],
}];

pub(super) static CHECKS: Checks<Ratings> = Checks {
    // New raters rate the same movies, so ratings can be scaled alone.
    ids: &[User::SPEC],
    unique: &[&[User::SPEC, Movie::SPEC]],
    oddities: &[
        ("rating outside 0.5 to 5", |row| {
            Some(!(HALF..=Decimal::whole(5)).contains(&row.get::<Rating>()?))
        }),
        ("rating between half stars", |row| {
            Some(row.get::<Rating>()?.0 % HALF.0 != 0)
        }),
        ("timestamp before 1995 or after 2099", |row| {
            Some(super::is_implausible(row.get::<Time>()?.year()))
        }),
    ],
};

const HALF: Decimal = Decimal(Decimal::ONE.0 / 2);
