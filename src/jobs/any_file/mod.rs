//! Jobs over any text and any table.

pub mod group_totals;
mod grouping;
mod keys;
pub mod word_count;
