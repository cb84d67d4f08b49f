//! `millrace::streaming`.

use crate::layers::exact::Merge;
use anyhow::Result;

pub use crate::layers::api::totals::{ById, InlineText as Short, Sums, Tally};
pub use crate::layers::streaming::{
    Buffer, Counter, Counters, Decode, Descending, Drain, Each, Encode, Encoded, Fields, Float,
    Group, List, Out, Record, Reducer, Sorted, SortedRuns, Sorter, Stream, environment,
    reduce_groups, reducer, wire,
};

impl Group<'_> {
    /// Merges the values of all the records that are left.
    #[doc(hidden)]
    pub fn merged<T: Merge + Default + for<'r> Decode<'r>>(&mut self) -> Result<T> {
        let mut total: T = self.take()?.unwrap_or_default();
        while let Some(value) = self.take()? {
            total.merge(value)?;
        }
        Ok(total)
    }
}

/// A combiner that merges each key's values.
pub fn merging<T: Merge + Default + Encode + for<'r> Decode<'r>>(
    key: Fields,
    group: &mut Group,
    out: &mut Out,
) -> Result<()> {
    out.emit(key, group.merged::<T>()?)
}

/// A combiner that keeps one record of each key.
pub fn distinct(key: Fields, group: &mut Group, out: &mut Out) -> Result<()> {
    merging::<()>(key, group, out)
}

/// Implements [`Encode`] and [`Decode`] for a struct, as its listed members in order.
#[macro_export]
#[doc(hidden)]
macro_rules! record_fields {
    ($type:ty: $($member:ident),+) => {
        impl $crate::streaming::Encode for $type {
            #[inline]
            fn encode(&self, out: &mut Vec<u8>) {
                $($crate::streaming::Encode::encode(&self.$member, out);)+
            }
        }

        impl $crate::streaming::Decode<'_> for $type {
            #[inline]
            fn decode(fields: &mut $crate::streaming::Fields) -> Option<Self> {
                Some(Self { $($member: $crate::streaming::Decode::decode(fields)?),+ })
            }
        }
    };
}

impl<V> Tally<V> {
    /// As `in_order`, with working space of another type.
    #[doc(hidden)]
    pub fn ordered<'r>(
        &self,
        ranks: &'r mut Vec<u128>,
        keep: impl Fn(&V) -> bool,
    ) -> std::iter::Map<std::slice::Iter<'r, u128>, fn(&u128) -> usize> {
        ranks.clear();
        ranks.extend(
            self.in_order(&mut Vec::new(), keep)
                .map(|place| place as u128),
        );
        ranks.iter().map(|&place| place as usize)
    }
}
