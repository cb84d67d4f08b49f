//! Jobs over any text and any table.

mod figures;
pub mod group_totals;
mod grouping;
mod keys;
mod period;
pub mod word_count;
