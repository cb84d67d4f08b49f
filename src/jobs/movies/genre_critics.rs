//! Job 17: each genre's keenest user, and the movies that they rated highest and lowest.

use super::critics::{Critic, Critics, RatedMovie, Seat};
use super::genre_critics_first_pass::{self as first_pass, Listed, Shortlist};
use super::movie::{BorrowedMovie, Movie};
use super::{GenreRow, print_genre};
use crate::api::*;
use crate::builtin::tables::genres::Genres;
use crate::builtin::tables::movies::{self, Movies};
use crate::builtin::tables::ratings::{self, Ratings};
use std::collections::BTreeSet;
use std::sync::Arc;

row! {
    pub(super) struct Rating { movie: ratings::Movie, user: ratings::User, rating: ratings::Rating }
}

row! {
    pub(super) struct MovieRow { id: movies::Id, title: Option<movies::Title>, popularity: IfPresent<movies::Popularity> }
}

row! {
    /// The summary settles no tie that shows in the answer, so only plain records have it.
    struct PlainMovie {
        movie: movies::Id,
        title: Option<movies::Title>,
        summary: IfPresent<movies::Summary>,
        popularity: IfPresent<movies::Popularity>,
    }
}

pub(super) type Input = Either<Rating, Either<GenreRow, MovieRow>>;
type PlainInput = Either<Rating, Either<GenreRow, PlainMovie>>;
type Held = Either<Listed, Either<GenreRow, MovieRow>>;

/// A user, or their number in a cohort, and their rating.
type Vote = (i64, Decimal);

variants! {
    enum AboutMovie {
        Movie(Raw<Movie>) = 0,
        Genre(Text) = 1,
        /// As version 1 of the records has them.
        Vote(Vote) = 2,
        /// How many of the movie's ratings were not sent.
        OtherRatings(u64) = 3,
        Votes(Numbers<Vote>) = 4,
    }
}

type ByMovie = ByVariant<i64, AboutMovie<'static>>;
/// A cohort's votes on one movie. In version 1 of the records, the key is a user and the value their totals.
type ByCohortAndGenre = Grouped<(i64, Text), Either<(RatedMovie, Numbers<Vote>), Critic>>;
type Ranking = Ordered<Text, (Descending<u64>, Sorted<i64>), (Rated, Rated)>;
type Rated = (Decimal, RatedMovie);

pub static JOB: Job = Job::new(
    "genre-critics",
    "Per genre, the user with the most ratings in it, and the movies that they rated highest and lowest.",
)
.map(&Map::new(|task| map(task, SideRows::default())))
.plain(&Map::new(write_plain), &Map::new(read_plain))
.side(
    &Side::new(
        "the answer of --first-pass, so that only its users' ratings are shuffled; genres and movies may come this way too",
        map,
    )
    .found_by(&first_pass::JOB),
)
.step(&Step::new("join ratings to their movies and genres", &["movie", "kind"], join))
.step(&Step::new("sum up each user in a genre", &["cohort", "genre"], sum_up).accepting_a_combiner())
.step(&Step::new("keep each genre's first user", &["genre", "ratings", "user"], print).on_one_reducer())
.prints(
    &[
        Printed::key("genre"),
        Printed::text("user").numeric(),
        Printed::integer("ratings"),
        Printed::text("best title"),
        Printed::float("best rating"),
        Printed::text("worst title"),
        Printed::float("worst rating"),
    ],
    Order::By("genre"),
)
.numbered(17)
.options(&[&options::LANES])
.joins(&[Join::inner::<Ratings, Genres>(), Join::left::<Ratings, Movies>()])
.drawn_as(Picture::bars(
    "Each genre's most active critic",
    &["genre", "user"],
    "Genre, user",
    Length::Value(&[("ratings", "Ratings in the genre")]),
));

type ToMovies<'a, 'd> = Out<'a, 'd, Laned<ByMovie>>;

fn map(task: MapTask<Input, Laned<ByMovie>>, side: SideRows<Held>) -> Result<Mapper> {
    let lanes = task.options.lanes()?;
    let shortlist = Shortlist::of(
        side.rows()
            .filter_map(Either::left)
            .map(|listed| listed.user),
    );
    task.totalling(
        (ListsById::in_lanes(lanes), IdCounts::default()),
        move |row, (votes, others), out| {
            match row {
                Left(row) if shortlist.excludes(row.user) => others.add(row.movie),
                Left(row) => add_vote(row, lanes, votes, out)?,
                Right(Left(row)) => {
                    out.emit_to_all(lanes, row.movie, AboutMovie::Genre(row.genre))?
                }
                Right(Right(row)) => emit_movie(row.id, row.title, row.popularity, lanes, out)?,
            }
            Ok(RowStatus::Used)
        },
        move |(votes, others), out| {
            votes.drain(|list| emit_votes(list, out))?;
            others.iter().try_for_each(|(id, count)| {
                out.emit_to(lanes.of_integer(id), id, AboutMovie::OtherRatings(count))
            })
        },
    )
}

#[inline(always)]
fn add_vote(
    row: Row<Rating>,
    lanes: Lanes,
    votes: &mut ListsById<Vote>,
    out: &mut ToMovies,
) -> Result<()> {
    votes.add_to(
        lanes.of_integer(row.user),
        row.movie,
        (row.user, row.rating),
        |list| emit_votes(list, out),
    )
}

#[inline(never)]
fn emit_votes(list: IdList<Vote>, out: &mut ToMovies) -> Result<()> {
    out.emit_to(list.lane, list.id, AboutMovie::Votes(list.items))
}

