//! Job 17: each genre's keenest user, and the movies that they rated highest and lowest.

use super::GenreRow;
use super::genre_critics_survey::{self as survey, Listed, Shortlist};
use super::movie::{BorrowedMovie, Movie};
use crate::api::*;
use crate::builtin::tables::genres::Genres;
use crate::builtin::tables::movies::{self, Movies};
use crate::builtin::tables::ratings::{self, Ratings};
use std::cmp::Reverse;
use std::collections::BTreeSet;

row! {
    pub(super) struct Rating { user: ratings::User, movie: ratings::Movie, rating: ratings::Rating }
}

row! {
    pub(super) struct MovieRow { id: movies::Id, title: Option<movies::Title>, popularity: IfPresent<movies::Popularity> }
}

pub(super) type Input = Either<Rating, Either<GenreRow, MovieRow>>;
type Held = Either<Listed, Either<GenreRow, MovieRow>>;

variants! {
    enum AboutMovie {
        Movie(Raw<Movie>) = 0,
        Genre(Text) = 1,
        /// A user and their rating.
        Rating((i64, Decimal)) = 2,
        /// How many of the movie's ratings were not sent.
        OtherRatings(u64) = 3,
    }
}

type ByMovie = ByVariant<i64, AboutMovie<'static>>;
type ByUserAndGenre = Grouped<(i64, Text), Critic>;
type Ranking = Ordered<Text, (Descending<u64>, Sorted<i64>), (Rated, Rated)>;

pub static JOB: Job = Job::new(
    "genre-critics",
    "Per genre, the user with the most ratings in it, and the movies that they rated highest and lowest.",
)
.map(&Map::new(|task| map(task, SideRows::default())))
.side(
    &Side::new(
        "the answer of --survey, so that only its users' ratings are shuffled; genres and movies may come this way too",
        map,
    )
    .found_by(&survey::JOB),
)
.step(&Step::new("join ratings to their movies and genres", &["movie", "kind"], join))
.step(&Step::new("sum up each user in a genre", &["user", "genre"], sum_up).merging())
.step(&Step::new("keep each genre's first user", &["genre", "ratings", "user"], print).on_one_reducer())
.prints(
    &[
        Printed::key("genre"),
        Printed::text("user"),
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

record! {
    #[derive(Default, Clone)]
    struct Rated { rating: Decimal, popularity: Decimal, id: i64, title: Option<String> }
}

record! {
    struct Critic { ratings: u64, best: Rated, worst: Rated }
}

impl Merge for Critic {
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        let tie = |movie: &Rated| (movie.popularity, Reverse(movie.id));
        if (other.best.rating, tie(&other.best)) > (self.best.rating, tie(&self.best)) {
            self.best = other.best;
        }
        if (Reverse(other.worst.rating), tie(&other.worst)) > (Reverse(self.worst.rating), tie(&self.worst)) {
            self.worst = other.worst;
        }
        self.ratings.merge(other.ratings)
    }
}

fn map(task: MapTask<Input, Laned<ByMovie>>, side: SideRows<Held>) -> Result<Mapper> {
    let lanes = task.options.lanes()?;
    let mut shortlist = Shortlist::of(side.rows().filter_map(Either::left).map(|listed| listed.user));
    let mut movie = Encoded::default();
    task.totalling(
        IdCounts::default(),
        move |row, others, out| {
            match row {
                Left(row) if shortlist.excludes(row.user) => others.add(row.movie),
                Left(row) => {
                    out.emit_to(
                        lanes.of_integer(row.user),
                        row.movie,
                        AboutMovie::Rating((row.user, row.rating)),
                    )?;
                }
                Right(Left(row)) => out.emit_to_all(lanes, row.movie, AboutMovie::Genre(row.genre))?,
                Right(Right(row)) => {
                    movie.set(
                        BorrowedMovie { popularity: row.popularity, title: row.title, ..Default::default() }
                            .written(),
                    );
                    out.emit_to_all(lanes, row.id, AboutMovie::Movie(movie.raw()))?;
                }
            }
            Ok(Fate::Used)
        },
        move |others, out| {
            others.iter().try_for_each(|(id, count)| {
                out.emit_to(lanes.of_integer(id), id, AboutMovie::OtherRatings(count))
            })
        },
    )
}

fn join(task: ReduceTask<Laned<ByMovie>, ByUserAndGenre>) -> Result<Reducer> {
    let mut critic = Encoded::<Critic>::default();
    task.each_lane(move |id, _, group, out| {
        let mut movie: Option<Movie> = None;
        let mut genres = BTreeSet::<Vec<u8>>::new();
        let mut ratings = 0u64;
        while let Some(about) = group.take()? {
            match about {
                AboutMovie::Movie(another) => movie = movie.max(Some(another.read()?)),
                AboutMovie::Genre(genre) => drop(genres.insert(genre.to_vec())),
                AboutMovie::OtherRatings(count) => ratings.merge(count)?,
                AboutMovie::Rating((user, rating)) => {
                    ratings.merge(1)?;
                    let popularity = movie.as_ref().map_or(Decimal::ZERO, |movie| movie.popularity);
                    let rated =
                        Members((rating, popularity, id, movie.as_ref().and_then(|it| it.title.as_ref())));
                    critic.set(Members((1, &rated, &rated)));
                    genres.iter().try_for_each(|genre| out.emit((user, genre), &critic))?;
                }
            }
        }
        out.count_partners::<Genres>(Partners::of(ratings, !genres.is_empty()));
        out.count_partners::<Movies>(Partners::of(ratings, movie.is_some()));
        Ok(())
    })
}

fn sum_up(task: ReduceTask<ByUserAndGenre, Ranking>) -> Result<Reducer> {
    let mut genres = Tally::<()>::default();
    let mut leaders = Leaders::new(1);
    task.each_group(move |(user, genre), group, out| {
        let Critic { ratings, best, worst } = group.merged()?;
        if !leaders.admits(genres.place(genre) as i64, ratings) {
            return Ok(());
        }
        out.emit(genre, ((Descending(ratings), Sorted(user)), (best, worst)))
    })
}

fn print(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    task.each_group(|genre, users, out| {
        let Some(((Descending(ratings), Sorted(user)), (best, worst))) = users.take()? else { return Ok(()) };
        out.print((genre, user, ratings, best.title, Float(best.rating), worst.title, Float(worst.rating)))
    })
}
