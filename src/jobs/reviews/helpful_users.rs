//! Job 2: users by how helpful their reviews were found.

use crate::api::*;
use crate::builtin::tables::reviews;

const PLACES: u32 = 10;

static ABOVE_ONE: Counter = Counter {
    name: "helpfulness ratios above 1",
    is_loss: false,
};

row! {
    struct Review { user: reviews::User, numerator: reviews::Numerator, denominator: reviews::Denominator }
}

type ByUser = Grouped<Text, Mean>;
/// A mean in units of its last place, and its user.
type Ranking = Grouped<(Descending<i128>, Text), ()>;

pub static JOB: Job = Job::new(
    "helpful-users",
    "Per user, the mean share of helpful votes over their reviews.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(map))
.step(&Step::new("average each user's ratios", &["user"], average).merging())
.step(&Step::new("rank the users", &["mean", "user"], rank).on_one_reducer())
.prints(
    &[Printed::key("user"), Printed::float("mean")],
    Order::By("mean descending, user"),
)
.numbered(2)
.drawn_as(Picture::distribution(
    "How helpful users' reviews are",
    ("mean", "A user's mean helpfulness"),
    "Users at or below it (%)",
));

fn map(task: MapTask<Review, ByUser>) -> Result<Mapper> {
    task.totalling(
        Sums::<Mean>::default(),
        |row, means, out| {
            let ratio = if row.denominator == 0 {
                Decimal::ZERO
            } else {
                Decimal::quotient(row.numerator, row.denominator)
            };
            if ratio > Decimal::ONE {
                out.count(&ABOVE_ONE);
            }
            means.add(row.user, 0, Mean::of(ratio))?;
            Ok(RowStatus::Used)
        },
        |means, out| {
            means
                .settle()?
                .iter()
                .try_for_each(|(user, _, mean)| out.emit(user, mean))
        },
    )
}

fn average(task: ReduceTask<ByUser, Ranking>) -> Result<Reducer> {
    task.each_group(|user, ratios, out| match ratios.merged()?.value() {
        Some(mean) => out.emit((Descending(mean.units(PLACES).as_i128()), user), ()),
        None => Ok(()),
    })
}

fn rank(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    task.each_group(|(Descending(units), user), _, out| {
        out.print((user, Float(Fraction::new(units, 10i128.pow(PLACES)))))
    })
}

fn write_plain(task: MapTask<Review, Answer>) -> Result<Mapper> {
    task.each_row(|row, out| {
        out.print((row.user, row.numerator, row.denominator))
            .map(|()| RowStatus::Used)
    })
}
