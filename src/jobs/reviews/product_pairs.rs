//! Job 9: pairs of products that the same users reviewed.

use super::likes::Ids;
use crate::jobs::prelude::*;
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
    options: &[&MIN_COMMON],
    map: |_| each_row(|row, out| out.emit((row.get(USER), row.get(PRODUCT)), ()).map(|()| Fate::Used)),
    steps: &[
        Step::new("send each of a user's products the ones after it", &["user", "product"], pair)
            .grouped_on(1)
            .combining(distinct),
        Step::new("count the users of each pair", &["product"], count),
    ],
    side: None,
};

fn pair(_: &Options) -> Result<Reducer> {
    let mut products = Ids::default();
    reducer(move |_, group, out| {
        products.gather(group)?.with_later(1).try_for_each(|(first, later)| out.emit(first, later))
    })
}

fn count(options: &Options) -> Result<Reducer> {
    let min_common = options.get(&MIN_COMMON)?;
    let (mut users, mut product, mut ranks) = (Tally::<usize>::default(), Encoded::default(), Vec::new());
    reducer(move |first, group, out| {
        users.clear();
        while let Some(later) = group.take::<Fields>()? {
            users.field_places(later, |count, _| *count += 1);
        }
        product.set(first);
        let mut seconds = users.ordered(&mut ranks, |&count| count >= min_common);
        seconds.try_for_each(|second| out.print((&product, users.field(second), users[second])))
    })
}
