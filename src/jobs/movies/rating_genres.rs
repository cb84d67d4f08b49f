//! Job 18: ratings joined to genres, by repartition or by broadcast.

use super::genre_index::GenreIndex;
use super::{GENRES, kind};
use crate::jobs::prelude::*;
use ratings::{MOVIE, RATING, TIME, USER};
use std::collections::BTreeSet;
use std::sync::Arc;

pub static JOB: Job = Job {
    number: 18,
    name: "rating-genres",
    about: "Every rating, once for each genre of its movie.",
    reads: &[Needs::of(&ratings::TABLE, &[USER.spec, MOVIE.spec, RATING.spec, TIME.spec]), GENRES],
    prints: &["movie", "genre", "user", "rating", "timestamp"],
    order: Order::Any,
    options: &[],
    map,
    steps: &[Step::new("join each movie's ratings to its genres", &["movie", "kind"], join).grouped_on(1)],
    side: Some(Side {
        about: "the genres table; the mapper then prints the answer, and no shuffle is needed",
        reads: &[GENRES],
        survey: None,
        map: broadcast,
        map_only: true,
    }),
};

#[inline(always)]
fn rating(row: Row) -> impl Encode {
    (row.get(USER), Float(row.get(RATING)), row.get(TIME).0)
}

fn map(_: &Options) -> Result<Box<dyn Mapper>> {
    each_row(|row, out| {
        match row.is(&genres::TABLE) {
            true => out.emit((row.get(genres::MOVIE), kind::GENRE), row.get(genres::GENRE))?,
            false => out.emit((row.get(MOVIE), kind::RATING), rating(row))?,
        }
        Ok(Fate::Used)
    })
}

fn join(_: &Options) -> Result<Reducer> {
    reducer(|movie, group, out| {
        let mut genres = BTreeSet::<Vec<u8>>::new();
        while let Some((kind, value)) = group.take::<(u64, Fields)>()? {
            match kind {
                kind::GENRE => drop(genres.insert(value.read()?)),
                _ => genres.iter().try_for_each(|genre| out.print((movie, genre, value)))?,
            }
        }
        Ok(())
    })
}

fn broadcast(_: &Options, side: &SideRows) -> Result<Box<dyn Mapper>> {
    let index = Arc::new(GenreIndex::new(side));
    each_row(move |row, out| {
        if row.is(&genres::TABLE) {
            return index.confirm(row);
        }
        let movie = row.get(MOVIE);
        for &genre in &index.sets[index.set_of(movie)] {
            out.print((movie, &index.names[genre], rating(row)))?;
        }
        Ok(Fate::Used)
    })
}
