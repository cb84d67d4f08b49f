//! What a job is made of. Begin a job's file with `use millrace::api::*;`.
//!
//! A job maps the rows of its tables to records, and then reduces groups of records, step by step,
//! until one step prints the answer.
//!
//! | To | Use |
//! |---|---|
//! | declare a table | [`table!`], or [`Line`] for raw lines |
//! | say which columns are read | one column, [`row!`], or [`Either`] for two tables |
//! | say what a step takes | [`Grouped`], [`Ordered`] or [`ByVariant`] records, made of [`Field`]s |
//! | map | [`MapTask::each_row`], [`MapTask::totalling`] or [`MapTask::totalling_batches`] |
//! | reduce | [`ReduceTask::each_group`] or [`ReduceTask::totalling`] |
//! | put it together | [`Job::new`] |
//! | let a script stand in for either half | [`Draft::plain`] |
//!
//! ```
//! use millrace::api::*;
//!
//! table! {
//!     Orders("orders") {
//!         City: Key = "city",
//!         Amount: Decimal = "amount",
//!     }
//! }
//!
//! row! {
//!     struct Sale { city: City, amount: Amount }
//! }
//!
//! type ByCity = Grouped<Text, Mean>;
//!
//! static JOB: Job = Job::new("mean-order", "Per city, the mean amount of an order.")
//!     .map(&Map::new(map))
//!     .step(&Step::new("average each city", &["city"], average).merging())
//!     .prints(&[Printed::key("city"), Printed::float("mean")], Order::By("city"));
//!
//! fn map(task: MapTask<Sale, ByCity>) -> Result<Mapper> {
//!     task.each_row(|sale, out| {
//!         out.emit(sale.city, Mean::of(sale.amount))?;
//!         Ok(RowStatus::Used)
//!     })
//! }
//!
//! fn average(task: ReduceTask<ByCity, Answer>) -> Result<Reducer> {
//!     task.each_group(|city, amounts, out| {
//!         let mean = amounts.merged()?.value();
//!         out.print((city, mean.map(Float)))
//!     })
//! }
//!
//! let answer = millrace::testing::check_text(&JOB, "city,amount\nOslo,3\nRome,1.5\nOslo,4\n", &[])?;
//! assert_eq!(answer, "Oslo\t3.5\nRome\t1.5\n");
//! # Result::<()>::Ok(())
//! ```
//!
#![doc = include_str!("misuse.md")]

mod answer;
mod batch;
#[doc(hidden)]
pub(crate) mod erased;
pub(crate) mod expectations;
mod job;
mod map;
pub mod options;
pub(crate) mod picture;
mod records;
mod run_key;
mod side;
mod step;
pub(crate) mod tables;
pub(crate) mod totals;
pub mod words;

pub use crate::layers::exact::{Decimal, Fraction, Growth, Mean, Merge, Overflow, Rounding};
pub use crate::layers::streaming::{
    Counter, Descending, Each, Float, Lane, Lanes, List, Partners, Sorted,
};
#[doc(inline)]
pub use crate::{record, row, table, usage, variants};
pub use answer::{Answer, Order, Printed};
pub(crate) use answer::{Content, Role};
#[doc(no_inline)]
pub use anyhow::{Result, anyhow, bail, ensure};
pub use batch::{Batch, Parts};
#[doc(no_inline)]
pub use bstr::{BStr, ByteSlice};
pub use erased::UnusedRows;
pub use expectations::Join;
pub use job::{Draft, Job};
pub use map::{Map, MapTask, Mapper, RowStatus};
pub use options::{Opt, Options, UsedBy};
pub use picture::{Length, Picture};
pub use records::{
    ByVariant, Encoded, Field, Group, Grouped, IdColumn, Items, Laned, Many, Members, Number,
    NumberList, Numbers, Ordered, Out, Ranked, Raw, RawFields, Text, TextList, WholeOrFloat,
    Writes,
};
pub use run_key::RunKey;
pub use side::{Side, SideRows};
pub use step::{ReduceTask, Reducer, Step};
pub use tables::Either::{self, Left, Right};
pub use tables::{
    Column, Date, IfPresent, Line, ReadAs, Reads, Row, Table, Time, checks, chosen, kinds, layouts,
};
pub use totals::{
    Absorbs, ById, GroupTotal, GroupTotals, IdCounts, IdList, IdMeans, IdSet, Leaders, ListsById,
    RunTotals, SetCounts, Spread, Sums, TEXT_ONLY, Tally, Totals,
};

// Earlier names.
#[doc(hidden)]
pub use {erased::UnusedRows as Fates, map::RowStatus as Fate};

/// What the macros expand to.
#[doc(hidden)]
pub mod expansion {
    pub use super::records::{Record, Variants, WritesVariant, sum_of_widths};
    pub use super::tables::{Member, Reads, TableList, Wanted};
    pub use crate::layers::input::definition::Definition;
    pub use crate::layers::input::{ColumnSpec, Rows, Table};
    pub use crate::layers::stdio::Usage;
    pub use crate::layers::streaming::Fields;
    pub use anyhow::Error;
}
