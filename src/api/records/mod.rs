//! The records between a job's steps, with their types.

mod columns;
mod field;
mod group;
mod lists;
mod macros;
mod numbers;
mod out;
mod ranked;
mod raw;
mod shapes;
mod text;

pub use columns::{IdColumn, WholeOrFloat};
pub use field::{Field, Writes, sum_of_widths};
pub(super) use field::{Written, read_all};
pub use group::Group;
pub use lists::{Items, Many, TextList};
pub use macros::{Members, Record};
pub(super) use numbers::TENTH;
pub use numbers::{Number, NumberList, Numbers};
pub use out::Out;
pub use ranked::Ranked;
pub use raw::{Encoded, Raw, RawFields};
pub use shapes::{
    ByVariant, Combinable, Grouped, Laned, Ordered, Records, Unlaned, Variants, WritesVariant,
};
pub use text::Text;
