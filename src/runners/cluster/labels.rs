//! Labels that an engine's own hash sends to one reducer each.
//!
//! Only the evenness of the work rests on these hashes. A reducer that gets several labels is still right.

/// How an engine picks the reducer for a pack's label.
#[derive(Debug, Clone, Copy)]
pub enum Partitioner {
    /// Java's hash of its text.
    Hadoop,
    /// The number itself, or with bucketing version 2 its Murmur3.
    Hive,
    SparkCore,
    SparkSql,
}

impl Partitioner {
    pub fn labels(self, reducers: u32) -> Vec<u32> {
        const MOST_TRIES: u32 = 20_000_000;
        let mut labels = vec![None; reducers as usize];
        let mut missing = reducers;
        // An odd factor gives distinct numbers, of all lengths, that fit a signed integer.
        let mut candidates = (0..).map(|at: u32| at.wrapping_mul(2_654_435_761) & i32::MAX as u32);
        for label in candidates.by_ref().take(MOST_TRIES as usize) {
            if let Some(free @ None) = self
                .reducer(label, reducers)
                .map(|reducer| &mut labels[reducer as usize])
            {
                *free = Some(label);
                missing -= 1;
            }
            if missing == 0 {
                break;
            }
        }
        labels
            .into_iter()
            .flat_map(|label| label.or_else(|| candidates.next()))
            .collect()
    }

    /// `None` where that depends on the engine's version.
    fn reducer(self, label: u32, reducers: u32) -> Option<u32> {
        let positive = |hash: u32| (hash & i32::MAX as u32) % reducers;
        let murmur = |bytes: [u8; 4], seed| murmur3::murmur3_32(&mut &bytes[..], seed).ok();
        match self {
            Self::Hadoop => {
                let add = |hash: u32, digit: u8| hash.wrapping_mul(31).wrapping_add(digit.into());
                Some(positive(
                    itoa::Buffer::new().format(label).bytes().fold(1, add),
                ))
            }
            Self::Hive => Some(positive(murmur(label.to_be_bytes(), 104_729)?))
                .filter(|&it| it == label % reducers),
            Self::SparkCore => Some(label % reducers),
            Self::SparkSql => Some(
                i64::from(murmur(label.to_le_bytes(), 42)? as i32).rem_euclid(reducers.into())
                    as u32,
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Partitioner::*;

    #[test]
    fn each_reducer_gets_a_label_of_its_own() {
        for partitioner in [Hadoop, Hive, SparkCore, SparkSql] {
            for reducers in [1, 2, 3, 31, 200] {
                let reached = partitioner
                    .labels(reducers)
                    .into_iter()
                    .map(|label| partitioner.reducer(label, reducers));
                assert!(
                    reached.eq((0..reducers).map(Some)),
                    "{partitioner:?} with {reducers}"
                );
            }
        }
    }
}
