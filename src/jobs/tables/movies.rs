//! Movies. The files that hold their genres too are declared with the genres.

use crate::api::checks::Checks;
use crate::api::{Column, Decimal, table};

table! {
    /// The table.
    Movies("movies") {
        Id: Integer = "id" | "movieid",
        Title: Name = "title",
        Summary: Text = "summary" | "overview",
        ReleaseDate: Date = "release_date",
        Runtime: Decimal = "runtime",
        Cost: Money = "cost" | "budget",
        Revenue: Money = "revenue",
        Popularity: Decimal = "popularity",
    }
    .published_as(&[])
    .among(super::all)
}

pub(super) static CHECKS: Checks<Movies> = Checks {
    ids: &[Id::SPEC],
    unique: &[&[Id::SPEC]],
    oddities: &[
        ("cost of 0 or less", |row| {
            Some(row.get::<Cost>()? <= Decimal::ZERO)
        }),
        ("cost above 0 but below 1000", |row| {
            Some((Decimal(1)..Decimal::whole(1000)).contains(&row.get::<Cost>()?))
        }),
        ("revenue of 0 or less", |row| {
            Some(row.get::<Revenue>()? <= Decimal::ZERO)
        }),
        ("runtime of 0 or less", |row| {
            Some(row.get::<Runtime>()? <= Decimal::ZERO)
        }),
        ("empty summary", |row| {
            Some(row.get::<Summary>()?.trim_ascii().is_empty())
        }),
    ],
};
