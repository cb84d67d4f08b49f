//! For each id, how often each member came up in the sets that were added to it.

use super::{ById, Totals};
use crate::layers::input::scanner::prefetch;
use anyhow::Result;
use std::sync::Arc;

/// Members are counted so many at a time, with a few vector additions.
const BLOCK: usize = 32;
/// Sets are added so many at a time, which a byte can count.
const BATCH: usize = 128;

/// Counts of members by id, such as each user's ratings in each genre, where a movie has a set of genres.
pub struct SetCounts {
    members: usize,
    /// How many blocks a set or an id has.
    width: usize,
    /// A 1 for each member of each set.
    sets: Arc<[[u8; BLOCK]]>,
    /// How many sets each id has had, which no count of its own exceeds.
    added: ById<u16>,
    counts: Vec<[u16; BLOCK]>,
    waiting: Vec<Waiting>,
}

struct Waiting {
    id: i64,
    set: usize,
}

impl SetCounts {
    /// Each of `sets` lists numbers below `members`.
    pub fn new(sets: &[Vec<usize>], members: usize) -> Self {
        let width = members.div_ceil(BLOCK).max(1);
        let mut blocks = vec![[0; BLOCK]; sets.len() * width];
        for (set, blocks) in sets.iter().zip(blocks.chunks_mut(width)) {
            set.iter()
                .for_each(|&member| blocks.as_flattened_mut()[member] = 1);
        }
        Self::of(blocks.into(), members, width)
    }

    fn of(sets: Arc<[[u8; BLOCK]]>, members: usize, width: usize) -> Self {
        Self {
            members,
            width,
            sets,
            added: ById::default(),
            counts: Vec::new(),
            waiting: Vec::new(),
        }
    }

    /// Counts the members of the set with this number for `id`. `send` may get counts that are full, which then start anew.
    #[inline(always)]
    pub fn add(
        &mut self,
        id: i64,
        set: usize,
        send: impl FnMut(i64, &[u16]) -> Result<()>,
    ) -> Result<()> {
        self.waiting.push(Waiting { id, set });
        if self.waiting.len() == BATCH {
            self.settle(&mut { send })
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn settle(&mut self, send: &mut dyn FnMut(i64, &[u16]) -> Result<()>) -> Result<()> {
        let Self { members, width, .. } = *self;
        let runs = || self.waiting.chunk_by(|a, b| a.id == b.id);
        let mut places = [0; BATCH];
        runs().for_each(|run| self.added.foresee(run[0].id));
        for (place, run) in places.iter_mut().zip(runs()) {
            *place = self.added.place(run[0].id);
            prefetch(&self.added[*place]);
            self.counts
                .get(*place * width)
                .inspect(|&counts| prefetch(counts));
        }
        self.counts.resize(self.added.len() * width, [0; BLOCK]);
        for (&place, run) in places.iter().zip(runs()) {
            let counts = &mut self.counts[place * width..][..width];
            for (block, counts) in counts.iter_mut().enumerate() {
                let sets = run.iter().map(|row| &self.sets[row.set * width + block]);
                let more = sets.fold([0u8; BLOCK], |sum, set| {
                    std::array::from_fn(|at| sum[at] + set[at])
                });
                *counts = std::array::from_fn(|at| counts[at] + u16::from(more[at]));
            }
            self.added[place] += run.len() as u16;
            if self.added[place] > u16::MAX - BATCH as u16 {
                send(run[0].id, &counts.as_flattened()[..members])?;
                counts.fill([0; BLOCK]);
                self.added[place] = 0;
            }
        }
        self.waiting.clear();
        Ok(())
    }

    /// Gives `send` each id with a count for every member, and forgets them.
    pub fn drain(&mut self, mut send: impl FnMut(i64, &[u16]) -> Result<()>) -> Result<()> {
        self.settle(&mut send)?;
        for ((id, _), counts) in self.added.iter().zip(self.counts.chunks(self.width)) {
            send(id, &counts.as_flattened()[..self.members])?;
        }
        *self = self.empty();
        Ok(())
    }
}

impl Totals for SetCounts {
    fn memory(&self) -> usize {
        self.added.memory() + size_of_val(&self.counts[..])
    }

    fn empty(&self) -> Self {
        Self::of(self.sets.clone(), self.members, self.width)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn the_counts_add_up_for_many_members_and_past_their_width() {
        let sets = [vec![], vec![0, 31, 32], vec![0, 39], vec![0]];
        let mut random = fastrand::Rng::with_seed(18);
        let mut counts = SetCounts::new(&sets, 40);
        let mut expected = BTreeMap::<_, u64>::new();
        let mut found = expected.clone();
        let mut send = |id, counts: &[u16]| {
            assert_eq!(counts.len(), 40);
            for (member, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                *found.entry((id, member)).or_default() += u64::from(count);
            }
            Ok(())
        };
        for _ in 0..120_001 {
            let id = if random.u8(..20) > 0 {
                7
            } else {
                random.i64(-9..9) << random.u32(..40)
            };
            let set = random.usize(..sets.len());
            sets[set]
                .iter()
                .for_each(|&member| *expected.entry((id, member)).or_default() += 1);
            counts.add(id, set, &mut send).unwrap();
        }
        counts.drain(&mut send).unwrap();
        assert!(expected[&(7, 0)] > u16::MAX.into());
        assert_eq!(found, expected);
    }
}
