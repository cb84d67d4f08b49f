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
/// Numbers of users, each with whether they are generous.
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

/// Adds each rating to its user's mean.
fn map(task: MapTask<Rating, ByUser>) -> Result<Mapper> {
    task.totalling_batches(
        IdMeans::default(),
        |ratings, means, _| add_ratings(ratings, means),
        emit_means,
    )
}

#[inline(always)]
fn add_ratings(ratings: Batch<Rating>, means: &mut IdMeans) -> Result<UnusedRows> {
    ratings.each_run(
        |row| row.user,
        |user, ratings| {
            means.add_all(user, ratings.map(|row| row.rating))?;
            Ok(RowStatus::Used)
        },
    )
}

fn emit_means(means: &mut IdMeans, out: &mut Out<ByUser>) -> Result<()> {
    for (user, mean) in means.iter() {
        out.emit(user, mean)?;
    }
    Ok(())
}

#[derive(Default)]
struct Users {
    generous: u64,
    others: u64,
}

impl Users {
    #[inline(always)]
    fn add(&mut self, is_generous: bool, users: u64) -> Result<(), Overflow> {
        let count = if is_generous {
            &mut self.generous
        } else {
            &mut self.others
        };
        count.merge(users)
    }
}

impl Totals for Users {
    fn memory(&self) -> usize {
        0
    }

    fn empty(&self) -> Self {
        Self::default()
    }
}

/// Counts each user as generous or not, by whether their mean is above `--above`.
fn judge(task: ReduceTask<ByUser, ByGenerosity>) -> Result<Reducer> {
    let above = task.options.get(&ABOVE)?;
    task.totalling(
        Users::default(),
        move |_, ratings, users| {
            let is_generous = ratings.merged()?.exceeds(above);
            users.add(is_generous, 1)?;
            Ok(())
        },
        emit_users,
    )
}

fn emit_users(users: &mut Users, out: &mut Out<ByGenerosity>) -> Result<()> {
    for (is_generous, count) in [(false, users.others), (true, users.generous)] {
        if count > 0 {
            out.emit((), (is_generous, count))?;
        }
    }
    Ok(())
}

/// Prints the generous users' share of all users.
fn share(task: ReduceTask<ByGenerosity, Answer>) -> Result<Reducer> {
    task.each_group(|(), counts, out| {
        let mut users = Users::default();
        while let Some((is_generous, count)) = counts.take()? {
            users.add(is_generous, count)?;
        }
        let mut all = users.generous;
        all.merge(users.others)?;
        let percent = Fraction::new(i128::from(users.generous) * 100, all.max(1).into());
        out.print((Float(percent), users.generous, all))
    })
}

fn write_plain(task: MapTask<Rating, Answer>) -> Result<Mapper> {
    task.each_row(|row, out| {
        out.print((row.user, row.rating))?;
        Ok(RowStatus::Used)
    })
}
