//! Job 18: ratings joined to genres, by repartition or by broadcast.

use super::GenreRow;
use super::genre_index::GenreIndex;
use crate::api::*;
use crate::builtin::tables::genres::Genres;
use crate::builtin::tables::ratings::{self, Ratings};
use std::collections::BTreeSet;
use std::sync::Arc;

row! {
    struct Rating { user: ratings::User, movie: ratings::Movie, rating: ratings::Rating, time: ratings::Timestamp }
}

type Input = Either<Rating, GenreRow>;

variants! {
    enum AboutMovie {
        Genre(Text) = 1,
        /// The last three columns of the answer.
        Rating(Raw<Answer>) = 2,
    }
}

type ByMovie = ByVariant<i64, AboutMovie<'static>>;

pub static JOB: Job = Job::new("rating-genres", "Every rating, once for each genre of its movie.")
    .map(&Map::new(map))
    .side_that_prints(&Side::new(
        "the genres table; the mapper then prints the answer, and no shuffle is needed",
        broadcast,
    ))
    .step(&Step::new("join each movie's ratings to its genres", &["movie", "kind"], join))
    .prints(
        &[
            Printed::key("movie"),
            Printed::key("genre"),
            Printed::key("user"),
            Printed::float("rating"),
            Printed::key("timestamp"),
        ],
        Order::Any,
    )
    .numbered(18)
    .options(&[&options::LANES])
    .joins(&[Join::inner::<Ratings, Genres>()])
    .drawn_as(Picture::bars("Ratings by genre", &["genre"], "Genre", Length::Rows("Ratings")));

#[inline(always)]
fn columns(row: Row<Rating>) -> impl Writes<Answer> + use<> {
    (row.user, Float(row.rating), row.time)
}

fn map(task: MapTask<Input, Laned<ByMovie>>) -> Result<Mapper> {
    let lanes = task.options.lanes()?;
    let mut rating = Encoded::default();
    task.each_row(move |row, out| {
        match row {
            Left(row) => {
                let rating = AboutMovie::Rating(rating.set(columns(row)).raw());
                out.emit_to(lanes.of_integer(row.user), row.movie, rating)?;
            }
            Right(row) => out.emit_to_all(lanes, row.movie, AboutMovie::Genre(row.genre))?,
        }
        Ok(Fate::Used)
    })
}

fn join(task: ReduceTask<Laned<ByMovie>, Answer>) -> Result<Reducer> {
    task.each_lane(|movie, _, group, out| {
        let movie = Encoded::<Answer>::of(movie);
        let mut genres = BTreeSet::<Vec<u8>>::new();
        let mut ratings = 0;
        while let Some(about) = group.take()? {
            match about {
                AboutMovie::Genre(genre) => drop(genres.insert(genre.to_vec())),
                AboutMovie::Rating(rating) => {
                    ratings += 1;
                    genres.iter().try_for_each(|genre| out.print((&movie, genre, &rating)))?;
                }
            }
        }
        out.count_partners::<Genres>(Partners::of(ratings, !genres.is_empty()));
        Ok(())
    })
}

fn broadcast(task: MapTask<Input, Answer>, side: SideRows<GenreRow>) -> Result<Mapper> {
    let index = Arc::new(GenreIndex::new(side));
    let names: Vec<Encoded<Answer>> = index.names.iter().map(Encoded::of).collect();
    // A rating is printed several times, so its parts are encoded once.
    let mut movie = Encoded::<Answer>::default();
    let mut rating = Encoded::<Answer>::default();
    task.totalling(
        Partners::default(),
        move |row, partners, out| {
            let Left(row) = row else { return Ok(Fate::Used) };
            let set = index.set_of(row.movie);
            partners.count(set != 0);
            if set != 0 {
                movie.set(row.movie);
                rating.set(columns(row));
                index.sets[set].iter().try_for_each(|&genre| out.print((&movie, &names[genre], &rating)))?;
            }
            Ok(Fate::Used)
        },
        |partners, out| {
            out.count_partners::<Genres>(*partners);
            Ok(())
        },
    )
}
