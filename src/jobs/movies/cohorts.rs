//! Job 17 sums up users in cohorts: few enough users to stay in the processor's cache, and enough that one
//! record carries many of a movie's ratings. Neighbouring ids are in different ones, to spread the work.

use crate::api::*;

/// A user, or their number in a cohort, and their rating.
pub type Vote = (i64, Decimal);

/// Where a user is among the cohorts.
#[derive(Clone, Copy)]
pub struct Seat {
    pub cohort: i64,
    /// The user's number within the cohort.
    pub number: i64,
}

/// How many users a cohort has.
const SEATS: i64 = 1 << 14;
/// So many ids in a row are each in another cohort.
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

/// Sorts one movie's votes into a list for each cohort. `send` gets lists, whose ids are cohorts.
#[derive(Default)]
pub struct CohortVotes {
    lists: ListsById<Vote>,
}

impl CohortVotes {
    const MOST_MEMORY: usize = 4 << 20;

    #[inline(always)]
    pub fn add(
        &mut self,
        (user, rating): Vote,
        send: impl FnMut(IdList<Vote>) -> Result<()>,
    ) -> Result<()> {
        let seat = Seat::of(user);
        self.lists.add(seat.cohort, (seat.number, rating), send)
    }

    /// Sends every list and frees their memory, if they hold too much.
    #[inline(always)]
    pub fn drain_if_large(&mut self, send: impl FnMut(IdList<Vote>) -> Result<()>) -> Result<()> {
        if self.lists.memory() > Self::MOST_MEMORY {
            std::mem::take(&mut self.lists).drain(send)?;
        }
        Ok(())
    }

    /// Sends every list, and keeps their memory for the next movie.
    pub fn drain(&mut self, send: impl FnMut(IdList<Vote>) -> Result<()>) -> Result<()> {
        self.lists.drain(send)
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

    #[test]
    fn every_vote_is_sent_once_though_the_lists_outgrow_their_memory() {
        // Each of these users is in a cohort of their own.
        let users = Vec::from_iter((0..50_000).map(|cohort| cohort * SEATS * NEIGHBOURS + 40));
        let mut sent = Vec::new();
        let mut send = |list: IdList<Vote>| {
            let cohort = list.id;
            list.items.try_for_each(|(number, _)| {
                sent.push(Seat { cohort, number }.user());
                Ok(())
            })
        };
        let mut votes = CohortVotes::default();
        for &user in &users {
            votes.add((user, Decimal::ONE), &mut send).unwrap();
            votes.drain_if_large(&mut send).unwrap();
            assert!(votes.lists.memory() <= CohortVotes::MOST_MEMORY);
        }
        votes.drain(&mut send).unwrap();
        assert_eq!(sent, users);
    }
}
