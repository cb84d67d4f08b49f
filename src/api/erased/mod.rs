//! A job as the runners see it, without the types of its rows and records.

mod held_rows;
mod identity;
mod mapper;
mod plain;
mod plan;

pub use held_rows::HeldRows;
pub use mapper::{ErasedMapper, StartMap, StartSideMap, UnusedRows};
pub use plain::{ErasedMap, ErasedPlain};
pub use plan::{ErasedSide, ErasedStep, Stage, StepCode};
