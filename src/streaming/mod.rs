//! The protocol: records, groups, steps, the sorter, counters and the task environment.

mod buffer;
mod by_id;
mod counters;
pub mod environment;
mod fields;
mod findings;
mod group;
mod id_counts;
mod lanes;
mod merge;
mod out;
mod print;
mod run;
mod short;
mod sortable;
mod sorter;
mod spill;
mod sums;
mod tally;
pub mod wire;

pub use buffer::{Buffer, Record};
pub use by_id::ById;
pub use counters::{Counter, Counters};
pub use fields::{Decode, Each, Encode, Encoded, Fields};
pub(crate) use findings::{Findings, Partners, YearsSeen};
pub use group::{Group, Reducer, Stream, distinct, merging, reduce_groups, reducer};
pub(crate) use id_counts::IdCounts;
pub use lanes::{Lane, Lanes, split_lane};
pub use out::{Drain, Out};
pub use print::{Float, List};
pub use short::Short;
pub use sortable::{Descending, Sorted};
pub use sorter::{SortedRuns, Sorter};
pub use sums::Sums;
pub use tally::Tally;
