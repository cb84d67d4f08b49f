//! Job 16: how long a genre's summaries are, period by period.

use super::movie::{self, Movie};
use super::{GENRES, kind};
use crate::layers::jobs::options::Years;
use crate::layers::jobs::prelude::*;
use bstr::ByteSlice;
use movies::{ID, POPULARITY, RELEASE_DATE, SUMMARY, TITLE};

const GENRE: Opt<String> =
    Opt::new(["genre", "NAME", "Drama"], UsedBy::Mapper, "the genre, as the table spells it", |text| {
        Ok(text.into())
    });
const PERIOD: Opt<usize> = options::count("period", "5", UsedBy::Reducer, "years in a period");
const YEARS: Opt<Years> = Opt::new(
    ["years", "FROM-TO", "2000-2019"],
    UsedBy::Reducer,
    "the years to include; periods count from the first",
    Years::parse,
);

pub static JOB: Job = Job {
    number: 16,
    name: "summary-length",
    about: "Per period of years, the mean number of words in the summaries of one genre's movies.",
    reads: &[
        Needs::of(&movies::TABLE, &[ID.spec])
            .nullable(&[SUMMARY.spec, RELEASE_DATE.spec])
            .optional(&[TITLE.spec, POPULARITY.spec]),
        GENRES,
    ],
    prints: &["period", "mean", "movies"],
    order: Order::By("period"),
    options: &[&GENRE, &PERIOD, &YEARS],
    map,
    steps: &[
        Step::new("count the words of the genre's movies", &["movie"], count_words),
        Step::new("average each period", &["period"], average).combining(merging::<Mean>).on_one_reducer(),
    ],
    side: None,
};

pub(crate) static EXPECTS: Expectations = Expectations {
    joins: &[Join::inner(&genres::TABLE, &movies::TABLE)],
    years: Some(YearFilter::on(&movies::TABLE, RELEASE_DATE.spec, &YEARS)),
};

fn map(options: &Options) -> Result<Box<dyn Mapper>> {
    let genre = options.get(&GENRE)?;
    each_row(move |row, out| {
        if row.is(&movies::TABLE) {
            out.emit(row.get(ID), (kind::MOVIE, movie::fields(row)))?;
            Ok(row.optional(RELEASE_DATE).and(row.optional(SUMMARY)).map_or(Fate::Missing, |_| Fate::Used))
        } else if row.get(genres::GENRE) == genre.as_bytes() {
            out.emit(row.get(genres::MOVIE), kind::GENRE).map(|()| Fate::Used)
        } else {
            Ok(Fate::Filtered)
        }
    })
}

fn count_words(options: &Options) -> Result<Reducer> {
    let (years, period) = (options.get(&YEARS)?, options.get(&PERIOD)?.min(10_000) as i64);
    reducer(move |_, group, out| {
        let (mut movie, mut has_genre) = (None::<Movie>, false);
        while let Some((kind, value)) = group.take::<(u64, Fields)>()? {
            match kind {
                kind::MOVIE => movie = movie.max(Some(value.read()?)),
                _ => has_genre = true,
            }
        }
        out.count_partners(&movies::TABLE, Partners::of(has_genre.into(), movie.is_some()));
        let Some(Movie { year: Some(year), summary: Some(summary), .. }) = movie.filter(|_| has_genre) else {
            return Ok(());
        };
        let words = summary.to_str_lossy().split_whitespace().count();
        if words == 0 || !years.contains(year) {
            return Ok(());
        }
        let first = year - (year - years.first) % period;
        let name = format!("{first:04}-{:04}", years.last.min(first + period - 1));
        out.emit(name.as_str(), Mean::of(Decimal::whole(words as i64)))
    })
}

fn average(_: &Options) -> Result<Reducer> {
    reducer(|period, movies, out| {
        let words: Mean = movies.merged()?;
        out.print((period, words.value().map(Float), words.count))
    })
}
