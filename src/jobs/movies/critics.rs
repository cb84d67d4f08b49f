//! Job 17's totals: how many ratings a user has in a genre, and the movies at either end.

use super::cohorts::{Seat, Vote};
use crate::api::*;
use std::cmp::Reverse;
use std::sync::Arc;

record! {
    /// Of two with one rating, the more popular is named, and then the smaller id.
    #[derive(Clone)]
    pub struct RatedMovie { pub popularity: Decimal, pub id: i64, pub title: Option<String> }
}

record! {
    pub struct Verdict { pub rating: Decimal, pub movie: RatedMovie }
}

record! {
    /// The movies that a user rated highest and lowest.
    pub struct Extremes { pub best: Verdict, pub worst: Verdict }
}

record! {
    /// A user's totals in a genre.
    pub struct Critic { pub ratings: u64, pub extremes: Extremes }
}

impl RatedMovie {
    #[inline(always)]
    fn precedence(&self) -> impl Ord + use<> {
        (self.popularity, Reverse(self.id))
    }
}

/// Some users' ratings in one genre.
#[derive(Default)]
pub struct Critics {
    /// By the users' numbers in their cohort.
    standings: ById<Option<Standing>>,
    /// That of all groups so far.
    keyed_by: Option<KeyedBy>,
}

/// What the number in a group's key is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum KeyedBy {
    Cohort,
    /// As in version 1 of the records.
    User,
}

struct Standing {
    ratings: u64,
    best: Choice,
    worst: Choice,
}

/// A [`Verdict`] that shares its movie with those of other users.
struct Choice {
    rating: Decimal,
    movie: Arc<RatedMovie>,
}

impl Choice {
    #[inline(always)]
    fn new(rating: Decimal, movie: &Arc<RatedMovie>) -> Self {
        Self {
            rating,
            movie: movie.clone(),
        }
    }

    #[inline(always)]
    fn loses_tie_to(&self, rating: Decimal, movie: &RatedMovie) -> bool {
        rating == self.rating && movie.precedence() > self.movie.precedence()
    }

    fn verdict(&self) -> Verdict {
        Verdict {
            rating: self.rating,
            movie: RatedMovie::clone(&self.movie),
        }
    }
}

impl Critics {
    /// Takes in a cohort's votes on one movie.
    #[inline(always)]
    pub fn add_votes(&mut self, movie: RatedMovie, votes: NumberList<Vote>) -> Result<()> {
        self.expect(KeyedBy::Cohort)?;
        let movie = Arc::new(movie);
        votes.try_for_each(|(number, rating)| Ok(self.add(number, rating, &movie, 1)?))
    }

    /// Takes in some totals of the one user that a group has in version 1 of the records.
    pub fn add_totals(&mut self, critic: Critic) -> Result<()> {
        const ONLY_USER: i64 = 0;
        self.expect(KeyedBy::User)?;
        let Extremes { best, worst } = critic.extremes;
        self.add(
            ONLY_USER,
            best.rating,
            &Arc::new(best.movie),
            critic.ratings,
        )?;
        self.add(ONLY_USER, worst.rating, &Arc::new(worst.movie), 0)?;
        Ok(())
    }

    /// With both kinds of key, a user's ratings would be counted in two places.
    #[inline(always)]
    fn expect(&mut self, keyed_by: KeyedBy) -> Result<()> {
        ensure!(
            *self.keyed_by.get_or_insert(keyed_by) == keyed_by,
            "the records are from two releases of Millrace. Run step 1 again with one"
        );
        Ok(())
    }

    /// Takes in a rating of `movie` by the user with this number, and counts it `times`.
    #[inline(always)]
    fn add(
        &mut self,
        number: i64,
        rating: Decimal,
        movie: &Arc<RatedMovie>,
        times: u64,
    ) -> Result<(), Overflow> {
        let choice = || Choice::new(rating, movie);
        let standing = self
            .standings
            .entry(number)
            .get_or_insert_with(|| Standing {
                ratings: 0,
                best: choice(),
                worst: choice(),
            });
        if rating > standing.best.rating || standing.best.loses_tie_to(rating, movie) {
            standing.best = choice();
        }
        if rating < standing.worst.rating || standing.worst.loses_tie_to(rating, movie) {
            standing.worst = choice();
        }
        standing.ratings.merge(times)
    }

    /// The user with the most ratings in the group of `key` (ties: id), and their totals. It forgets them all.
    pub fn take_keenest(&mut self, key: i64) -> Option<(i64, Critic)> {
        let keenest = self.keenest(key);
        self.standings.clear();
        keenest
    }

    fn keenest(&self, key: i64) -> Option<(i64, Critic)> {
        let (number, standing) = self
            .standings
            .iter()
            .filter_map(|(number, standing)| Some((number, standing.as_ref()?)))
            .max_by_key(|&(number, standing)| (standing.ratings, Reverse(number)))?;
        let user = match self.keyed_by? {
            KeyedBy::Cohort => Seat {
                cohort: key,
                number,
            }
            .user(),
            KeyedBy::User => key,
        };
        let extremes = Extremes {
            best: standing.best.verdict(),
            worst: standing.worst.verdict(),
        };
        Some((
            user,
            Critic {
                ratings: standing.ratings,
                extremes,
            },
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_go_to_the_smaller_user_and_to_the_more_popular_movie_and_then_the_smaller() {
        let mut critics = Critics::default();
        critics.expect(KeyedBy::Cohort).unwrap();
        for (id, popularity, rating) in [(1, 1, 5), (2, 9, 5), (4, 1, 2), (3, 1, 2), (5, 99, 3)] {
            let movie = Arc::new(RatedMovie {
                popularity: Decimal::whole(popularity),
                id,
                title: None,
            });
            for number in [8, 6] {
                critics
                    .add(number, Decimal::whole(rating), &movie, 1)
                    .unwrap();
            }
        }
        let (user, critic) = critics.take_keenest(3).unwrap();
        assert_eq!(
            user,
            Seat {
                cohort: 3,
                number: 6
            }
            .user()
        );
        assert_eq!(critic.ratings, 5);
        assert_eq!(critic.extremes.best.movie.id, 2);
        assert_eq!(critic.extremes.worst.movie.id, 3);
        assert!(critics.take_keenest(3).is_none());
        assert!(critics.add_totals(critic).is_err());
    }
}
