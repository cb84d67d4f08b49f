//! Job 17's totals: how many ratings a user has in a genre, and the movies at either end.

use crate::api::*;
use std::cmp::Reverse;
use std::sync::Arc;

record! {
    /// Of two with one rating, the more popular is named, and then the smaller id.
    #[derive(Clone)]
    pub struct RatedMovie { pub popularity: Decimal, pub id: i64, pub title: Option<String> }
}

record! {
    pub struct Critic { pub ratings: u64, pub best: (Decimal, RatedMovie), pub worst: (Decimal, RatedMovie) }
}

impl RatedMovie {
    #[inline(always)]
    fn precedence(&self) -> impl Ord + use<> {
        (self.popularity, Reverse(self.id))
    }
}

/// Users are summed up in cohorts: few enough users to stay in the processor's cache, and enough that
/// one record carries many of a movie's ratings. Neighbouring ids are in different ones, to spread the work.
#[derive(Clone, Copy)]
pub struct Seat {
    pub cohort: i64,
    /// The user's number within the cohort.
    pub number: i64,
}

const SEATS: i64 = 1 << 14;
const NEIGHBOURS: i64 = 16;

impl Seat {
    #[inline(always)]
    pub fn of(user: i64) -> Self {
        let row = user.div_euclid(NEIGHBOURS);
        Self {
            cohort: row.div_euclid(SEATS) * NEIGHBOURS + user.rem_euclid(NEIGHBOURS),
            number: row.rem_euclid(SEATS),
        }
    }

    pub fn user(self) -> i64 {
        let row = self
            .cohort
            .div_euclid(NEIGHBOURS)
            .wrapping_mul(SEATS)
            .wrapping_add(self.number);
        row.wrapping_mul(NEIGHBOURS)
            .wrapping_add(self.cohort.rem_euclid(NEIGHBOURS))
    }
}

/// Some users' ratings in one genre.
#[derive(Default)]
pub struct Critics(ById<Option<Standing>>);

struct Standing {
    ratings: u64,
    best: Choice,
    worst: Choice,
}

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

    fn owned(&self) -> (Decimal, RatedMovie) {
        (self.rating, RatedMovie::clone(&self.movie))
    }
}

impl Critics {
    /// Takes in a rating of `movie` by the user with this number, and counts it `times`.
    #[inline(always)]
    pub fn add(
        &mut self,
        number: i64,
        rating: Decimal,
        movie: &Arc<RatedMovie>,
        times: u64,
    ) -> Result<(), Overflow> {
        let choice = || Choice::new(rating, movie);
        let standing = self.0.entry(number).get_or_insert_with(|| Standing {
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

    /// Takes in a user's totals.
    pub fn add_critic(
        &mut self,
        number: i64,
        Critic {
            ratings,
            best,
            worst,
        }: Critic,
    ) -> Result<(), Overflow> {
        self.add(number, best.0, &Arc::new(best.1), ratings)?;
        self.add(number, worst.0, &Arc::new(worst.1), 0)
    }

    /// The user with the most ratings, and of several the one with the smallest number. It forgets them all.
    pub fn take_keenest(&mut self) -> Option<(i64, Critic)> {
        let standings = self
            .0
            .iter()
            .filter_map(|(number, standing)| Some((number, standing.as_ref()?)));
        let keenest =
            standings.max_by_key(|&(number, standing)| (standing.ratings, Reverse(number)));
        let keenest = keenest.map(
            |(
                number,
                Standing {
                    ratings,
                    best,
                    worst,
                },
            )| {
                (
                    number,
                    Critic {
                        ratings: *ratings,
                        best: best.owned(),
                        worst: worst.owned(),
                    },
                )
            },
        );
        self.0.clear();
        keenest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seat_gives_back_its_user_and_keeps_a_cohort_in_order() {
        for user in [
            i64::MIN,
            -262_145,
            -17,
            -1,
            0,
            15,
            16,
            262_143,
            262_144,
            i64::MAX - 16,
        ] {
            let seat = Seat::of(user);
            let next = Seat::of(user + NEIGHBOURS);
            assert_eq!(seat.user(), user);
            assert!((0..SEATS).contains(&seat.number));
            assert!(next.cohort != seat.cohort || next.number == seat.number + 1);
            assert_ne!(Seat::of(user + 1).cohort, seat.cohort);
        }
    }
}
