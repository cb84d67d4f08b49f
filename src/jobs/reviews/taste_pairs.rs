//! Job 6: pairs of users who like the same products.

use super::likes::{self, Ids, Neighbours};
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

fn drop_users(task: ReduceTask<Neighbours, Laned<Neighbours>>) -> Result<Reducer> {
    let min_common = task.options.get(&MIN_COMMON)?;
    let lanes = task.options.lanes()?;
    let mut products = Ids::default();
    task.each_group(move |user, group, out| {
        let products = products.gather(group)?;
        if products.len() < min_common {
            return Ok(());
        }
        products
            .all()
            .try_for_each(|product| out.emit_to_all(lanes, product, (user, ())))
    })
}

/// The output is quadratic in a product's fans, so each lane has them all but tells only its own.
fn introduce(task: ReduceTask<Laned<Neighbours>, LaterFans>) -> Result<Reducer> {
    let mut users = Ids::default();
    task.each_lane(move |product, lane, group, out| {
        let mut fans = users
            .gather(group)?
            .with_later()
            .filter(|(user, _)| lane.owns(user));
        fans.try_for_each(|(user, later)| out.emit(user, (product, later)))
    })
}

/// How many products a later user shares, and the last of their links.
#[derive(Default, Clone, Copy)]
struct Shared {
    count: u32,
    last: u32,
}

fn pair(task: ReduceTask<LaterFans, Answer>) -> Result<Reducer> {
    let min_common = task.options.get(&MIN_COMMON)?;
    let mut products = Tally::<()>::default();
    let mut partners = Tally::<Shared>::default();
    // Each link is a product, and the partner's link before it.
    let mut links = Vec::<(u32, u32)>::new();
    let mut ranks = Vec::new();
    let mut shared = Vec::new();
    task.each_group(move |user, group, out| {
        products.clear();
        partners.clear();
        links.clear();
        while let Some((product, later)) = group.take()? {
            let product = products.place(product) as u32;
            partners.each_place(later, |shared, _| {
                links.push((product, shared.last));
                *shared = Shared {
                    count: shared.count + 1,
                    last: links.len() as u32 - 1,
                };
            });
        }
        partners
            .in_order(&mut ranks, |shared| shared.count as usize >= min_common)
            .try_for_each(|place| {
                let Shared { count, last } = partners[place];
                let chain = std::iter::successors(Some(links[last as usize]), |link| {
                    Some(links[link.1 as usize])
                });
                shared.clear();
                shared.extend(
                    chain
                        .take(count as usize)
                        .map(|(product, _)| product as usize),
                );
                out.print((
                    user,
                    partners.text(place),
                    List(shared.iter().rev().map(|&it| products.text(it))),
                ))
            })
    })
}
