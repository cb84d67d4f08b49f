//! `millrace::jobs`.

mod built_in;
mod job;
mod mapper;

pub use crate::layers::api::erased::{
    ErasedMapper as Mapper, HeldRows as SideRows, UnusedRows as Fates,
};
pub use crate::layers::api::{Leaders, Order, RowStatus as Fate, words};
pub use built_in::{ALL, movies, reviews, stocks};
pub use job::{Combiner, Job, Side, Stage, Step};
pub use mapper::{Totals, each_row, totalling};

pub mod options {
    pub use crate::builtin::reviews::MIN_SCORE;
    pub use crate::layers::api::options::{
        Flag, JobOption, Opt, Options, ROUNDING, UsedBy, Years, count, decimal, positive, years,
    };
}

pub mod prelude {
    pub use super::options::{self, Opt, Options, UsedBy};
    pub use super::{Fate, Job, Leaders, Mapper, Order, Side, SideRows, Step, each_row, totalling};
    pub use crate::compat::exact::{Decimal, Fraction, Growth, Mean, Merge, Overflow};
    pub use crate::compat::input::tables::{companies, genres, movies, prices, ratings, reviews};
    pub use crate::compat::input::{Column, Needs, Row, Table, Text};
    pub use crate::compat::streaming::{
        ById, Counter, Descending, Each, Encode, Encoded, Fields, Float, Group, List, Out, Reducer,
        Sorted, Sums, Tally, distinct, merging, reducer,
    };
    pub use crate::record_fields;
    pub use anyhow::Result;
}

/// The job among [`ALL`] with this number or name.
pub fn find(name: &str) -> anyhow::Result<&'static Job> {
    let job = ALL
        .into_iter()
        .find(|job| job.name == name || name.parse() == Ok(job.number));
    job.ok_or_else(|| {
        crate::usage!("there is no job {name:?}; millrace list shows their numbers and names")
    })
}
