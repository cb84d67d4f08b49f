//! Means of scores by integer id, in an array small enough to stay in the processor's cache.

use super::by_id::ById;
use super::id_array::IdArray;
use crate::layers::api::records::TENTH;
use crate::layers::exact::{Decimal, Mean, Merge, Overflow};

/// The mean of each id's values. It is faster than a [`ById`] of means where ids come in no order,
/// and values are small numbers of tenths, as scores are.
#[derive(Default)]
pub struct IdMeans {
    dense: IdArray<SmallMean>,
    /// Of runs whose ids ascend, as in a sorted file. They need no look-up.
    ascending: Vec<(i64, Mean)>,
    /// Of other ids, and what the array cannot hold.
    rest: ById<Mean>,
}

/// A count in the low half. The high half has the tenths plus that count, so that it is the first to overflow.
#[derive(Default, Clone, Copy)]
struct SmallMean(u32);

impl SmallMean {
    const HALF: u32 = 16;

    #[inline(always)]
    fn with(self, value: Decimal) -> Option<Self> {
        let tenths = u8::try_from(value.tenths()?).ok()?;
        let more = (u32::from(tenths) + 1) << Self::HALF | 1;
        self.0.checked_add(more).map(Self)
    }

    fn count(self) -> u32 {
        self.0 % (1 << Self::HALF)
    }

    fn widened(self) -> Mean {
        let tenths = (self.0 >> Self::HALF) - self.count();
        Mean {
            sum: Decimal(i128::from(tenths) * TENTH),
            count: self.count().into(),
        }
    }
}

impl IdMeans {
    /// Takes in one value of `id`.
    #[inline(always)]
    pub fn add(&mut self, id: i64, value: Decimal) -> Result<(), Overflow> {
        if let Some(mean) = self.dense.get_mut(id)
            && let Some(next) = mean.with(value)
        {
            *mean = next;
            return Ok(());
        }
        self.add_to_rest(id, value)
    }

    /// Takes in several.
    #[inline(always)]
    pub fn add_all(
        &mut self,
        id: i64,
        mut values: impl ExactSizeIterator<Item = Decimal>,
    ) -> Result<(), Overflow> {
        let count = values.len() as u64;
        let mut sum = values.next().unwrap_or_default();
        if count == 1 {
            return self.add(id, sum);
        }
        for value in values {
            sum.merge(value)?;
        }
        self.add_mean(id, Mean { sum, count })
    }

    #[inline(never)]
    fn add_mean(&mut self, id: i64, more: Mean) -> Result<(), Overflow> {
        match self.ascending.last() {
            _ if more.count == 0 => {}
            Some(&(latest, _)) if id <= latest => self.rest.entry(id).merge(more)?,
            _ => self.ascending.push((id, more)),
        }
        Ok(())
    }

    #[inline(never)]
    fn add_to_rest(&mut self, id: i64, value: Decimal) -> Result<(), Overflow> {
        let mean = self.rest.entry(id);
        if let Some(so_far) = self.dense.reach(id) {
            mean.merge(std::mem::take(so_far).widened())?;
        }
        mean.merge(Mean::of(value))
    }

    /// An id's mean may come in up to three parts.
    pub fn iter(&self) -> impl Iterator<Item = (i64, Mean)> {
        let dense = self.dense.iter().filter(|(_, mean)| mean.count() > 0);
        let rest = self.rest.iter().map(|(id, &mean)| (id, mean));
        dense
            .map(|(id, mean)| (id, mean.widened()))
            .chain(self.ascending.iter().copied())
            .chain(rest)
    }

    /// About how many bytes it holds, without the array, whose size is bounded.
    pub fn memory(&self) -> usize {
        self.rest.memory() + size_of_val(&self.ascending[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn the_parts_add_up_for_any_id_and_value_and_past_the_width_of_the_array() {
        let mut random = fastrand::Rng::with_seed(15);
        let mut means = IdMeans::default();
        let mut expected = BTreeMap::<i64, Mean>::new();
        let others: Vec<_> = (0..20_000)
            .map(|_| {
                let id = *random.choice(&[-3, 0, 7, 7, 900, 1 << 40]).unwrap();
                let value = if id == 900 {
                    random.i128(-99..99) << random.u32(..70)
                } else {
                    Decimal::ONE.0 * 9 / 2
                };
                (id, Decimal(value))
            })
            .collect();
        for (id, value) in others
            .into_iter()
            .chain(std::iter::repeat_n((5, Decimal::ZERO), 70_000))
        {
            let times = if id == 5 { 1 } else { random.usize(..4) };
            means
                .add_all(id, std::iter::repeat_n(value, times))
                .unwrap();
            (0..times).for_each(|_| {
                expected
                    .entry(id)
                    .or_default()
                    .merge(Mean::of(value))
                    .unwrap()
            });
        }
        let mut totals = BTreeMap::<i64, Mean>::new();
        means
            .iter()
            .for_each(|(id, mean)| totals.entry(id).or_default().merge(mean).unwrap());
        assert_eq!(totals, expected);
    }
}