fn emit_movie(
    id: i64,
    title: Option<&BStr>,
    popularity: Option<Decimal>,
    lanes: Lanes,
    out: &mut ToMovies,
) -> Result<()> {
    let movie = Encoded::of(
        BorrowedMovie {
            popularity,
            title,
            ..Default::default()
        }
        .written(),
    );
    out.emit_to_all(lanes, id, AboutMovie::Movie(movie.raw()))
}

/// One movie's votes, on their way to each of its genres.
#[derive(Default)]
struct Joined {
    id: i64,
    movie: Option<Movie>,
    genres: BTreeSet<Vec<u8>>,
}

impl Joined {
    fn emit(&self, cohort: IdList<Vote>, out: &mut Out<ByCohortAndGenre>) -> Result<()> {
        let popularity = self
            .movie
            .as_ref()
            .map_or(Decimal::ZERO, |movie| movie.popularity);
        let movie = Members((
            popularity,
            self.id,
            self.movie.as_ref().and_then(|movie| movie.title.as_ref()),
        ));
        let value = Either::<_, Critic>::Left((movie, cohort.items));
        self.genres
            .iter()
            .try_for_each(|genre| out.emit((cohort.id, genre), &value))
    }
}

fn join(task: ReduceTask<Laned<ByMovie>, ByCohortAndGenre>) -> Result<Reducer> {
    const COHORTS_MEMORY: usize = 4 << 20;
    let mut cohorts = ListsById::<Vote>::default();
    task.each_lane(move |id, _, group, out| {
        let mut joined = Joined {
            id,
            ..Joined::default()
        };
        let mut ratings = 0u64;
        while let Some(about) = group.take()? {
            let mut add = |(user, rating)| {
                let seat = Seat::of(user);
                cohorts.add(seat.cohort, (seat.number, rating), |list| {
                    joined.emit(list, out)
                })
            };
            match about {
                AboutMovie::Movie(another) => {
                    joined.movie = joined.movie.max(Some(another.read()?))
                }
                AboutMovie::Genre(genre) => drop(joined.genres.insert(genre.to_vec())),
                AboutMovie::OtherRatings(count) => ratings.merge(count)?,
                AboutMovie::Vote(vote) => {
                    ratings.merge(1)?;
                    add(vote)?;
                }
                AboutMovie::Votes(votes) => {
                    ratings.merge(votes.count())?;
                    if !joined.genres.is_empty() {
                        votes.try_for_each(add)?;
                    }
                }
            }
            if cohorts.memory() > COHORTS_MEMORY {
                std::mem::take(&mut cohorts).drain(|list| joined.emit(list, out))?;
            }
        }
        out.count_partners::<Genres>(Partners::of(ratings, !joined.genres.is_empty()));
        out.count_partners::<Movies>(Partners::of(ratings, joined.movie.is_some()));
        cohorts.drain(|list| joined.emit(list, out))
    })
}

fn sum_up(task: ReduceTask<ByCohortAndGenre, Ranking>) -> Result<Reducer> {
    let mut critics = Critics::default();
    let mut genres = Tally::<()>::default();
    let mut leaders = Leaders::new(1);
    let mut has_cohorts = None;
    task.each_group(move |(key, genre), group, out| {
        while let Some(record) = group.take()? {
            // A user's ratings would be counted in two places.
            ensure!(
                *has_cohorts.get_or_insert(matches!(record, Left(_))) == matches!(record, Left(_)),
                "the records are from two releases of Millrace. Run step 1 again with one"
            );
            match record {
                Left((movie, votes)) => {
                    let movie = Arc::new(movie);
                    votes.try_for_each(|(number, rating)| {
                        Ok(critics.add(number, rating, &movie, 1)?)
                    })?;
                }
                Right(critic) => critics.add_critic(0, critic)?,
            }
        }
        let Some((
            number,
            Critic {
                ratings,
                best,
                worst,
            },
        )) = critics.take_keenest()
        else {
            return Ok(());
        };
        if !leaders.admits(genres.place(genre) as i64, ratings) {
            return Ok(());
        }
        let user = if has_cohorts == Some(true) {
            Seat {
                cohort: key,
                number,
            }
            .user()
        } else {
            key
        };
        out.emit(genre, ((Descending(ratings), Sorted(user)), (best, worst)))
    })
}

fn print(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    let columns = |(rating, movie): Rated| (movie.title, Float(rating));
    task.each_group(move |genre, users, out| {
        let Some(((Descending(ratings), Sorted(user)), (best, worst))) = users.take()? else {
            return Ok(());
        };
        out.print((genre, user, ratings, columns(best), columns(worst)))
    })
}

fn write_plain(task: MapTask<PlainInput, Answer>) -> Result<Mapper> {
    task.each_row(|row, out| match row {
        Left(row) => out
            .print((row.movie, "ratings", row.user, row.rating))
            .map(|()| RowStatus::Used),
        Right(Left(row)) => print_genre(row, out),
        Right(Right(row)) => out
            .print((row.movie, "movies", row.title, row.summary, row.popularity))
            .map(|()| RowStatus::Used),
    })
}

fn read_plain(task: MapTask<PlainInput, Laned<ByMovie>>) -> Result<Mapper> {
    let lanes = task.options.lanes()?;
    task.totalling(
        ListsById::in_lanes(lanes),
        move |row, votes, out| {
            match row {
                Left(row) => add_vote(row, lanes, votes, out)?,
                Right(Left(row)) => {
                    out.emit_to_all(lanes, row.movie, AboutMovie::Genre(row.genre))?
                }
                Right(Right(row)) => emit_movie(row.movie, row.title, row.popularity, lanes, out)?,
            }
            Ok(RowStatus::Used)
        },
        |votes, out| votes.drain(|list| emit_votes(list, out)),
    )
}
