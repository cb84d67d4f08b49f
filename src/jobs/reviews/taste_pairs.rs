//! Job 6: pairs of users who like the same products.

use super::ids::Ids;
use super::likes::{self, Neighbours};
use super::shared_products::SharedProducts;
use crate::api::*;

const MIN_COMMON: Opt<usize> = options::count(
    "min-common",
    "3",
    UsedBy::Reducer,
    "the fewest products a pair shares",
);

/// A user's products, each with its later fans.
type LaterFans = Ordered<Text, Text, Many<Text>>;

pub static JOB: Job = Job::new(
    "taste-pairs",
    "Every pair of users who like several of the same products.",
)
.map(&Map::new(likes::map))
.plain(&Map::new(likes::write_plain), &Map::new(likes::map_links))
.step(
    &Step::new(
        "drop users with too few likes",
        &["user", "product"],
        drop_users,
    )
    .merging(),
)
.step(&Step::new(
    "tell each fan of a product the fans after them",
    &["product", "user"],
    introduce,
))
.step(&Step::new(
    "collect what a user shares with each later one",
    &["user", "product"],
    pair,
))
.prints(
    &[
        Printed::key("first user"),
        Printed::key("second user"),
        Printed::text("products").list(),
    ],
    Order::By("first user, second user"),
)
.numbered(6)
.options(&[&likes::MIN_SCORE, &MIN_COMMON, &options::LANES])
.drawn_as(Picture::bars(
    "The users with most likes in common",
    &["first user", "second user"],
    "Users",
    Length::Items(("products", "Products both like")),
));

/// Sends a user to each product that they like, unless they like too few to be in any pair.
fn drop_users(task: ReduceTask<Neighbours, Laned<Neighbours>>) -> Result<Reducer> {
    let min_common = task.options.get(&MIN_COMMON)?;
    let lanes = task.options.lanes()?;
    let mut products = Ids::default();
    task.each_group(move |user, likes, out| {
        let products = products.gather(likes)?;
        if products.len() >= min_common {
            for product in products.all() {
                out.emit_to_all(lanes, product, (user, ()))?;
            }
        }
        Ok(())
    })
}

/// Tells each fan of a product the fans after them.
///
/// The output is quadratic in the fans, so each lane has them all but tells only its own.
fn introduce(task: ReduceTask<Laned<Neighbours>, LaterFans>) -> Result<Reducer> {
    let mut fans = Ids::default();
    task.each_lane(move |product, lane, likes, out| {
        for (fan, later_fans) in fans.gather(likes)?.with_later() {
            if lane.owns(fan) {
                out.emit(fan, (product, later_fans))?;
            }
        }
        Ok(())
    })
}

/// Prints a user with each later one who likes `--min-common` or more of the same products.
fn pair(task: ReduceTask<LaterFans, Answer>) -> Result<Reducer> {
    let min_common = task.options.get(&MIN_COMMON)?;
    let mut shared = SharedProducts::default();
    task.each_group(move |user, likes, out| {
        shared.clear();
        while let Some((product, later_fans)) = likes.take()? {
            shared.add(product, later_fans);
        }
        shared.each_partner(min_common, |partner, products| {
            out.print((user, partner, List(products)))
        })
    })
}
