//! The graph of users and products, which jobs 3, 6 and 9 start from.

use crate::api::*;
use crate::builtin::tables::reviews;

pub const MIN_SCORE: Opt<Decimal> = Opt::new(
    ["min-score", "SCORE", "4"],
    UsedBy::Mapper,
    "the lowest score that is a like",
    options::decimal,
);

row! {
    pub struct Scored { user: reviews::User, product: reviews::Product, score: reviews::Score }
}

row! {
    pub struct Link { user: reviews::User, product: reviews::Product }
}

/// Each user's products or each product's users, in order and perhaps repeated.
pub type Neighbours = Ordered<Text, Text, ()>;

/// Sends each like to its user.
pub fn map(task: MapTask<Scored, Neighbours>) -> Result<Mapper> {
    let min_score = task.options.get(&MIN_SCORE)?;
    task.each_row(move |row, out| {
        if row.score < min_score {
            return Ok(RowStatus::Filtered);
        }
        out.emit(row.user, (row.product, ()))
            .map(|()| RowStatus::Used)
    })
}

/// Sends each row's product to its user, whatever the score.
pub fn map_links(task: MapTask<Link, Neighbours>) -> Result<Mapper> {
    task.each_row(|row, out| {
        out.emit(row.user, (row.product, ()))
            .map(|()| RowStatus::Used)
    })
}

/// Prints each like as a [`Link`].
pub fn write_plain(task: MapTask<Scored, Answer>) -> Result<Mapper> {
    let min_score = task.options.get(&MIN_SCORE)?;
    task.each_row(move |row, out| {
        if row.score < min_score {
            return Ok(RowStatus::Filtered);
        }
        out.print((row.user, row.product)).map(|()| RowStatus::Used)
    })
}

/// The distinct ids of one group of [`Neighbours`], in order.
#[derive(Default)]
pub struct Ids(TextList);

impl Ids {
    #[inline]
    pub fn gather(&mut self, group: &mut Group<(Text, ())>) -> Result<&Self> {
        self.0.clear();
        while let Some((id, ())) = group.take()? {
            if self.0.last() != Some(id) {
                self.0.push(id);
            }
        }
        Ok(self)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn all(&self) -> Items<'_, Text> {
        self.0.items()
    }

    /// Each id that has ids after it, with those.
    pub fn with_later(&self) -> impl Iterator<Item = (&BStr, Items<'_, Text>)> {
        let mut rest = self.all();
        (1..self.len()).map_while(move |_| Some((rest.next()?, rest.clone())))
    }

    /// Each id that has ids of `lane` after it, with those. `scratch` is working space.
    pub fn with_later_in<'a>(
        &'a self,
        lane: Lane,
        scratch: &'a mut TextList,
    ) -> impl Iterator<Item = (&'a BStr, Items<'a, Text>)> {
        let mut later = self.0.owned_by(lane, scratch);
        self.all().map_while(move |id| {
            if lane.owns(id) {
                later.next();
            }
            (!later.is_empty()).then(|| (id, later.clone()))
        })
    }

    /// The position of the last id that `lane` owns, of those with at least `later` ids after them.
    pub fn last_in(&self, lane: Lane, later: usize) -> Option<usize> {
        let candidates = self
            .all()
            .take(self.len().saturating_sub(later))
            .enumerate();
        candidates
            .filter(|(_, id)| lane.owns(id))
            .last()
            .map(|(position, _)| position)
    }
}
