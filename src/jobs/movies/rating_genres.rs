//! Job 18: ratings joined to genres, by repartition or by broadcast.

use super::genre_index::{GenreIndex, Matches};
use super::rating_lines::{MovieLines, RatingLines};
use super::{GenreRow, print_genre};
use crate::api::*;
use crate::builtin::tables::genres::Genres;
use crate::builtin::tables::ratings::{self, Ratings};
use std::sync::Arc;

row! {
    struct Rating { movie: ratings::Movie, user: ratings::User, rating: ratings::Rating, timestamp: ratings::Timestamp }
}

type Input = Either<Rating, GenreRow>;

/// A user, their rating and its timestamp.
type Vote = (i64, Decimal, i64);

variants! {
    enum AboutMovie {
        Genre(Text) = 1,
        /// The last three columns of the answer, as version 1 of the records has them.
        Columns(Raw<Answer>) = 2,
        Votes(Numbers<Vote>) = 3,
    }
}

type ByMovie = ByVariant<i64, AboutMovie<'static>>;

pub static JOB: Job = Job::new(
    "rating-genres",
    "Every rating, once for each genre of its movie.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(map))
.side_that_prints(&Side::new(
    "the genres table; the mapper then prints the answer, and no shuffle is needed",
    broadcast,
))
.step(&Step::new(
    "join each movie's ratings to its genres",
    &["movie", "kind"],
    join,
))
.prints(
    &[
        Printed::key("movie").numeric().heading(),
        Printed::key("genre").heading(),
        Printed::key("user").numeric(),
        Printed::float("rating"),
        Printed::key("timestamp").numeric(),
    ],
    Order::Any,
)
.numbered(18)
.options(&[&options::LANES])
.joins(&[Join::inner::<Ratings, Genres>()])
.drawn_as(Picture::bars(
    "Ratings by genre",
    &["genre"],
    "Genre",
    Length::Rows("Ratings"),
));

/// Sends ratings to their movie in lists, each in the lane of its user, and genres to every lane.
fn map(task: MapTask<Input, Laned<ByMovie>>) -> Result<Mapper> {
    let lanes = task.options.lanes()?;
    task.totalling(
        ListsById::in_lanes(lanes),
        move |row, votes, out| {
            match row {
                Left(row) => {
                    let vote = (row.user, row.rating, row.timestamp);
                    let lane = lanes.of_integer(row.user);
                    votes.add_to(lane, row.movie, vote, |list| emit_votes(list, out))?;
                }
                Right(row) => out.emit_to_all(lanes, row.movie, AboutMovie::Genre(row.genre))?,
            }
            Ok(RowStatus::Used)
        },
        |votes, out| votes.drain(|list| emit_votes(list, out)),
    )
}

fn emit_votes(list: IdList<Vote>, out: &mut Out<Laned<ByMovie>>) -> Result<()> {
    out.emit_to(list.lane, list.id, AboutMovie::Votes(list.items))
}

/// Prints each of a movie's ratings once for each of its genres.
fn join(task: ReduceTask<Laned<ByMovie>, Answer>) -> Result<Reducer> {
    let mut columns = Encoded::<Answer>::default();
    task.each_lane(move |movie, _, group, out| {
        let mut lines = MovieLines::new(movie);
        let mut ratings = 0;
        while let Some(about) = group.take()? {
            match about {
                AboutMovie::Genre(genre) => lines.add_genre(genre),
                AboutMovie::Columns(columns) => {
                    ratings.merge(1)?;
                    lines.print(columns, out)?;
                }
                AboutMovie::Votes(votes) => {
                    ratings.merge(votes.count())?;
                    if lines.has_genre() {
                        votes.try_for_each(|(user, rating, timestamp)| {
                            lines.print(columns.set((user, Float(rating), timestamp)), out)
                        })?;
                    }
                }
            }
        }
        out.count_partners::<Genres>(Partners::of(ratings, lines.has_genre()));
        Ok(())
    })
}

/// With the genres at hand, prints each rating once for each genre of its movie.
fn broadcast(task: MapTask<Input, Answer>, side: SideRows<GenreRow>) -> Result<Mapper> {
    let index = Arc::new(GenreIndex::new(side));
    let mut lines = RatingLines::new(&index.names);
    let mut matches = Matches::<Vote>::default();
    task.totalling_batches(
        Partners::default(),
        move |batch, partners, out| {
            let Left(rows) = batch.of_table() else {
                return Ok(UnusedRows::default());
            };
            let ratings = rows.map(|row| (row.movie, (row.user, row.rating, row.timestamp)));
            for found in matches.among(ratings, &index, partners) {
                let (user, rating, timestamp) = found.value;
                lines.set(found.movie, user, rating, timestamp);
                for &genre in &index.sets[found.set] {
                    out.print(lines.line(genre))?;
                }
            }
            Ok(UnusedRows::default())
        },
        |partners, out| {
            out.count_partners::<Genres>(*partners);
            Ok(())
        },
    )
}

fn write_plain(task: MapTask<Input, Answer>) -> Result<Mapper> {
    task.each_row(|row, out| {
        match row {
            Left(row) => out.print((row.movie, "ratings", row.user, row.rating, row.timestamp))?,
            Right(row) => print_genre(row, out)?,
        }
        Ok(RowStatus::Used)
    })
}
