//! The built-in tables, each with the layouts that it is published in. A job of your own can read them too.

pub mod companies;
pub mod genres;
pub mod movies;
pub mod prices;
pub mod ratings;
pub mod reviews;

use crate::api::Table;
use crate::api::checks::TableChecks;
use crate::api::layouts::Definition;

#[doc(hidden)]
pub fn all() -> &'static [&'static Definition] {
    &[
        reviews::Reviews::DEFINITION,
        prices::Prices::DEFINITION,
        companies::Companies::DEFINITION,
        movies::Movies::DEFINITION,
        genres::Genres::DEFINITION,
        ratings::Ratings::DEFINITION,
    ]
}

/// What `profile` and `scale` know of them.
pub static CHECKS: &[&dyn TableChecks] = &[
    &reviews::CHECKS,
    &prices::CHECKS,
    &companies::CHECKS,
    &movies::CHECKS,
    &genres::CHECKS,
    &ratings::CHECKS,
];

/// Amazon and MovieLens began in the mid-1990s.
fn is_implausible(year: i64) -> bool {
    !(1995..2100).contains(&year)
}
