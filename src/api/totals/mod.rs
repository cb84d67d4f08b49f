//! What a map or a reduce adds up in.

pub mod by_id;
pub mod id_counts;
pub mod leaders;
pub mod short;
pub mod sums;
pub mod tally;
