//! Tables, their columns, and the rows that a job reads of them.

pub mod checks;
pub mod chosen;
mod dates;
mod declaration;
pub mod kinds;
mod lines;
mod rows;
#[doc(hidden)]
mod table_list;

pub use dates::{Date, Time};
pub use declaration::{Column, ReadAs, Table};
pub(super) use kinds::sealed::Dated;
pub use lines::Line;
pub use rows::{Either, IfPresent, Member, Reads, Row};
use table_list::Presence;
pub use table_list::{TableList, Wanted};

/// The forms in which others publish a table, for the calls that may follow the columns in [`table!`](crate::table).
pub mod layouts {
    pub use crate::layers::input::Delimiter;
    pub use crate::layers::input::definition::Definition;
    pub use crate::layers::input::published::{Holder, Published, Quirk};
}
