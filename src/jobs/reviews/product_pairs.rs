//! Job 9: pairs of products that the same users reviewed.

use super::likes::Ids;
use crate::layers::jobs::prelude::*;
use reviews::{PRODUCT, USER};

const MIN_COMMON: Opt<usize> =
    options::count("min-common", "1", UsedBy::Reducer, "the fewest users a pair shares");

pub static JOB: Job = Job {
    number: 9,
    name: "product-pairs",
    about: "Every pair of products that the same users reviewed.",
    reads: &[Needs::of(&reviews::TABLE, &[PRODUCT.spec, USER.spec])],
    prints: &["first product", "second product", "users"],
    order: Order::By("first product, second product"),
    options: &[&MIN_COMMON, &options::LANES],
    map: |_| each_row(|row, out| out.emit((row.get(USER), row.get(PRODUCT)), ()).map(|()| Fate::Used)),
    steps: &[
        Step::new("send each of a user's products the ones after it", &["user", "product"], pair)
            .grouped_on(1)
            .combining(distinct),
        Step::new("count the users of each pair", &["product"], count),
    ],
    side: None,
};

/// A pair goes to its first product, in the lane of its second.
fn pair(options: &Options) -> Result<Reducer> {
    let lanes = options.lanes()?;
    let mut products = Ids::default();
    let mut scratch = Vec::new();
    reducer(move |_, group, out| {
        let products = products.gather(group)?;
        for lane in lanes.all() {
            for (first, later) in products.with_later_in(lane, &mut scratch) {
                lane.emit(out, first, (), later)?;
            }
        }
        Ok(())
    })
}

fn count(options: &Options) -> Result<Reducer> {
    let min_common = options.get(&MIN_COMMON)?;
    let lanes = options.lanes()?;
    let (mut users, mut product, mut ranks) = (Tally::<usize>::default(), Encoded::default(), Vec::new());
    reducer(move |key, group, out| {
        let (first, lane) = lanes.read_key(key)?;
        users.clear();
        while let Some(later) = lane.take::<Fields>(group)? {
            users.field_places(later, |count, _| *count += 1);
        }
        product.set(first);
        users.ordered(&mut ranks, |&count| count >= min_common).try_for_each(|second| {
            let pair = (&product, users.field(second));
            lane.print(out, &pair, (&pair, users[second]))
        })
    })
}
