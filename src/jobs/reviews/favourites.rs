//! Job 5: each user's favourite products.

use super::likes::Scored;
use crate::api::*;

const TOP: Opt<usize> = options::count("top", "5", UsedBy::Reducer, "products for each user");

/// A user's products, the highest score first.
type ByUser = Ordered<Text, Ranked<Decimal, Text>, ()>;

pub static JOB: Job = Job::new(
    "favourites",
    "Per user, the products that they scored highest.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(map))
.step(
    &Step::new(
        "keep each user's top products",
        &["user", "score", "product"],
        keep_top,
    )
    .merging(),
)
.prints(
    &[
        Printed::key("user"),
        Printed::key("product"),
        Printed::float("score"),
    ],
    Order::By("user; score descending, product"),
)
.numbered(5)
.options(&[&TOP])
.drawn_as(Picture::bars(
    "The scores of users' favourite products",
    &["score"],
    "Score",
    Length::Rows("Favourites"),
));

/// Sends each review's score and product to its user.
fn map(task: MapTask<Scored, ByUser>) -> Result<Mapper> {
    task.each_row(|review, out| {
        out.emit(review.user, (Ranked::new(review.score, review.product), ()))?;
        Ok(RowStatus::Used)
    })
}

/// Prints a user's first `--top` distinct products. A product's first review has its highest score.
fn keep_top(task: ReduceTask<ByUser, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    let mut favourites = Tally::<()>::default();
    task.each_group(move |user, reviews, out| {
        favourites.clear();
        while favourites.len() < top
            && let Some((review, ())) = reviews.take()?
        {
            let product = review.item;
            if favourites.insert(product) {
                out.print((user, product, WholeOrFloat(review.score)))?;
            }
        }
        Ok(())
    })
}

fn write_plain(task: MapTask<Scored, Answer>) -> Result<Mapper> {
    task.each_row(|review, out| {
        out.print((review.user, review.product, review.score))?;
        Ok(RowStatus::Used)
    })
}
