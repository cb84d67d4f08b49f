//! Cuts candidates for a top list before they are shuffled.

use crate::layers::streaming::ById;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The highest counts that one reducer has seen in each of some contests, such as years.
pub struct Leaders {
    top: usize,
    contests: ById<BinaryHeap<Reverse<u64>>>,
}

impl Leaders {
    pub fn new(top: usize) -> Self {
        Self { top, contests: ById::default() }
    }

    /// Whether `count` could still be in the top of its contest. A tie could.
    #[inline]
    pub fn admits(&mut self, contest: i64, count: u64) -> bool {
        let counts = self.contests.entry(contest);
        if counts.len() < self.top {
            counts.push(Reverse(count));
            return true;
        }
        let Some(mut lowest) = counts.peek_mut().filter(|lowest| lowest.0 <= count) else { return false };
        *lowest = Reverse(count);
        true
    }
}
