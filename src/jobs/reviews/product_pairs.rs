//! Job 9: pairs of products that the same users reviewed.

use super::ids::Ids;
use super::likes::{self, Link, Neighbours};
use crate::api::*;

const MIN_COMMON: Opt<usize> = options::count(
    "min-common",
    "1",
    UsedBy::Reducer,
    "the fewest users a pair shares",
);

/// For each user of a product, their later products.
type LaterProducts = Grouped<Text, Many<Text>>;

pub static JOB: Job = Job::new(
    "product-pairs",
    "Every pair of products that the same users reviewed.",
)
.map(&Map::new(likes::map_links))
.plain(&Map::new(write_plain), &Map::new(likes::map_links))
.step(
    &Step::new(
        "send each of a user's products the ones after it",
        &["user", "product"],
        pair,
    )
    .merging(),
)
.step(&Step::new(
    "count the users of each pair",
    &["product"],
    count,
))
.prints(
    &[
        Printed::key("first product"),
        Printed::key("second product"),
        Printed::integer("users"),
    ],
    Order::By("first product, second product"),
)
.numbered(9)
.options(&[&MIN_COMMON, &options::LANES])
.drawn_as(Picture::bars(
    "The products with most reviewers in common",
    &["first product", "second product"],
    "Products",
    Length::Value(&[("users", "Users who reviewed both")]),
));

/// Sends each pair of a user's products to its first product, in the lane of its second.
fn pair(task: ReduceTask<Neighbours, Laned<LaterProducts>>) -> Result<Reducer> {
    let lanes = task.options.lanes()?;
    let mut products = Ids::default();
    let mut scratch = TextList::default();
    task.each_group(move |_, group, out| {
        let products = products.gather(group)?;
        for lane in lanes.all() {
            for (first, later) in products.with_later_in(lane, &mut scratch) {
                out.emit_to(lane, first, later)?;
            }
        }
        Ok(())
    })
}

/// Counts the users that a product shares with each later one, and prints the pairs that have enough.
fn count(task: ReduceTask<Laned<LaterProducts>, Answer>) -> Result<Reducer> {
    let min_common = task.options.get(&MIN_COMMON)?;
    let mut users = Tally::<usize>::default();
    let mut first_column = Encoded::<Answer>::default();
    let mut scratch = Vec::new();
    task.each_lane(move |first, lane, group, out| {
        users.clear();
        while let Some(later) = group.take()? {
            users.each_place(later, |count, _| *count += 1);
        }
        first_column.set(first);
        for second in users.in_order(&mut scratch, |&count| count >= min_common) {
            let pair = (&first_column, users.text(second));
            out.print_in(lane, pair, (pair, users[second]))?;
        }
        Ok(())
    })
}

fn write_plain(task: MapTask<Link, Answer>) -> Result<Mapper> {
    task.each_row(|link, out| {
        out.print((link.user, link.product))?;
        Ok(RowStatus::Used)
    })
}
