//! Job 5: each user's favourite products.

use super::likes::Scored;
use crate::api::*;

const TOP: Opt<usize> = options::count("top", "5", UsedBy::Reducer, "products for each user");

type ByUser = Ordered<Text, (Descending<Decimal>, Text), ()>;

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

fn map(task: MapTask<Scored, ByUser>) -> Result<Mapper> {
    task.each_row(|row, out| {
        out.emit(row.user, ((Descending(row.score), row.product), ()))
            .map(|()| RowStatus::Used)
    })
}

fn keep_top(task: ReduceTask<ByUser, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    let mut printed = Tally::<()>::default();
    task.each_group(move |user, reviews, out| {
        printed.clear();
        while printed.len() < top {
            let Some(((Descending(score), product), ())) = reviews.take()? else {
                break;
            };
            // A product's first record has its highest score.
            if printed.len() == printed.place(product) {
                match score.tenths() {
                    Some(tenths) if tenths % 10 == 0 => out.print((user, product, tenths / 10))?,
                    None if score.0 % Decimal::ONE.0 == 0 => out.print((user, product, score))?,
                    _ => out.print((user, product, Float(score)))?,
                }
            }
        }
        Ok(())
    })
}

fn write_plain(task: MapTask<Scored, Answer>) -> Result<Mapper> {
    task.each_row(|row, out| {
        out.print((row.user, row.product, row.score))
            .map(|()| RowStatus::Used)
    })
}
