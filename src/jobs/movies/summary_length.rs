//! Job 16: how long a genre's summaries are, period by period.

use super::movie::{BorrowedMovie, CountingRow, Movie};
use super::{GenreRow, print_genre};
use crate::api::options::Years;
use crate::api::*;
use crate::builtin::tables::genres::Genres;
use crate::builtin::tables::movies::{self, Movies};

const GENRE: Opt<String> = Opt::new(
    ["genre", "NAME", "Drama"],
    UsedBy::Mapper,
    "the genre, as the table spells it",
    |text| Ok(text.into()),
);
const PERIOD: Opt<usize> = options::count("period", "5", UsedBy::Reducer, "years in a period");
/// Years have four digits, so a longer period would hold no more of them.
const LONGEST_PERIOD: usize = 10_000;
const YEARS: Opt<Years> = Opt::new(
    ["years", "FROM-TO", "2000-2019"],
    UsedBy::Reducer,
    "the years to include; periods count from the first",
    Years::parse,
);

row! {
    struct MovieRow {
        movie: movies::Id,
        title: IfPresent<movies::Title>,
        summary: Option<movies::Summary>,
        release_date: Option<movies::ReleaseDate>,
        popularity: IfPresent<movies::Popularity>,
    }
}

variants! {
    enum AboutMovie { Movie(Raw<Movie>) = 0, HasGenre(()) = 1 }
}

type ByMovie = Grouped<i64, AboutMovie<'static>>;
type ByPeriod = Grouped<Text, Mean>;

pub static JOB: Job = Job::new(
    "summary-length",
    "Per period of years, the mean number of words in the summaries of one genre's movies.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(map))
.step(&Step::new(
    "count the words of the genre's movies",
    &["movie"],
    count_words,
))
.step(
    &Step::new("average each period", &["period"], average)
        .merging()
        .on_one_reducer(),
)
.prints(
    &[
        Printed::key("period"),
        Printed::float("mean"),
        Printed::integer("movies"),
    ],
    Order::By("period"),
)
.numbered(16)
.options(&[&GENRE, &PERIOD, &YEARS])
.joins(&[Join::inner::<Genres, Movies>()])
.keeps_years_of::<movies::ReleaseDate>(&YEARS)
.drawn_as(Picture::lines(
    "Movie summaries by period",
    ("period", "Period"),
    &[("mean", "Mean words in a summary"), ("movies", "Movies")],
));

/// Sends each movie to its id, and tells the ids that have `--genre`.
fn map(task: MapTask<Either<MovieRow, GenreRow>, ByMovie>) -> Result<Mapper> {
    let genre = task.filter(&GENRE)?;
    let mut encoded = Encoded::default();
    task.each_row(move |row, out| match row {
        Left(row) => {
            let movie = BorrowedMovie {
                popularity: row.popularity,
                title: row.title,
                summary: row.summary,
                released: row.release_date,
                ..Default::default()
            };
            let movie = encoded.set(movie.written()).raw();
            out.emit(row.movie, AboutMovie::Movie(movie))?;
            Ok(row_status(&row))
        }
        Right(row) if genre.as_ref().is_none_or(|genre| row.genre == genre) => {
            out.emit(row.movie, AboutMovie::HasGenre(()))?;
            Ok(RowStatus::Used)
        }
        Right(_) => Ok(RowStatus::Filtered),
    })
}

/// An incomplete row is sent all the same, as it may be the one that counts for its id.
fn row_status(row: &Row<MovieRow>) -> RowStatus {
    if row.release_date.is_some() && row.summary.is_some() {
        RowStatus::Used
    } else {
        RowStatus::Missing
    }
}

/// Sends the number of words in a movie's summary to its period, if it has the genre and is within `--years`.
fn count_words(task: ReduceTask<ByMovie, ByPeriod>) -> Result<Reducer> {
    let years = task.options.get(&YEARS)?;
    let period = i64::try_from(task.options.get(&PERIOD)?.min(LONGEST_PERIOD))?;
    let mut counting = CountingRow::default();
    task.each_group(move |_, group, out| {
        counting.clear();
        let mut has_genre = false;
        while let Some(about) = group.take()? {
            match about {
                AboutMovie::Movie(row) => counting.offer(row)?,
                AboutMovie::HasGenre(()) => has_genre = true,
            }
        }
        out.count_partners::<Movies>(Partners::of(has_genre.into(), counting.has_row()));
        if has_genre
            && let Some(movie) = counting.facts()?
            && let Some(year) = movie.year
            && years.contains(year)
            && let Some(summary) = movie.summary
        {
            let words = i64::try_from(words::count_spaced(summary.to_str()?))?;
            if words > 0 {
                let name = period_name(year, years, period);
                out.emit(name, Mean::of(Decimal::whole(words)))?;
            }
        }
        Ok(())
    })
}

/// Such as `2000-2004`. Periods count from the first of `years`, and the last may be cut short.
fn period_name(year: i64, years: Years, period: i64) -> String {
    let first = year - (year - years.first) % period;
    let last = years.last.min(first + period - 1);
    format!("{first:04}-{last:04}")
}

/// Prints a period's mean number of words.
fn average(task: ReduceTask<ByPeriod, Answer>) -> Result<Reducer> {
    task.each_group(|period, movies, out| {
        let words: Mean = movies.merged()?;
        out.print((period, words.value().map(Float), words.count))
    })
}

fn write_plain(task: MapTask<Either<MovieRow, GenreRow>, Answer>) -> Result<Mapper> {
    let genre = task.options.get(&GENRE)?;
    task.each_row(move |row, out| match row {
        Left(row) => {
            out.print((
                row.movie,
                "movies",
                row.title,
                row.summary,
                row.release_date,
                row.popularity,
            ))?;
            Ok(row_status(&row))
        }
        Right(row) if *row.genre == genre => {
            print_genre(row, out)?;
            Ok(RowStatus::Used)
        }
        Right(_) => Ok(RowStatus::Filtered),
    })
}
