//! Bytes to typed rows: containers, encodings, dialects, headers, numbers and dates.

mod batch;
pub(crate) mod catalog;
pub mod cells;
mod chunks;
pub mod clean;
mod counts;
pub mod date_forms;
mod dates;
pub(crate) mod definition;
mod dialect;
pub mod digits;
mod encoding;
pub(crate) mod evidence;
pub(crate) mod folders;
pub(crate) mod gzip;
pub(crate) mod hints;
mod json;
pub(crate) mod lacking;

mod lists;
pub(crate) mod names;
pub(crate) mod naming;
pub mod numbers;
pub(crate) mod origin;
pub mod parquet;
mod parser;
pub(crate) mod positioned;
pub(crate) mod published;
mod reading;
pub mod record;
pub(crate) mod rules;
pub mod scanner;
pub(crate) mod schema;
mod settings;
pub mod signature;
mod skeleton;
pub(crate) mod stretch;
mod table;
pub mod text_source;
mod values;

pub(crate) use batch::cells_of;
pub use batch::{Batch, Cell, Row, Rows};
pub use counts::{Hazards, RowCounts};
pub use dates::{Day, IsoDays, Time, YEARS};

pub(crate) use parser::Context;
pub use parser::excerpt;
pub(crate) use reading::renumbered;
pub use reading::{Reading, Sink, Source, Summary};
pub use settings::{DateOrder, DecimalMark, Delimiter, InputSettings};
pub use table::{ColumnSpec, Kind, Needs, Table};
pub use text_source::TextSource;
