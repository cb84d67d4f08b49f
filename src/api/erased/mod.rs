//! A job as the runners see it.

pub mod mapper;
pub mod plan;
pub mod side_rows;
