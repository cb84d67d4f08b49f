//! Totals by key that are quick both where a key's rows come together and where they are scattered.

use super::inline_text::InlineText;
use super::tally::Tally;
use crate::layers::api::Parts;
use crate::layers::exact::{Merge, Overflow};

/// A total that takes in a `Part` at a time, with one result in any order.
pub trait Absorbs<Part> {
    /// Takes in `part`.
    fn absorb(&mut self, part: Part) -> Result<(), Overflow>;

    /// Takes in one part after another.
    #[inline(always)]
    fn absorb_each(&mut self, parts: impl Parts<Part>) -> Result<(), Overflow> {
        for part in parts {
            self.absorb(part)?;
        }
        Ok(())
    }

    /// The same, for a total that knows a quicker way to that result.
    #[inline(always)]
    fn absorb_run(&mut self, parts: impl Parts<Part>) -> Result<(), Overflow> {
        self.absorb_each(parts)
    }
}

impl<V: Merge> Absorbs<V> for V {
    #[inline(always)]
    fn absorb(&mut self, part: V) -> Result<(), Overflow> {
        self.merge(part)
    }
}

/// A [`Tally`] of `V` that takes runs of `Part`.
///
/// A long run is added up at once. Other parts wait to be looked up together, so that their cache misses overlap.
pub struct RunTotals<V, Part> {
    tally: Tally<V>,
    waiting: Vec<Waiting<Part>>,
}

/// Totals whose parts are of their own type, and are merged.
pub type Sums<V> = RunTotals<V, V>;

struct Waiting<Part> {
    /// The halves of an [`InlineText`]. Copying a whole one that was just made would stall.
    text: (u64, u64),
    number: i64,
    part: Part,
}

impl<V, Part> Default for RunTotals<V, Part> {
    fn default() -> Self {
        Self {
            tally: Tally::default(),
            waiting: Vec::new(),
        }
    }
}

impl<V: Absorbs<Part> + Default + Copy, Part: Copy> RunTotals<V, Part> {
    /// Adds `parts` to the total of a key.
    #[inline(always)]
    pub fn add_run(
        &mut self,
        text: &[u8],
        number: i64,
        parts: impl Parts<Part>,
    ) -> Result<(), Overflow> {
        const LONG: usize = 4;
        if parts.len() < LONG {
            for part in parts {
                self.add(text, number, part)?;
            }
            return Ok(());
        }
        let held = self.tally.entry(text, number);
        // A copy can stay in registers.
        let mut total = *held;
        total.absorb_run(parts)?;
        *held = total;
        Ok(())
    }

    /// Adds one part to the total of a key.
    #[inline(always)]
    pub fn add(&mut self, text: &[u8], number: i64, part: Part) -> Result<(), Overflow> {
        const TOGETHER: usize = 64;
        self.waiting.push(Waiting {
            text: self.tally.key_halves(text),
            number,
            part,
        });
        if self.waiting.len() == TOGETHER {
            self.settle().map(drop)
        } else {
            Ok(())
        }
    }

    /// The totals of everything added.
    #[inline(never)]
    pub fn settle(&mut self) -> Result<&Tally<V>, Overflow> {
        let mut outcome = Ok(());
        let key = |waiting: &Waiting<Part>| {
            let (low, high) = waiting.text;
            (InlineText::from_halves(low, high), waiting.number)
        };
        self.tally
            .places(&self.waiting, key, drop, |tally, waiting, place| {
                outcome = outcome.and(tally[place].absorb(waiting.part))
            });
        self.waiting.clear();
        outcome.map(|()| &self.tally)
    }

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        self.tally.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn long_and_short_runs_add_up() {
        let mut random = fastrand::Rng::with_seed(27);
        let mut totals = RunTotals::<u64, u64>::default();
        let mut expected = BTreeMap::new();
        for _ in 0..3000 {
            let text = "k".repeat(random.usize(..20));
            let number = random.i64(..=i64::MIN + 2);
            let parts = Vec::from_iter((0..random.usize(1..9)).map(|_| random.u64(..100)));
            totals
                .add_run(text.as_bytes(), number, parts.iter().copied())
                .unwrap();
            *expected.entry((text.into_bytes(), number)).or_insert(0) += parts.iter().sum::<u64>();
        }
        let found = totals
            .settle()
            .unwrap()
            .iter()
            .map(|(text, number, &sum)| ((text.to_vec(), number), sum));
        assert_eq!(BTreeMap::from_iter(found), expected);
    }
}
