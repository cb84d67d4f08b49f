//! Job 6: pairs of users who like the same products.

use super::likes::{self, Ids};
use crate::layers::jobs::prelude::*;

const MIN_COMMON: Opt<usize> =
    options::count("min-common", "3", UsedBy::Reducer, "the fewest products a pair shares");

pub static JOB: Job = Job {
    number: 6,
    name: "taste-pairs",
    about: "Every pair of users who like several of the same products.",
    reads: likes::READS,
    prints: &["first user", "second user", "products"],
    order: Order::By("first user, second user"),
    options: &[&options::MIN_SCORE, &MIN_COMMON, &options::LANES],
    map: likes::map,
    steps: &[
        Step::new("drop users with too few likes", &["user", "product"], drop_users)
            .grouped_on(1)
            .combining(distinct),
        Step::new("tell each fan of a product the fans after them", &["product", "user"], introduce)
            .grouped_on(1),
        Step::new("collect what a user shares with each later one", &["user", "product"], pair).grouped_on(1),
    ],
    side: None,
};

fn drop_users(options: &Options) -> Result<Reducer> {
    let (min_common, mut products) = (options.get(&MIN_COMMON)?, Ids::default());
    let lanes = options.lanes()?;
    reducer(move |user, group, out| {
        let products = products.gather(group)?;
        if products.len() < min_common {
            return Ok(());
        }
        products.all().try_for_each(|product| lanes.emit_to_all(out, product, user, ()))
    })
}

/// The output is quadratic in a product's fans, so each lane has them all but tells only its own.
fn introduce(options: &Options) -> Result<Reducer> {
    let lanes = options.lanes()?;
    let mut users = Ids::default();
    reducer(move |key, group, out| {
        let (product, lane) = lanes.read_key(key)?;
        let fans = users.gather_lane(lane, group)?.with_later(1);
        fans.filter(|(user, _)| lane.owns(user))
            .try_for_each(|(user, later)| out.emit((user, product), later))
    })
}

/// How many products a later user shares, and the last of their links.
#[derive(Default, Clone, Copy)]
struct Shared {
    count: u32,
    last: u32,
}

fn pair(options: &Options) -> Result<Reducer> {
    let min_common = options.get(&MIN_COMMON)?;
    let (mut products, mut partners) = (Tally::<()>::default(), Tally::<Shared>::default());
    // Each link is a product, and the partner's link before it.
    let (mut links, mut ranks, mut shared) = (Vec::<(u32, u32)>::new(), Vec::new(), Vec::new());
    reducer(move |user, group, out| {
        products.clear();
        partners.clear();
        links.clear();
        while let Some((product, later)) = group.take::<(_, Fields)>()? {
            let product = products.place(product) as u32;
            partners.field_places(later, |shared, _| {
                links.push((product, shared.last));
                *shared = Shared { count: shared.count + 1, last: links.len() as u32 - 1 };
            });
        }
        partners.ordered(&mut ranks, |shared| shared.count as usize >= min_common).try_for_each(|place| {
            let Shared { count, last } = partners[place];
            let chain =
                std::iter::successors(Some(links[last as usize]), |link| Some(links[link.1 as usize]));
            shared.clear();
            shared.extend(chain.take(count as usize).map(|(product, _)| product as usize));
            out.print((user, partners.field(place), List(shared.iter().rev().map(|&it| products.text(it)))))
        })
    })
}
