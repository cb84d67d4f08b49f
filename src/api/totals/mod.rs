//! What a map or a reduce adds up in.

mod by_id;
mod group_table;
mod group_totals;
mod id_array;
mod id_counts;
mod id_means;
mod id_set;
#[doc(hidden)]
mod inline_text;
mod leaders;
mod lists_by_id;
mod run_totals;
mod set_counts;
mod shared_table;
mod slots;
mod spread;
mod tally;
mod text_arena;
mod text_order;

pub use by_id::ById;
pub use group_table::GroupTotal;
pub use group_totals::GroupTotals;
pub use id_counts::IdCounts;
pub use id_means::IdMeans;
pub use id_set::IdSet;
pub use inline_text::InlineText;
pub(super) use inline_text::ONES;
pub use leaders::Leaders;
pub use lists_by_id::{IdList, ListsById};
pub use run_totals::{Absorbs, RunTotals, Sums};
pub use set_counts::SetCounts;
pub use spread::Spread;
pub use tally::{TEXT_ONLY, Tally};

use crate::layers::streaming::Partners;

/// What [`totalling`](super::MapTask::totalling) adds rows to.
pub trait Totals: Send + 'static {
    /// About how many bytes it holds. Past its share of `--memory` it is emitted and replaced.
    fn memory(&self) -> usize;

    /// Another like it without any totals, to replace it or for another thread.
    fn empty(&self) -> Self;
}

macro_rules! totals {
    ($([$($bounds:tt)*] $type:ty: $memory:expr;)*) => {$(
        impl<$($bounds)*> Totals for $type {
            fn memory(&self) -> usize {
                $memory(self)
            }

            fn empty(&self) -> Self {
                Self::default()
            }
        }
    )*};
}

totals! {
    [] (): |_| 0;
    [] Partners: |_| 0;
    [] IdCounts: Self::memory;
    [] IdMeans: Self::memory;
    [V: Send + 'static] Tally<V>: Self::memory;
    [V: Absorbs<Part> + Default + Copy + Send + 'static, Part: Copy + Send + 'static] RunTotals<V, Part>: Self::memory;
    [V: Default + Send + 'static] ById<V>: Self::memory;
}

/// Both together.
impl<A: Totals, B: Totals> Totals for (A, B) {
    fn memory(&self) -> usize {
        self.0.memory().saturating_add(self.1.memory())
    }

    fn empty(&self) -> Self {
        (self.0.empty(), self.1.empty())
    }
}
