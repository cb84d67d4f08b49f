//! Job 14: how many users rate high.

use crate::api::*;
use crate::builtin::tables::ratings;

const ABOVE: Opt<Decimal> = Opt::new(
    ["above", "RATING", "3"],
    UsedBy::Reducer,
    "the mean that a user's must exceed",
    options::decimal,
);

row! {
    struct Rating { user: ratings::User, rating: ratings::Rating }
}

type ByUser = Grouped<i64, Mean>;
type ByGenerosity = Ordered<(), bool, u64>;

pub static JOB: Job = Job::new(
    "generous-users",
    "The share of users whose mean rating is high.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(map))
.step(&Step::new("average each user's ratings", &["user"], judge).merging())
.step(&Step::new("count the users", &["is generous"], share).merging())
.prints(
    &[
        Printed::float("percent"),
        Printed::integer("generous users"),
        Printed::integer("all users"),
    ],
    Order::By("one row"),
)
.numbered(14)
.options(&[&ABOVE])
.drawn_as(Picture::bars(
    "Users who rate generously",
    &[],
    "Users",
    Length::Share {
        part: ("generous users", "generous"),
        whole: ("all users", "Number of users"),
    },
));

fn map(task: MapTask<Rating, ByUser>) -> Result<Mapper> {
    task.totalling_batches(
        IdMeans::default(),
        |ratings, means, _| {
            ratings.each_run(
                |row| row.user,
                |user, ratings| {
                    means.add_all(user, ratings.map(|row| row.rating))?;
                    Ok(RowStatus::Used)
                },
            )
        },
        |means, out| {
            means
                .iter()
                .try_for_each(|(user, mean)| out.emit(user, mean))
        },
    )
}

fn judge(task: ReduceTask<ByUser, ByGenerosity>) -> Result<Reducer> {
    let above = task.options.get(&ABOVE)?;
    task.totalling(
        ById::<u64>::default(),
        move |_, ratings, users| {
            let is_generous = ratings.merged()?.exceeds(above);
            *users.entry(is_generous.into()) += 1;
            Ok(())
        },
        |users, out| {
            users
                .iter()
                .try_for_each(|(generosity, count)| out.emit((), (generosity == 1, count)))
        },
    )
}

fn share(task: ReduceTask<ByGenerosity, Answer>) -> Result<Reducer> {
    task.each_group(|(), counts, out| {
        let mut generous = 0u64;
        let mut all = 0u64;
        while let Some((is_generous, users)) = counts.take()? {
            all.merge(users)?;
            generous += if is_generous { users } else { 0 };
        }
        out.print((
            Float(Fraction::new(i128::from(generous) * 100, all.max(1).into())),
            generous,
            all,
        ))
    })
}

fn write_plain(task: MapTask<Rating, Answer>) -> Result<Mapper> {
    task.each_row(|row, out| out.print((row.user, row.rating)).map(|()| RowStatus::Used))
}
