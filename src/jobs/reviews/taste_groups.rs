//! Job 3: groups of users who like the same products. They are the closed sets of the like graph.

use super::closed_sets::{Limits, Search};
use super::likes::{self, Ids, Neighbours};
use crate::api::*;

const MIN_USERS: Opt<usize> = options::count(
    "min-users",
    "2",
    UsedBy::Reducer,
    "the fewest users in a group",
);
const MIN_COMMON: Opt<usize> = options::count(
    "min-common",
    "3",
    UsedBy::Reducer,
    "the fewest products they share",
);
const MAX_GROUPS: Opt<usize> = options::count(
    "max-groups",
    "1000000",
    UsedBy::Reducer,
    "stop past this many groups, or a search in proportion",
);

/// A product's users, each with all their likes.
type Fans = Ordered<Text, Text, Many<Text>>;

/// First counts of groups, so that the step can stop before it prints; then each group's users and products.
type Found = Ordered<(), (bool, Text, Text), Many<u64>>;

pub static JOB: Job = Job::new(
    "taste-groups",
    "Every maximal group of users who all like the same products.",
)
.map(&Map::new(likes::map))
.plain(&Map::new(likes::write_plain), &Map::new(likes::map_links))
.step(
    &Step::new(
        "send each user's likes to the products among them",
        &["user", "product"],
        send_likes,
    )
    .merging(),
)
.step(&Step::new(
    "find the groups whose first product this is",
    &["product", "user"],
    find_groups,
))
.step(&Step::new(
    "count the groups and put them in order",
    &["kind", "users", "products"],
    print,
))
.prints(
    &[
        Printed::key("users").list(),
        Printed::text("products").list(),
    ],
    Order::By("the whole line"),
)
.numbered(3)
.options(&[
    &likes::MIN_SCORE,
    &MIN_USERS,
    &MIN_COMMON,
    &MAX_GROUPS,
    &options::LANES,
])
.drawn_as(Picture::graph("Groups of users who like the same products"));

/// A group is found under its first product, in the lane of its second, or of its only one.
fn send_likes(task: ReduceTask<Neighbours, Laned<Fans>>) -> Result<Reducer> {
    let min_common = task.options.get(&MIN_COMMON)?;
    let lanes = task.options.lanes()?;
    let mut products = Ids::default();
    task.each_group(move |user, group, out| {
        let products = products.gather(group)?;
        for lane in lanes.all() {
            let Some(last_second) = products.last_in(lane, min_common.saturating_sub(2)) else {
                continue;
            };
            // Any product before that one can begin a group, and so can that one if it may stand alone.
            let firsts = last_second + usize::from(min_common == 1);
            for first in products.all().take(firsts) {
                out.emit_to(lane, first, (user, products.all()))?;
            }
        }
        Ok(())
    })
}

fn find_groups(task: ReduceTask<Laned<Fans>, Found>) -> Result<Reducer> {
    let max_groups = task.options.get(&MAX_GROUPS)?;
    let mut search = Search::new(Limits::new(
        task.options.get(&MIN_USERS)?,
        task.options.get(&MIN_COMMON)?,
        max_groups,
    ));
    let mut found = 0;
    task.each_lane(move |product, lane, group, out| {
        let before = found;
        search.clear();
        while let Some((user, products)) = group.take()? {
            ensure!(
                products.clone().is_sorted_by(|a, b| a < b),
                "a record's products are not distinct and in order"
            );
            search.add_user(user, products);
        }
        let finished = search.run(product, lane, |users, products| {
            found += 1;
            ensure!(found <= max_groups, too_many(max_groups));
            out.emit(
                (),
                (
                    (true, List(users), List(products)),
                    Each(None::<u64>.into_iter()),
                ),
            )
        })?;
        ensure!(finished, too_many(max_groups));
        if found == before {
            return Ok(());
        }
        out.emit(
            (),
            (
                (false, product, product),
                Each([(found - before) as u64].into_iter()),
            ),
        )
    })
}

fn print(task: ReduceTask<Found, Answer>) -> Result<Reducer> {
    let max_groups = task.options.get(&MAX_GROUPS)?;
    task.each_group(move |(), records, out| {
        let mut found = 0u64;
        while let Some(((is_group, users, products), mut count)) = records.take()? {
            if is_group {
                out.print((users, products))?;
            } else {
                found.merge(count.take_next()?.unwrap_or(0))?;
                ensure!(found <= max_groups as u64, too_many(max_groups));
            }
        }
        Ok(())
    })
}

fn too_many(max_groups: usize) -> String {
    format!(
        "the like graph holds more groups, or needs a longer search, than the limit of --max-groups {max_groups} allows. \
         Ask for fewer with a higher --min-users or --min-common, or raise the limit"
    )
}
