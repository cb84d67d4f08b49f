//! Job 2: users by how helpful their reviews were found.

use crate::api::*;
use crate::builtin::tables::reviews;

/// A mean is rounded to so many decimals, and ranked as it is printed.
const PLACES: u32 = 10;

static ABOVE_ONE: Counter = Counter {
    name: "helpfulness ratios above 1",
    is_loss: false,
};

row! {
    struct Review { user: reviews::User, numerator: reviews::Numerator, denominator: reviews::Denominator }
}

type ByUser = Grouped<Text, Mean>;
/// Users by their mean, in units of its last place.
type Ranking = Grouped<Ranked<i128, Text>, ()>;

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

/// The share of a review's votes that found it helpful. Without votes it is 0.
#[inline(always)]
fn helpfulness(review: Row<Review>) -> Decimal {
    if review.denominator == 0 {
        Decimal::ZERO
    } else {
        Decimal::quotient(review.numerator, review.denominator)
    }
}

/// Adds each review's helpfulness to its user's mean.
fn map(task: MapTask<Review, ByUser>) -> Result<Mapper> {
    task.totalling(
        Sums::<Mean>::default(),
        |review, means, out| {
            let ratio = helpfulness(review);
            if ratio > Decimal::ONE {
                out.count(&ABOVE_ONE);
            }
            means.add(review.user, TEXT_ONLY, Mean::of(ratio))?;
            Ok(RowStatus::Used)
        },
        emit_means,
    )
}

fn emit_means(means: &mut Sums<Mean>, out: &mut Out<ByUser>) -> Result<()> {
    for (user, _, mean) in means.settle()?.iter() {
        out.emit(user, mean)?;
    }
    Ok(())
}

/// Rounds a user's mean, and sends the user to that place in the ranking.
fn average(task: ReduceTask<ByUser, Ranking>) -> Result<Reducer> {
    task.each_group(|user, ratios, out| {
        if let Some(mean) = ratios.merged()?.value() {
            let units = mean.units(PLACES).as_i128();
            out.emit(Ranked::new(units, user), ())?;
        }
        Ok(())
    })
}

/// Prints the users as they come, the highest mean first.
fn rank(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    task.each_group(|user, _, out| {
        let mean = Fraction::new(user.score, 10i128.pow(PLACES));
        out.print((user.item, Float(mean)))
    })
}

fn write_plain(task: MapTask<Review, Answer>) -> Result<Mapper> {
    task.each_row(|review, out| {
        out.print((review.user, review.numerator, review.denominator))?;
        Ok(RowStatus::Used)
    })
}
