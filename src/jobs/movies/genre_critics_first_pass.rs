//! Job 17's first pass: who has the most ratings in each genre, counted with the genres broadcast.

use super::GenreRow;
use super::genre_critics::Input;
use super::genre_index::GenreIndex;
use crate::api::*;
use std::sync::Arc;

table! {
    Critics("shortlist") {
        GenreNumber: Count = "genre_number",
        Critic: Integer = "critic",
        Ratings: Count = "ratings",
    }
    .published_as(&[])
}

row! {
    pub(super) struct Listed { genre: GenreNumber, user: Critic, ratings: Ratings }
}

/// A user's ratings in each genre.
type ByUser = Grouped<i64, Many<u64>>;
type Ranking = Ordered<i64, (Descending<u64>, Sorted<i64>), ()>;

pub static JOB: Job = Job::new(
    "genre-critics first pass",
    "Per genre, the user with the most ratings in it.",
)
.map(&Map::new(|_| {
    Err(usage!(
        "job 17's --first-pass needs the genres table as --side FILE"
    ))
}))
.side(&Side::new("the genres table", map))
.step(&Step::new(
    "count each user's ratings by genre",
    &["user"],
    count,
))
.step(
    &Step::new(
        "keep each genre's first user",
        &["genre number", "ratings", "user"],
        keep,
    )
    .on_one_reducer(),
)
.prints(
    &[
        Printed::key("genre number"),
        Printed::text("user"),
        Printed::integer("ratings"),
    ],
    Order::By("genre number, as text"),
)
.numbered(117);

fn map(task: MapTask<Input, ByUser>, side: SideRows<GenreRow>) -> Result<Mapper> {
    let index = Arc::new(GenreIndex::new(side));
    task.totalling(
        SetCounts::new(&index.sets, index.names.len()),
        move |row, counts, out| {
            if let Left(row) = row {
                counts.add(row.user, index.set_of(row.movie), |user, counts| {
                    emit(user, counts, out)
                })?;
            }
            Ok(RowStatus::Used)
        },
        |counts, out| counts.drain(|user, counts| emit(user, counts, out)),
    )
}

fn emit(user: i64, by_genre: &[u16], out: &mut Out<ByUser>) -> Result<()> {
    out.emit(user, Each(by_genre.iter().map(|&count| u64::from(count))))
}

fn count(task: ReduceTask<ByUser, Ranking>) -> Result<Reducer> {
    let mut highest = Vec::<u64>::new();
    let mut totals = Vec::<u64>::new();
    task.each_group(move |user, group, out| {
        totals.clear();
        while let Some(mut counts) = group.take()? {
            for genre in 0.. {
                let Some(count) = counts.take_next()? else {
                    break;
                };
                match totals.get_mut(genre) {
                    Some(total) => total.merge(count)?,
                    None => totals.push(count),
                }
            }
        }
        highest.resize(highest.len().max(totals.len()), 1);
        for (genre, (&total, highest)) in (0..).zip(totals.iter().zip(&mut highest)) {
            if total >= *highest {
                *highest = total;
                out.emit(genre, ((Descending(total), Sorted(user)), ()))?;
            }
        }
        Ok(())
    })
}

fn keep(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    task.each_group(|genre, users, out| match users.take()? {
        Some(((Descending(ratings), Sorted(user)), ())) => out.print((genre, user, ratings)),
        None => Ok(()),
    })
}

/// The users in the first pass's answer.
#[derive(Clone)]
pub struct Shortlist(IdSet);

impl Shortlist {
    pub fn of(listed: impl Iterator<Item = i64>) -> Self {
        Self(listed.collect())
    }

    /// An empty shortlist excludes nobody.
    #[inline(always)]
    pub fn excludes(&self, user: i64) -> bool {
        !self.0.contains(user) && !self.0.is_empty()
    }
}
