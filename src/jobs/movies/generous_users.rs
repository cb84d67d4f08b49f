//! Job 14: how many users rate high.

use crate::layers::jobs::prelude::*;
use ratings::{RATING, USER};

const ABOVE: Opt<Decimal> = Opt::new(
    ["above", "RATING", "3"],
    UsedBy::Reducer,
    "the mean that a user's must exceed",
    options::decimal,
);

pub static JOB: Job = Job {
    number: 14,
    name: "generous-users",
    about: "The share of users whose mean rating is high.",
    reads: &[Needs::of(&ratings::TABLE, &[USER.spec, RATING.spec])],
    prints: &["percent", "generous users", "all users"],
    order: Order::By("one row"),
    options: &[&ABOVE],
    map,
    steps: &[
        Step::new("average each user's ratings", &["user"], judge).combining(merging::<Mean>),
        Step::new("count the users", &["is generous"], share).grouped_on(0).combining(merging::<u64>),
    ],
    side: None,
};

fn map(_: &Options) -> Result<Box<dyn Mapper>> {
    totalling(
        |row, means: &mut ById<Mean>, _| {
            means.entry(row.get(USER)).merge(Mean::of(row.get(RATING)))?;
            Ok(Fate::Used)
        },
        |means, out| means.iter().try_for_each(|(user, mean)| out.emit(user, mean)),
    )
}

fn judge(options: &Options) -> Result<Reducer> {
    let above = options.get(&ABOVE)?;
    reducer(move |_, ratings, out| out.emit(u64::from(ratings.merged::<Mean>()?.exceeds(above)), 1u64))
}

fn share(_: &Options) -> Result<Reducer> {
    reducer(|_, counts, out| {
        let (mut generous, mut all) = (0u64, 0u64);
        while let Some((is_generous, users)) = counts.take::<(u64, u64)>()? {
            all.merge(users)?;
            generous += if is_generous == 1 { users } else { 0 };
        }
        out.print((Float(Fraction::new(i128::from(generous) * 100, all.max(1).into())), generous, all))
    })
}
