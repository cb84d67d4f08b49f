//! Job 18: ratings joined to genres, by repartition or by broadcast.

use super::genre_index::GenreIndex;
use super::{GENRES, kind};
use crate::layers::jobs::prelude::*;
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
    options: &[&options::LANES],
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

pub(crate) static EXPECTS: Expectations =
    Expectations { joins: &[Join::inner(&ratings::TABLE, &genres::TABLE)], years: None };

#[inline(always)]
fn rating(row: Row) -> impl Encode {
    (row.get(USER), Float(row.get(RATING)), row.get(TIME).0)
}

fn map(options: &Options) -> Result<Box<dyn Mapper>> {
    let lanes = options.lanes()?;
    each_row(move |row, out| {
        if row.is(&genres::TABLE) {
            lanes.emit_to_all(out, row.get(genres::MOVIE), kind::GENRE, row.get(genres::GENRE))?;
        } else {
            lanes.of_integer(row.get(USER)).emit(out, row.get(MOVIE), kind::RATING, rating(row))?;
        }
        Ok(Fate::Used)
    })
}

fn join(options: &Options) -> Result<Reducer> {
    let lanes = options.lanes()?;
    reducer(move |key, group, out| {
        let (movie, lane) = lanes.read_key(key)?;
        let mut genres = BTreeSet::<Vec<u8>>::new();
        let mut ratings = 0;
        while let Some((kind, value)) = lane.take::<(u64, Fields)>(group)? {
            match kind {
                kind::GENRE => drop(genres.insert(value.read()?)),
                _ => {
                    ratings += 1;
                    genres.iter().try_for_each(|genre| out.print((movie, genre, value)))?;
                }
            }
        }
        out.count_partners(&genres::TABLE, Partners::of(ratings, !genres.is_empty()));
        Ok(())
    })
}

fn broadcast(_: &Options, side: &SideRows) -> Result<Box<dyn Mapper>> {
    let index = Arc::new(GenreIndex::new(side));
    let names: Vec<Encoded> = index.names.iter().map(Encoded::of).collect();
    // A rating is printed several times, so its parts are encoded once.
    let (mut movie, mut rest) = (Encoded::default(), Encoded::default());
    totalling(
        move |row, partners: &mut Partners, out| {
            let set = index.set_of(row.get(MOVIE));
            partners.count(set != 0);
            if set != 0 {
                movie.set(row.get(MOVIE));
                rest.set(rating(row));
                index.sets[set].iter().try_for_each(|&genre| out.print((&movie, &names[genre], &rest)))?;
            }
            Ok(Fate::Used)
        },
        |partners, out| {
            out.count_partners(&genres::TABLE, *partners);
            Ok(())
        },
    )
}
