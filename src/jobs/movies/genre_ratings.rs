//! Job 15: how each genre's movies are rated.

use super::GENRES;
use crate::layers::jobs::prelude::*;
use ratings::{MOVIE, RATING};

/// The genre of the record that holds a movie's ratings, which puts it before the movie's genres.
const RATINGS: &[u8] = b"";

pub static JOB: Job = Job {
    number: 15,
    name: "genre-ratings",
    about: "Per genre, the mean of its rated movies' mean ratings.",
    reads: &[Needs::of(&ratings::TABLE, &[MOVIE.spec, RATING.spec]), GENRES],
    prints: &["genre", "mean", "rated movies"],
    order: Order::By("genre"),
    options: &[],
    map,
    steps: &[
        Step::new("join each movie's mean to its genres", &["movie", "genre"], join)
            .grouped_on(1)
            .combining(merging::<Mean>),
        Step::new("average each genre's movies", &["genre"], average)
            .combining(merging::<Mean>)
            .on_one_reducer(),
    ],
    side: None,
};

pub(crate) static EXPECTS: Expectations =
    Expectations { joins: &[Join::inner(&ratings::TABLE, &genres::TABLE)], years: None };

fn map(_: &Options) -> Result<Box<dyn Mapper>> {
    totalling(
        |row, means: &mut ById<Mean>, out| {
            if row.is(&genres::TABLE) {
                out.emit((row.get(genres::MOVIE), row.get(genres::GENRE)), Mean::default())?;
            } else {
                means.entry(row.get(MOVIE)).merge(Mean::of(row.get(RATING)))?;
            }
            Ok(Fate::Used)
        },
        |means, out| means.iter().try_for_each(|(movie, mean)| out.emit((movie, RATINGS), mean)),
    )
}

fn join(_: &Options) -> Result<Reducer> {
    let mut previous = Vec::new();
    reducer(move |_, group, out| {
        let mut ratings = Mean::default();
        previous.clear();
        while let Some((genre, more)) = group.take::<(&[u8], Mean)>()? {
            ratings.merge(more)?;
            if let Some(mean) = ratings.value().filter(|_| genre != previous) {
                out.emit(genre, Mean::of(Decimal(mean.units(Decimal::PLACES).as_i128())))?;
                genre.clone_into(&mut previous);
            }
        }
        out.count_partners(&genres::TABLE, Partners::of(ratings.count, !previous.is_empty()));
        Ok(())
    })
}

fn average(_: &Options) -> Result<Reducer> {
    reducer(|genre, movies, out| {
        let means: Mean = movies.merged()?;
        out.print((genre, means.value().map(Float), means.count))
    })
}
