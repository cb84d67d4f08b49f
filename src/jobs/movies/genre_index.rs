//! The genres table, held in a mapper for a broadcast join.

use super::GenreRow;
use crate::api::*;
use hashbrown::HashMap;

pub struct GenreIndex {
    /// In order, so that every mapper gives a genre the same number.
    pub names: Vec<Vec<u8>>,
    /// Each distinct set of genre numbers. The first is empty.
    pub sets: Vec<Vec<usize>>,
    /// The set of each small id, so that most lookups are one load.
    dense: Vec<u32>,
    sparse: HashMap<i64, u32>,
}

impl GenreIndex {
    pub(super) fn new(side: SideRows<GenreRow>) -> Self {
        const DENSE: i64 = 1 << 22;
        let mut seen = Tally::<usize>::default();
        let mut pairs = Vec::from_iter(side.rows().map(|row| (row.movie, seen.place(row.genre))));
        let places: Vec<usize> = seen.in_order(&mut Vec::new(), |_| true).collect();
        (0..)
            .zip(&places)
            .for_each(|(number, &place)| seen[place] = number);
        pairs
            .iter_mut()
            .for_each(|(_, genre)| *genre = seen[*genre]);
        pairs.sort_unstable();
        pairs.dedup();
        let names = places
            .iter()
            .map(|&place| seen.text(place).to_vec())
            .collect();
        let mut index = Self {
            names,
            sets: vec![Vec::new()],
            dense: Vec::new(),
            sparse: HashMap::new(),
        };
        let mut known = HashMap::new();
        for pairs in pairs.chunk_by(|a, b| a.0 == b.0) {
            let set = pairs.iter().map(|&(_, genre)| genre).collect::<Vec<_>>();
            let set = *known.entry(set).or_insert_with_key(|set| {
                index.sets.push(set.clone());
                index.sets.len() as u32 - 1
            });
            match pairs[0].0 {
                small @ 0..DENSE => {
                    index.dense.resize(small as usize, 0);
                    index.dense.push(set);
                }
                other => drop(index.sparse.insert(other, set)),
            }
        }
        index
    }

    /// Which of `sets` a movie has.
    #[inline(always)]
    pub fn set_of(&self, movie: i64) -> usize {
        self.dense
            .get(movie as usize)
            .or_else(|| self.sparse.get(&movie))
            .map_or(0, |&set| set as usize)
    }
}
