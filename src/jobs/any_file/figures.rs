//! What job 20 adds up for one group, and how that is printed.

use crate::api::*;

/// In a record: a number of rows, and a spread for each column of `--of`.
pub type RowsAndSpreads = (u64, Many<Spread>);

#[derive(Default)]
pub struct Figures {
    rows: u64,
    spreads: Vec<Spread>,
}

impl Figures {
    /// Holds the totals of `group` from now on, in the same memory.
    pub fn gather(&mut self, group: &mut Group<RowsAndSpreads>) -> Result<()> {
        self.rows = 0;
        self.spreads.clear();
        while let Some((rows, spreads)) = group.take()? {
            self.rows.merge(rows)?;
            spreads.merge_into(&mut self.spreads)?;
        }
        Ok(())
    }

    pub fn encoded(&self) -> Encoded<RowsAndSpreads> {
        Encoded::of((self.rows, Each(self.spreads.iter())))
    }

    /// What `--top` ranks by: the first sum, if it has values, or without `--of` the rows.
    pub fn score(&self) -> Option<Decimal> {
        match self.spreads.first() {
            Some(first) => sum(first),
            None => Some(Decimal(self.rows.into())),
        }
    }

    /// The keys, the rows, and then each column's sum, mean, minimum and maximum.
    pub fn line(&self, keys: Items<Text>) -> impl Writes<Answer> {
        let columns = |spread: &Spread| {
            let mean = spread.mean().and_then(Mean::value).map(Float);
            (sum(spread), mean, spread.least(), spread.greatest())
        };
        (keys, self.rows, Each(self.spreads.iter().map(columns)))
    }
}

#[inline(always)]
fn sum(spread: &Spread) -> Option<Decimal> {
    spread.mean().map(|mean| mean.sum)
}
