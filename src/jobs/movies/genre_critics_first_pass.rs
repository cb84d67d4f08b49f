//! Job 17's first pass: who has the most ratings in each genre, counted with the genres broadcast.

use super::GenreRow;
use super::genre_critics_map::Input;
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

/// How many ratings a user has in each genre, in the order of the genres' numbers.
type ByUser = Grouped<i64, Many<u64>>;
/// For each genre's number, its users, the one with the most ratings first.
type Ranking = Ordered<i64, Ranked<u64, Sorted<i64>>, ()>;

/// It takes so many to be a genre's first user.
const FEWEST_RATINGS: u64 = 1;

pub static JOB: Job = Job::new(
    "genre-critics first pass",
    "Per genre, the user with the most ratings in it.",
)
.map(&Map::new(refuse_without_genres))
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

fn refuse_without_genres(_: MapTask<Input, ByUser>) -> Result<Mapper> {
    Err(usage!(
        "job 17's --first-pass needs the genres table as --side FILE"
    ))
}

/// Counts each rating for its user, in every genre of its movie.
fn map(task: MapTask<Input, ByUser>, side: SideRows<GenreRow>) -> Result<Mapper> {
    let index = Arc::new(GenreIndex::new(side));
    task.totalling(
        SetCounts::new(&index.sets, index.names.len()),
        move |row, counts, out| {
            if let Left(rating) = row {
                let genres = index.set_of(rating.movie);
                counts.add(rating.user, genres, |user, by_genre| {
                    emit_counts(user, by_genre, out)
                })?;
            }
            Ok(RowStatus::Used)
        },
        |counts, out| counts.drain(|user, by_genre| emit_counts(user, by_genre, out)),
    )
}

fn emit_counts(user: i64, by_genre: &[u16], out: &mut Out<ByUser>) -> Result<()> {
    out.emit(user, Each(by_genre.iter().copied().map(u64::from)))
}

/// Totals a user's ratings by genre, and passes them on wherever no earlier user had more.
fn count(task: ReduceTask<ByUser, Ranking>) -> Result<Reducer> {
    let mut by_genre = Vec::<u64>::new();
    let mut most_by_genre = Vec::<u64>::new();
    task.each_group(move |user, group, out| {
        by_genre.clear();
        while let Some(counts) = group.take()? {
            counts.merge_into(&mut by_genre)?;
        }
        if most_by_genre.len() < by_genre.len() {
            most_by_genre.resize(by_genre.len(), FEWEST_RATINGS);
        }
        for (genre, &ratings) in by_genre.iter().enumerate() {
            if ratings >= most_by_genre[genre] {
                most_by_genre[genre] = ratings;
                let place = Ranked::new(ratings, Sorted(user));
                out.emit(i64::try_from(genre)?, (place, ()))?;
            }
        }
        Ok(())
    })
}

/// Prints a genre's first user.
fn keep(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    task.each_group(|genre, users, out| {
        if let Some((first, ())) = users.take()? {
            let Sorted(user) = first.item;
            out.print((genre, user, first.score))?;
        }
        Ok(())
    })
}

/// The users in the first pass's answer.
#[derive(Clone)]
pub struct Shortlist {
    users: IdSet,
}

impl Shortlist {
    pub fn of(users: impl Iterator<Item = i64>) -> Self {
        Self {
            users: users.collect(),
        }
    }

    /// For a run without a first pass.
    pub fn everyone() -> Self {
        Self::of(std::iter::empty())
    }

    /// An empty shortlist excludes nobody.
    #[inline(always)]
    pub fn excludes(&self, user: i64) -> bool {
        !self.users.contains(user) && !self.users.is_empty()
    }
}
