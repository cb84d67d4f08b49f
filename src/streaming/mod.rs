//! The protocol: records, groups, steps, the sorter, counters and the task environment.

pub(crate) mod buffer;
mod counters;
pub mod environment;
mod fields;
mod findings;
mod group;
mod lanes;
mod merge;
mod out;
mod print;
mod run;
pub(crate) mod shared_texts;
mod sortable;
mod sorter;
mod spill;
pub mod wire;

pub use buffer::{Buffer, Record};
pub use counters::{Counter, Counters};
pub use fields::{Decode, Each, Encode, Encoded, Fields};
pub use findings::Partners;
pub(crate) use findings::{Findings, YearsSeen};
pub use group::{Group, Reducer, Stream, reduce_groups, reducer};
pub use lanes::{Lane, Lanes, split_lane};
pub use out::{Drain, Out, Sharer};
pub use print::{Float, List};
pub use sortable::{Descending, Sorted};
pub use sorter::{SortedRuns, Sorter};
