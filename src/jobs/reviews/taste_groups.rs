//! Job 3: groups of users who like the same products. They are the closed sets of the like graph.

use super::closed_sets::{Limits, Search};
use super::likes::{self, Ids};
use crate::layers::jobs::prelude::*;
use anyhow::{anyhow, ensure};

const MIN_USERS: Opt<usize> =
    options::count("min-users", "2", UsedBy::Reducer, "the fewest users in a group");
const MIN_COMMON: Opt<usize> =
    options::count("min-common", "3", UsedBy::Reducer, "the fewest products they share");
const MAX_GROUPS: Opt<usize> = options::count(
    "max-groups",
    "1000000",
    UsedBy::Reducer,
    "stop past this many groups, or a search in proportion",
);

/// The last step's counts sort before its groups, so that it can stop before it prints.
const COUNT: u64 = 0;
const GROUP: u64 = 1;

pub static JOB: Job = Job {
    number: 3,
    name: "taste-groups",
    about: "Every maximal group of users who all like the same products.",
    reads: likes::READS,
    prints: &["users", "products"],
    order: Order::By("the whole line"),
    options: &[&options::MIN_SCORE, &MIN_USERS, &MIN_COMMON, &MAX_GROUPS, &options::LANES],
    map: likes::map,
    steps: &[
        Step::new("send each user's likes to the products among them", &["user", "product"], send_likes)
            .grouped_on(1)
            .combining(distinct),
        Step::new("find the groups whose first product this is", &["product", "user"], find_groups)
            .grouped_on(1),
        Step::new("count the groups and put them in order", &["kind", "users", "products"], print)
            .grouped_on(0),
    ],
    side: None,
};

/// A group is found under its first product, in the lane of its second, or of its only one.
fn send_likes(options: &Options) -> Result<Reducer> {
    let (min_common, mut products) = (options.get(&MIN_COMMON)?, Ids::default());
    let lanes = options.lanes()?;
    reducer(move |user, group, out| {
        let products = products.gather(group)?;
        for lane in lanes.all() {
            let Some(last_second) = products.last_in(lane, min_common.saturating_sub(2)) else { continue };
            // Any product before that one can begin a group, and so can that one if it may stand alone.
            let firsts = last_second + usize::from(min_common == 1);
            for first in products.all().take(firsts) {
                lane.emit(out, first, user, products.all())?;
            }
        }
        Ok(())
    })
}

fn find_groups(options: &Options) -> Result<Reducer> {
    let max_groups = options.get(&MAX_GROUPS)?;
    let mut search =
        Search::new(Limits::new(options.get(&MIN_USERS)?, options.get(&MIN_COMMON)?, max_groups));
    let lanes = options.lanes()?;
    let mut found = 0;
    reducer(move |key, group, out| {
        let (product, lane) = lanes.read_key(key)?;
        let before = found;
        search.clear();
        while let Some((user, products)) = lane.take::<(_, Fields)>(group)? {
            ensure!(products.is_sorted_by(|a, b| a < b), "a record's products are not distinct and in order");
            search.add_user(user, products);
        }
        let finished = search.run(product, lane, |users, products| {
            found += 1;
            ensure!(found <= max_groups, too_many(max_groups));
            out.emit((GROUP, List(users), List(products)), ())
        })?;
        ensure!(finished, too_many(max_groups));
        if found > before { out.emit((COUNT, product, product), found - before) } else { Ok(()) }
    })
}

fn print(options: &Options) -> Result<Reducer> {
    let max_groups = options.get(&MAX_GROUPS)?;
    reducer(move |_, records, out| {
        let mut found = 0u64;
        while let Some((kind, rest)) = records.take::<(u64, Fields)>()? {
            if kind == GROUP {
                out.print(rest)?;
            } else {
                found.merge(rest.read::<(&[u8], &[u8], u64)>()?.2)?;
                ensure!(found <= max_groups as u64, too_many(max_groups));
            }
        }
        Ok(())
    })
}

fn too_many(max_groups: usize) -> anyhow::Error {
    anyhow!(
        "the like graph holds more groups, or needs a longer search, than the limit of --max-groups {max_groups} allows. \
         Ask for fewer with a higher --min-users or --min-common, or raise the limit"
    )
}
