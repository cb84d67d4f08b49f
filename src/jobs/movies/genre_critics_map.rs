//! Job 17's map, which sends the rows of three tables to their movie.

use super::cohorts::Vote;
use super::genre_critics_first_pass::{Listed, Shortlist};
use super::movie::{BorrowedMovie, Movie};
use super::{GenreRow, print_genre};
use crate::api::*;
use crate::builtin::tables::{movies, ratings};

row! {
    pub(super) struct Rating { movie: ratings::Movie, user: ratings::User, rating: ratings::Rating }
}

row! {
    pub(super) struct MovieRow { id: movies::Id, title: Option<movies::Title>, popularity: IfPresent<movies::Popularity> }
}

row! {
    /// The summary settles no tie that shows in the answer, so only plain records have it.
    pub(super) struct PlainMovie {
        movie: movies::Id,
        title: Option<movies::Title>,
        summary: IfPresent<movies::Summary>,
        popularity: IfPresent<movies::Popularity>,
    }
}

/// A row of ratings, genres or movies. `M` is what is read of movies.
pub(super) type Input<M = MovieRow> = Either<Rating, Either<GenreRow, M>>;
type Held = Either<Listed, Either<GenreRow, MovieRow>>;

/// What the job uses of a [`MovieRow`] or a [`PlainMovie`].
trait MovieColumns: Reads {
    fn id_and_movie<'a>(row: Row<'a, Self>) -> (i64, BorrowedMovie<'a>);
}

impl MovieColumns for MovieRow {
    fn id_and_movie<'a>(row: Row<'a, Self>) -> (i64, BorrowedMovie<'a>) {
        (row.id, BorrowedMovie::titled(row.title, row.popularity))
    }
}

impl MovieColumns for PlainMovie {
    fn id_and_movie<'a>(row: Row<'a, Self>) -> (i64, BorrowedMovie<'a>) {
        (row.movie, BorrowedMovie::titled(row.title, row.popularity))
    }
}

variants! {
    pub enum AboutMovie {
        Movie(Raw<Movie>) = 0,
        Genre(Text) = 1,
        /// As version 1 of the records has them.
        Vote(Vote) = 2,
        /// How many of the movie's ratings were not sent.
        OtherRatings(u64) = 3,
        Votes(Numbers<Vote>) = 4,
    }
}

pub type ByMovie = ByVariant<i64, AboutMovie<'static>>;
/// Sends every row to its movie.
pub(super) fn map(task: MapTask<Input, Laned<ByMovie>>) -> Result<Mapper> {
    send_to_movies(task, Shortlist::everyone())
}

/// As [`map`], with the ratings of only those users that the first pass found.
pub(super) fn map_shortlisted(
    task: MapTask<Input, Laned<ByMovie>>,
    side: SideRows<Held>,
) -> Result<Mapper> {
    let listed = side.rows().filter_map(Either::left);
    send_to_movies(task, Shortlist::of(listed.map(|row| row.user)))
}

/// Ratings go in lists, each in the lane of its user; those that `shortlist` excludes are only counted.
/// Genres and movies go to every lane.
fn send_to_movies<M: MovieColumns>(
    task: MapTask<Input<M>, Laned<ByMovie>>,
    shortlist: Shortlist,
) -> Result<Mapper> {
    let lanes = task.options.lanes()?;
    let mut scratch = Encoded::default();
    task.totalling(
        (ListsById::in_lanes(lanes), IdCounts::default()),
        move |row, (votes, other_ratings), out| {
            match row {
                Left(row) if shortlist.excludes(row.user) => other_ratings.add(row.movie),
                Left(row) => {
                    let lane = lanes.of_integer(row.user);
                    let vote = (row.user, row.rating);
                    votes.add_to(lane, row.movie, vote, |list| emit_votes(list, out))?;
                }
                Right(Left(row)) => {
                    out.emit_to_all(lanes, row.movie, AboutMovie::Genre(row.genre))?
                }
                Right(Right(row)) => emit_movie::<M>(row, &mut scratch, lanes, out)?,
            }
            Ok(RowStatus::Used)
        },
        move |(votes, other_ratings), out| {
            votes.drain(|list| emit_votes(list, out))?;
            for (movie, count) in other_ratings.iter() {
                let lane = lanes.of_integer(movie);
                out.emit_to(lane, movie, AboutMovie::OtherRatings(count))?;
            }
            Ok(())
        },
    )
}

#[inline(never)]
fn emit_votes(list: IdList<Vote>, out: &mut Out<Laned<ByMovie>>) -> Result<()> {
    out.emit_to(list.lane, list.id, AboutMovie::Votes(list.items))
}

fn emit_movie<M: MovieColumns>(
    row: Row<M>,
    scratch: &mut Encoded<Movie>,
    lanes: Lanes,
    out: &mut Out<Laned<ByMovie>>,
) -> Result<()> {
    let (id, movie) = M::id_and_movie(row);
    let movie = scratch.set(movie.written()).raw();
    out.emit_to_all(lanes, id, AboutMovie::Movie(movie))
}

pub(super) fn write_plain(task: MapTask<Input<PlainMovie>, Answer>) -> Result<Mapper> {
    task.each_row(|row, out| {
        match row {
            Left(row) => out.print((row.movie, "ratings", row.user, row.rating))?,
            Right(Left(row)) => print_genre(row, out)?,
            Right(Right(row)) => {
                out.print((row.movie, "movies", row.title, row.summary, row.popularity))?
            }
        }
        Ok(RowStatus::Used)
    })
}

pub(super) fn read_plain(task: MapTask<Input<PlainMovie>, Laned<ByMovie>>) -> Result<Mapper> {
    send_to_movies(task, Shortlist::everyone())
}
