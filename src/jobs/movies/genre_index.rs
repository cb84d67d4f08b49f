//! The genres table, held in a mapper for a broadcast join.

use crate::input::excerpt;
use crate::jobs::prelude::*;
use anyhow::ensure;
use genres::{GENRE, MOVIE};
use hashbrown::HashMap;
use std::collections::BTreeSet;

pub struct GenreIndex {
    /// In order, so that every mapper gives a genre the same number.
    pub names: Vec<Vec<u8>>,
    /// Each distinct set of genre numbers. The first is empty.
    pub sets: Vec<Vec<usize>>,
    movies: ById<u32>,
}

impl GenreIndex {
    pub fn new(side: &SideRows) -> Self {
        let names: BTreeSet<&[u8]> = side.of(&genres::TABLE).map(|row| row.get(GENRE)).collect();
        let numbers: HashMap<&[u8], usize> = names.iter().copied().zip(0..).collect();
        let mut pairs: Vec<_> =
            side.of(&genres::TABLE).map(|row| (row.get(MOVIE), numbers[row.get(GENRE)])).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let (mut sets, mut known, mut movies) = (vec![Vec::new()], HashMap::new(), ById::default());
        for pairs in pairs.chunk_by(|a, b| a.0 == b.0) {
            let set: Vec<usize> = pairs.iter().map(|&(_, genre)| genre).collect();
            *movies.entry(pairs[0].0) = *known.entry(set).or_insert_with_key(|set| {
                sets.push(set.clone());
                sets.len() as u32 - 1
            });
        }
        Self { names: names.into_iter().map(Vec::from).collect(), sets, movies }
    }

    /// Which of `sets` a movie has.
    #[inline(always)]
    pub fn set_of(&self, movie: i64) -> usize {
        self.movies.get(movie).map_or(0, |&set| set as usize)
    }

    /// A genres row in the main input must be in the side file too, or its joins would be lost.
    pub fn confirm(&self, row: Row) -> Result<Fate> {
        let (movie, genre) = (row.get(MOVIE), row.get(GENRE));
        ensure!(
            self.sets[self.set_of(movie)].iter().any(|&number| self.names[number] == genre),
            "the input gives movie {movie} the genre {}, but --side does not. Put every genres row in a side file",
            excerpt(genre)
        );
        Ok(Fate::Used)
    }
}
