//! The built-in jobs and their tables. They use [`crate::api`], and nothing that another crate cannot.

#[doc(hidden)]
pub mod any_file;
#[doc(hidden)]
pub mod movies;
#[doc(hidden)]
pub mod reviews;
#[doc(hidden)]
pub mod stocks;
pub mod tables;

use crate::api::Job;

/// In order of number.
pub static JOBS: &[&Job] = &[
    &reviews::top_products::JOB,
    &reviews::helpful_users::JOB,
    &reviews::taste_groups::JOB,
    &reviews::year_words::JOB,
    &reviews::favourites::JOB,
    &reviews::taste_pairs::JOB,
    &reviews::summary_words::JOB,
    &reviews::product_scores::JOB,
    &reviews::product_pairs::JOB,
    &stocks::top_stocks::JOB,
    &stocks::sector_trends::JOB,
    &stocks::trend_twins::JOB,
    &movies::top_profit::JOB,
    &movies::generous_users::JOB,
    &movies::genre_ratings::JOB,
    &movies::summary_length::JOB,
    &movies::genre_critics::JOB,
    &movies::rating_genres::JOB,
    &any_file::word_count::JOB,
    &any_file::group_totals::JOB,
];

/// What `millrace --help` begins with.
#[doc(hidden)]
pub const ABOUT: &str = "Analytics jobs over reviews, stock prices, movie ratings or any table: \
    the same bytes in a pipe, on every core, or on a cluster";
