//! Job 2: users by how helpful their reviews were found.

use crate::layers::jobs::prelude::*;
use reviews::{DENOMINATOR, NUMERATOR, USER};

const PLACES: u32 = 10;

static ABOVE_ONE: Counter = Counter { name: "helpfulness ratios above 1", is_loss: false };

pub static JOB: Job = Job {
    number: 2,
    name: "helpful-users",
    about: "Per user, the mean share of helpful votes over their reviews.",
    reads: &[Needs::of(&reviews::TABLE, &[USER.spec, NUMERATOR.spec, DENOMINATOR.spec])],
    prints: &["user", "mean"],
    order: Order::By("mean descending, user"),
    options: &[],
    map,
    steps: &[
        Step::new("average each user's ratios", &["user"], average).combining(merging::<Mean>),
        Step::new("rank the users", &["mean", "user"], rank).on_one_reducer(),
    ],
    side: None,
};

fn map(_: &Options) -> Result<Box<dyn Mapper>> {
    totalling(
        |row, means: &mut Sums<Mean>, out| {
            let (helpful, votes) = (row.get(NUMERATOR), row.get(DENOMINATOR));
            let ratio = if votes == 0 { Decimal::ZERO } else { Decimal::quotient(helpful, votes) };
            if ratio > Decimal::ONE {
                out.count(&ABOVE_ONE);
            }
            means.add(row.get(USER), 0, Mean::of(ratio))?;
            Ok(Fate::Used)
        },
        |means, out| means.settle()?.iter().try_for_each(|(user, _, mean)| out.emit(user, mean)),
    )
}

fn average(_: &Options) -> Result<Reducer> {
    reducer(|user, ratios, out| match ratios.merged::<Mean>()?.value() {
        Some(mean) => out.emit((Descending(mean.units(PLACES).as_i128()), user), ()),
        None => Ok(()),
    })
}

fn rank(_: &Options) -> Result<Reducer> {
    reducer(|key, _, out| {
        let (Descending::<i128>(units), user): (_, Fields) = key.read()?;
        out.print((user, Float(Fraction::new(units, 10i128.pow(PLACES)))))
    })
}
