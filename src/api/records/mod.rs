//! The records between a job's steps, with their types.

mod field;
mod group;
mod macros;
mod numbers;
mod out;
mod packed;
mod shapes;
mod text;

pub use field::{Field, Writes, sum_of_widths};
pub(super) use field::{Written, read_all};
pub use group::Group;
pub use macros::{Members, Record};
pub use numbers::{Number, NumberList, Numbers};
pub use out::Out;
pub use packed::{Encoded, IdColumn, Items, Many, Raw, RawFields, TextList};
pub use shapes::{
    ByVariant, Combinable, Grouped, Laned, Ordered, Records, Unlaned, Variants, WritesVariant,
};
pub use text::Text;
