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
    task.each_row(move |review, out| {
        if review.score < min_score {
            return Ok(RowStatus::Filtered);
        }
        out.emit(review.user, (review.product, ()))?;
        Ok(RowStatus::Used)
    })
}

/// Sends each row's product to its user, whatever the score.
pub fn map_links(task: MapTask<Link, Neighbours>) -> Result<Mapper> {
    task.each_row(|link, out| {
        out.emit(link.user, (link.product, ()))?;
        Ok(RowStatus::Used)
    })
}

/// Prints each like as a [`Link`].
pub fn write_plain(task: MapTask<Scored, Answer>) -> Result<Mapper> {
    let min_score = task.options.get(&MIN_SCORE)?;
    task.each_row(move |review, out| {
        if review.score < min_score {
            return Ok(RowStatus::Filtered);
        }
        out.print((review.user, review.product))?;
        Ok(RowStatus::Used)
    })
}
