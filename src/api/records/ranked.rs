//! The order of a top list.

use super::{Field, Writes, sum_of_widths};
use crate::layers::streaming::{Descending, Fields};

/// The [`Field`] for a place in a top list: the highest score comes first, and ties go by the item.
///
/// It is two fields of a step's key. The score is a `u64`, `i64`, `i128` or [`Decimal`](crate::api::Decimal).
///
/// ```
/// use millrace::api::*;
///
/// /// Each year's words, the most frequent first.
/// type Ranking = Ordered<i64, Ranked<u64, Text>, ()>;
///
/// fn print_first(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
///     task.each_group(|year, words, out| {
///         if let Some((word, ())) = words.take()? {
///             out.print((year, word.item, word.score))?;
///         }
///         Ok(())
///     })
/// }
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ranked<S, I> {
    /// What it is ranked by.
    pub score: S,
    /// What is ranked.
    pub item: I,
}

impl<S, I> Ranked<S, I> {
    /// The place of `item`, which has `score`.
    #[inline(always)]
    pub fn new(score: S, item: I) -> Self {
        Self { score, item }
    }
}

impl<S: 'static, I: Field> Field for Ranked<S, I>
where
    Descending<S>: for<'a> Field<Value<'a> = Descending<S>>,
{
    type Value<'a> = Ranked<S, I::Value<'a>>;
    const WIDTH: Option<usize> = sum_of_widths(&[Descending::<S>::WIDTH, I::WIDTH]);

    #[inline(always)]
    fn read<'a>(fields: &mut Fields<'a>) -> Option<Self::Value<'a>> {
        let Descending(score) = Descending::<S>::read(fields)?;
        Some(Ranked::new(score, I::read(fields)?))
    }
}

impl<S: Copy, I, T: Writes<I>> Writes<Ranked<S, I>> for Ranked<S, T>
where
    Descending<S>: Writes<Descending<S>>,
{
    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        Descending(self.score).write(out);
        self.item.write(out);
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Text, read_all};
    use super::*;

    #[test]
    fn records_sort_by_score_descending_and_then_item_and_read_back() {
        let expected = [(100u64, "z"), (20, "a"), (20, "b"), (3, "a"), (0, "")];
        let records = expected.map(|(score, item)| {
            let mut record = Vec::new();
            Writes::<Ranked<u64, Text>>::write(&Ranked::new(score, item), &mut record);
            record
        });
        assert!(records.is_sorted());
        for (record, (score, item)) in records.iter().zip(expected) {
            let read = read_all::<Ranked<u64, Text>>(Fields(record)).unwrap();
            assert_eq!(read.score, score);
            assert_eq!(read.item, item);
        }
    }
}
