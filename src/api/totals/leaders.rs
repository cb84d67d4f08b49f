//! Cuts candidates for a top list before they are shuffled.

use super::ById;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The highest counts that one reducer has seen in each of some contests, such as years.
pub struct Leaders<T = u64> {
    top: usize,
    contests: ById<BinaryHeap<Reverse<T>>>,
}

impl Leaders {
    /// For lists of the `top` counts.
    pub fn new(top: usize) -> Self {
        Self::of_any(top)
    }
}

impl<T: Ord + Copy> Leaders<T> {
    /// For lists of the `top` values of another type.
    pub fn of_any(top: usize) -> Self {
        Self {
            top,
            contests: ById::default(),
        }
    }

    /// Whether `count` could still be in the top of its contest. A tie could.
    #[inline]
    pub fn admits(&mut self, contest: i64, count: T) -> bool {
        let counts = self.contests.entry(contest);
        if counts.len() < self.top {
            counts.push(Reverse(count));
            return true;
        }
        let Some(mut lowest) = counts.peek_mut().filter(|lowest| lowest.0 <= count) else {
            return false;
        };
        *lowest = Reverse(count);
        true
    }

    /// As [`Self::admits`], where there is only one contest.
    #[inline]
    pub fn admits_overall(&mut self, count: T) -> bool {
        self.admits(0, count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_is_refused_only_below_the_top_of_its_own_contest() {
        let mut leaders = Leaders::new(2);
        let admitted = [5, 3, 2, 3, 9, 4].map(|count| leaders.admits(2018, count));
        assert_eq!(admitted, [true, true, false, true, true, false]);
        assert!(leaders.admits(2019, 1));
    }
}
