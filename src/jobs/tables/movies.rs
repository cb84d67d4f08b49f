//! Movies. The files that hold their genres too are declared with the genres.

use crate::layers::exact::Decimal;
use crate::layers::input::{Column, Day, Table, Text};

pub const ID: Column<i64> = Column::integer(0, "id", &["movieid"]);
pub const TITLE: Column<Text> = Column::name(1, "title", &[]);
pub const SUMMARY: Column<Text> = Column::text(2, "summary", &["overview"]);
pub const RELEASE_DATE: Column<Day> = Column::date(3, "release_date", &[]);
pub const RUNTIME: Column<Decimal> = Column::decimal(4, "runtime", &[]);
pub const COST: Column<Decimal> = Column::money(5, "cost", &["budget"]);
pub const REVENUE: Column<Decimal> = Column::money(6, "revenue", &[]);
pub const POPULARITY: Column<Decimal> = Column::decimal(7, "popularity", &[]);

pub static TABLE: Table = Table {
    name: "movies",
    columns: &[
        ID.spec,
        TITLE.spec,
        SUMMARY.spec,
        RELEASE_DATE.spec,
        RUNTIME.spec,
        COST.spec,
        REVENUE.spec,
        POPULARITY.spec,
    ],
};
