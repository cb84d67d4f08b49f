//! Bytes to typed rows: containers, encodings, dialects, headers, numbers and dates.

mod batch;
pub mod cells;
mod chunks;
pub mod clean;
mod counts;
pub mod date_forms;
mod dates;
pub mod digits;
mod encoding;
mod layout;
pub mod numbers;
pub mod parquet;
mod parser;
pub(crate) mod positioned;
mod reading;
pub mod record;
pub mod scanner;
mod settings;
pub mod signature;
pub(crate) mod stretch;
mod table;
pub mod tables;
pub mod text_source;

pub use batch::{Batch, Cell, Row, Rows, Typed};
pub use counts::{Hazards, RowCounts};
pub use dates::{Day, IsoDays, Time, YEARS};
pub use layout::Layout;
pub(crate) use parser::Context;
pub use parser::excerpt;
pub(crate) use reading::renumbered;
pub use reading::{Reading, Sink, Source, Summary, read_all};
pub use settings::{DateOrder, DecimalMark, Delimiter, InputSettings};
pub use table::{Column, ColumnSpec, Kind, Needs, Table, Text};
pub use text_source::TextSource;
