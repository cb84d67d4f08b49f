//! Job 17: each genre's keenest user, and the movies that they rated highest and lowest.

use super::genre_critics_survey as survey;
use super::movie::{self, Movie};
use super::{GENRES, kind};
use crate::layers::jobs::prelude::*;
use crate::layers::streaming::IdCounts;
use ratings::{MOVIE, RATING, USER};
use std::cmp::Reverse;
use std::collections::BTreeSet;

const MOVIES: Needs = Needs::of(&movies::TABLE, &[movies::ID.spec])
    .nullable(&[movies::TITLE.spec])
    .optional(&[movies::POPULARITY.spec]);

pub(super) const READS: &[Needs] =
    &[Needs::of(&ratings::TABLE, &[USER.spec, MOVIE.spec, RATING.spec]), GENRES, MOVIES];

pub static JOB: Job = Job {
    number: 17,
    name: "genre-critics",
    about: "Per genre, the user with the most ratings in it, and the movies that they rated highest and lowest.",
    reads: READS,
    prints: &["genre", "user", "ratings", "best title", "best rating", "worst title", "worst rating"],
    order: Order::By("genre"),
    options: &[&options::LANES],
    map: |options| map(options, &SideRows::default()),
    steps: &[
        Step::new("join ratings to their movies and genres", &["movie", "kind"], join).grouped_on(1),
        Step::new("sum up each user in a genre", &["user", "genre"], sum_up).combining(merging::<Critic>),
        Step::new("keep each genre's first user", &["genre", "ratings", "user"], print)
            .grouped_on(1)
            .on_one_reducer(),
    ],
    side: Some(Side {
        about: "the answer of --survey, so that only its users' ratings are shuffled; genres and movies may come this way too",
        reads: &[survey::SHORTLIST, GENRES, MOVIES],
        survey: Some(&survey::JOB),
        map,
        map_only: false,
    }),
};

pub(crate) static EXPECTS: Expectations = Expectations {
    joins: &[Join::inner(&ratings::TABLE, &genres::TABLE), Join::left(&ratings::TABLE, &movies::TABLE)],
    years: None,
};

#[derive(Default, Clone)]
struct Rated {
    rating: Decimal,
    popularity: Decimal,
    id: i64,
    title: Option<Vec<u8>>,
}

#[derive(Default)]
struct Critic {
    ratings: u64,
    best: Rated,
    worst: Rated,
}

record_fields!(Rated: rating, popularity, id, title);
record_fields!(Critic: ratings, best, worst);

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

fn map(options: &Options, side: &SideRows) -> Result<Box<dyn Mapper>> {
    let lanes = options.lanes()?;
    let mut shortlist = survey::Shortlist::new(side);
    totalling(
        move |row, others: &mut IdCounts, out| {
            if row.is(&genres::TABLE) {
                lanes.emit_to_all(out, row.get(genres::MOVIE), kind::GENRE, row.get(genres::GENRE))?;
            } else if row.is(&movies::TABLE) {
                lanes.emit_to_all(out, row.get(movies::ID), kind::MOVIE, movie::fields(row))?;
            } else if shortlist.excludes(row.get(USER)) {
                others.add(row.get(MOVIE));
            } else {
                let user = row.get(USER);
                lanes.of_integer(user).emit(out, row.get(MOVIE), kind::RATING, (user, row.get(RATING)))?;
            }
            Ok(Fate::Used)
        },
        move |others, out| {
            others
                .iter()
                .try_for_each(|(id, count)| lanes.of_integer(id).emit(out, id, kind::OTHER_RATINGS, count))
        },
    )
}

fn join(options: &Options) -> Result<Reducer> {
    let lanes = options.lanes()?;
    reducer(move |key, group, out| {
        let (id, lane) = lanes.read_key(key)?;
        let mut movie: Option<Movie> = None;
        let mut genres = BTreeSet::<Vec<u8>>::new();
        let mut ratings = 0u64;
        while let Some((kind, value)) = lane.take::<(u64, Fields)>(group)? {
            match kind {
                kind::MOVIE => movie = movie.max(Some(value.read()?)),
                kind::GENRE => drop(genres.insert(value.read()?)),
                kind::OTHER_RATINGS => ratings.merge(value.read()?)?,
                _ => {
                    ratings.merge(1)?;
                    let (user, rating): (&[u8], &[u8]) = value.read()?;
                    let popularity = movie.as_ref().map_or(Decimal::ZERO, |movie| movie.popularity);
                    let rated =
                        (rating, popularity, id, movie.as_ref().and_then(|movie| movie.title.as_ref()));
                    genres.iter().try_for_each(|genre| out.emit((user, genre), (1u64, rated, rated)))?;
                }
            }
        }
        out.count_partners(&genres::TABLE, Partners::of(ratings, !genres.is_empty()));
        out.count_partners(&movies::TABLE, Partners::of(ratings, movie.is_some()));
        Ok(())
    })
}

fn sum_up(_: &Options) -> Result<Reducer> {
    let (mut genres, mut leaders) = (Tally::<()>::default(), Leaders::new(1));
    reducer(move |key, group, out| {
        let ((user, genre), critic) = (key.read::<(i64, &[u8])>()?, group.merged::<Critic>()?);
        if !leaders.admits(genres.place(genre) as i64, critic.ratings) {
            return Ok(());
        }
        out.emit((genre, Descending(critic.ratings), Sorted(user)), (critic.best, critic.worst))
    })
}

fn print(_: &Options) -> Result<Reducer> {
    reducer(|genre, users, out| {
        let Some((Descending::<u64>(ratings), Sorted::<i64>(user), best, worst)) =
            users.take::<(_, _, Rated, Rated)>()?
        else {
            return Ok(());
        };
        out.print((genre, user, ratings, best.title, Float(best.rating), worst.title, Float(worst.rating)))
    })
}
