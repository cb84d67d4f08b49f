//! The 18 jobs, and what a job is made of.

pub mod movies;
pub mod reviews;
pub mod stocks;
pub mod tables;

pub(crate) use crate::layers::api::{expectations, words::html};
pub use crate::layers::api::{options, words};

pub use crate::layers::api::erased::mapper::{Fate, Fates, Mapper, Totals, each_row, totalling};
pub use crate::layers::api::erased::plan::Stage;
pub use crate::layers::api::erased::side_rows::SideRows;
pub use crate::layers::api::job::{Combiner, Job, Order, Side, Step};
pub use crate::layers::api::totals::leaders::Leaders;

/// Everything that a job's file needs.
pub mod prelude {
    pub(crate) use super::expectations::{Expectations, Join, YearFilter};
    pub use super::options::{self, Opt, Options, UsedBy};
    pub use super::{Fate, Job, Leaders, Mapper, Order, Side, SideRows, Step, each_row, totalling};
    pub use crate::layers::exact::{Decimal, Fraction, Growth, Mean, Merge, Overflow};
    pub use crate::layers::input::tables::{companies, genres, movies, prices, ratings, reviews};
    pub use crate::layers::input::{Column, Needs, Row, Table, Text};
    pub(crate) use crate::layers::streaming::Partners;
    pub use crate::layers::streaming::{
        ById, Counter, Descending, Each, Encode, Encoded, Fields, Float, Group, Lane, List, Out, Reducer,
        Sorted, Sums, Tally, distinct, merging, reducer,
    };
    pub use crate::record_fields;
    pub use anyhow::Result;
}

use crate::layers::input::{Needs, Table};

/// In order of number.
pub static ALL: [&Job; 18] = [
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
];

/// The jobs that read a table, each with what it needs of it.
pub(crate) fn uses_of(table: &Table) -> impl Iterator<Item = (&'static Job, &'static Needs)> {
    let uses = ALL.into_iter().flat_map(|job| job.reads.iter().map(move |needs| (job, needs)));
    uses.filter(move |(_, needs)| needs.table == table)
}

/// The job with this number or name.
pub fn find(name: &str) -> anyhow::Result<&'static Job> {
    let job = ALL.into_iter().find(|job| job.name == name || name.parse() == Ok(job.number));
    job.ok_or_else(|| crate::usage!("there is no job {name:?}; millrace list shows their numbers and names"))
}
