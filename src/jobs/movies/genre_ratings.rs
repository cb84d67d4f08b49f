//! Job 15: how each genre's movies are rated.

use super::{GenreRow, print_genre};
use crate::api::*;
use crate::builtin::tables::genres::Genres;
use crate::builtin::tables::ratings::{self, Ratings};

row! {
    struct Rating { movie: ratings::Movie, rating: ratings::Rating }
}

/// A movie's ratings under the genre [`RATINGS`], and then each of its genres with no rating.
type ByMovie = Ordered<i64, Text, Mean>;
type ByGenre = Grouped<Text, Mean>;

/// It sorts before every genre.
const RATINGS: &str = "";

pub static JOB: Job = Job::new(
    "genre-ratings",
    "Per genre, the mean of its rated movies' mean ratings.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(map))
.step(
    &Step::new(
        "join each movie's mean to its genres",
        &["movie", "genre"],
        join,
    )
    .merging(),
)
.step(
    &Step::new("average each genre's movies", &["genre"], average)
        .merging()
        .on_one_reducer(),
)
.prints(
    &[
        Printed::key("genre"),
        Printed::float("mean"),
        Printed::integer("rated movies"),
    ],
    Order::By("genre"),
)
.numbered(15)
.joins(&[Join::inner::<Ratings, Genres>()])
.drawn_as(Picture::bars(
    "Genres and their ratings",
    &["genre"],
    "Genre",
    Length::Value(&[("mean", "Mean rating"), ("rated movies", "Rated movies")]),
));

/// Adds each rating to its movie's mean, and sends each genre to its movie.
fn map(task: MapTask<Either<Rating, GenreRow>, ByMovie>) -> Result<Mapper> {
    task.totalling_batches(
        IdMeans::default(),
        |batch, means, out| match batch.of_table() {
            Left(ratings) => ratings.each_row(|row| {
                means.add(row.movie, row.rating)?;
                Ok(RowStatus::Used)
            }),
            Right(genres) => genres.each_row(|row| {
                out.emit(row.movie, (row.genre, Mean::default()))?;
                Ok(RowStatus::Used)
            }),
        },
        emit_means,
    )
}

fn emit_means(means: &mut IdMeans, out: &mut Out<ByMovie>) -> Result<()> {
    for (movie, mean) in means.iter() {
        out.emit(movie, (RATINGS, mean))?;
    }
    Ok(())
}

/// Sends a rated movie's mean to each of its genres. A repeated genre counts once.
fn join(task: ReduceTask<ByMovie, ByGenre>) -> Result<Reducer> {
    let mut last_genre = Vec::new();
    task.each_group(move |_, group, out| {
        let mut ratings = Mean::default();
        last_genre.clear();
        while let Some((genre, more_ratings)) = group.take()? {
            ratings.merge(more_ratings)?;
            let is_new_genre = *genre != last_genre;
            if is_new_genre && let Some(mean) = ratings.value() {
                out.emit(genre, Mean::of(nearest_decimal(mean)))?;
                genre.as_bytes().clone_into(&mut last_genre);
            }
        }
        let has_genre = !last_genre.is_empty();
        out.count_partners::<Genres>(Partners::of(ratings.count, has_genre));
        Ok(())
    })
}

fn nearest_decimal(mean: Fraction) -> Decimal {
    Decimal(mean.units(Decimal::PLACES).as_i128())
}

/// Prints the mean of a genre's movies' means.
fn average(task: ReduceTask<ByGenre, Answer>) -> Result<Reducer> {
    task.each_group(|genre, movies, out| {
        let means: Mean = movies.merged()?;
        out.print((genre, means.value().map(Float), means.count))
    })
}

fn write_plain(task: MapTask<Either<Rating, GenreRow>, Answer>) -> Result<Mapper> {
    task.each_row(|row, out| {
        match row {
            Left(row) => out.print((row.movie, "ratings", row.rating))?,
            Right(row) => print_genre(row, out)?,
        }
        Ok(RowStatus::Used)
    })
}
