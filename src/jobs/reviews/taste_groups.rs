//! Job 3: groups of users who like the same products. They are the closed sets of the like graph.

use super::closed_sets::{self, Limits};
use super::findings::{self, Finding, Findings};
use super::ids::Ids;
use super::like_graph::LikeGraph;
use super::likes::{self, Neighbours};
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

/// Sends a user's likes to each product that could be the first of one of their groups.
///
/// A group is found in the lane of its second product, or of its only one.
fn send_likes(task: ReduceTask<Neighbours, Laned<Fans>>) -> Result<Reducer> {
    let min_common = task.options.get(&MIN_COMMON)?;
    let lanes = task.options.lanes()?;
    let mut products = Ids::default();
    task.each_group(move |user, likes, out| {
        let products = products.gather(likes)?;
        for lane in lanes.all() {
            for first in products.firsts_of_sets_in(lane, min_common) {
                out.emit_to(lane, first, (user, products.all()))?;
            }
        }
        Ok(())
    })
}

/// Finds the groups whose first product this is, among its fans, and says how many they are.
fn find_groups(task: ReduceTask<Laned<Fans>, Findings>) -> Result<Reducer> {
    let max_groups = u64::try_from(task.options.get(&MAX_GROUPS)?)?;
    let min_users = task.options.get(&MIN_USERS)?;
    let min_common = task.options.get(&MIN_COMMON)?;
    let limits = Limits::new(min_users, min_common, max_groups);
    let mut graph = LikeGraph::default();
    let mut found = 0;
    task.each_lane(move |product, lane, fans, out| {
        graph.clear();
        while let Some((user, products)) = fans.take()? {
            graph.add_user(user, products)?;
        }
        let found_before = found;
        let is_finished =
            closed_sets::search(&mut graph, product, lane, limits, |users, products| {
                found += 1;
                ensure!(found <= max_groups, too_many(max_groups));
                findings::emit_group(users, products, out)
            })?;
        ensure!(is_finished, too_many(max_groups));
        if found > found_before {
            findings::emit_count(product, found - found_before, out)?;
        }
        Ok(())
    })
}

/// Prints the groups, unless all searches together found more than `--max-groups`.
fn print(task: ReduceTask<Findings, Answer>) -> Result<Reducer> {
    let max_groups = u64::try_from(task.options.get(&MAX_GROUPS)?)?;
    task.each_group(move |(), records, out| {
        let mut found = 0u64;
        while let Some(finding) = findings::take(records)? {
            match finding {
                Finding::Count(groups) => {
                    found.merge(groups)?;
                    ensure!(found <= max_groups, too_many(max_groups));
                }
                Finding::Group { users, products } => out.print((users, products))?,
            }
        }
        Ok(())
    })
}

fn too_many(max_groups: u64) -> String {
    format!(
        "the like graph holds more groups, or needs a longer search, than the limit of --max-groups {max_groups} allows. \
         Ask for fewer with a higher --min-users or --min-common, or raise the limit"
    )
}
