//! The genres table, held in a mapper for a broadcast join.

use super::GenreRow;
use crate::api::*;
use hashbrown::HashMap;

/// Movies with ids from 0 to below this are looked up in an array.
const DENSE_IDS: i64 = 1 << 22;
/// The number of the set without any genre.
const EMPTY_SET: u32 = 0;

/// Each movie's genres. Genres have numbers, and so has each distinct set of them.
pub struct GenreIndex {
    /// In order, so that every mapper gives a genre the same number.
    pub names: Vec<Vec<u8>>,
    /// Each distinct set of genre numbers.
    pub sets: Vec<Vec<usize>>,
    /// The set of each small id, so that most lookups are one load.
    dense: Vec<u32>,
    sparse: HashMap<i64, u32>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct MovieGenre {
    movie: i64,
    genre: usize,
}

impl GenreIndex {
    pub(super) fn new(side: SideRows<GenreRow>) -> Self {
        Self::of(side.rows().map(|row| (row.movie, row.genre)))
    }

    fn of<'a>(movies_and_genres: impl Iterator<Item = (i64, &'a BStr)>) -> Self {
        // A row has its genre's place in `numbers` at first, as the order is not known until the end.
        let mut numbers = Tally::<usize>::default();
        let mut rows = Vec::new();
        for (movie, name) in movies_and_genres {
            let genre = numbers.place(name);
            rows.push(MovieGenre { movie, genre });
        }
        let mut names = Vec::new();
        for place in numbers.in_order(&mut Vec::new(), |_| true) {
            numbers[place] = names.len();
            names.push(numbers.text(place).to_vec());
        }
        for row in &mut rows {
            row.genre = numbers[row.genre];
        }
        rows.sort_unstable();
        rows.dedup();

        let mut index = Self {
            names,
            sets: vec![Vec::new()],
            dense: Vec::new(),
            sparse: HashMap::new(),
        };
        index.add_movies(&rows);
        index
    }

    /// `rows` are distinct and in order.
    fn add_movies(&mut self, rows: &[MovieGenre]) {
        let mut set_numbers = HashMap::new();
        for rows in rows.chunk_by(|a, b| a.movie == b.movie) {
            let genres = Vec::from_iter(rows.iter().map(|row| row.genre));
            let set = *set_numbers.entry(genres).or_insert_with_key(|genres| {
                let next_number = self.sets.len() as u32;
                self.sets.push(genres.clone());
                next_number
            });
            let movie = rows[0].movie;
            if (0..DENSE_IDS).contains(&movie) {
                self.dense.resize(movie as usize, EMPTY_SET);
                self.dense.push(set);
            } else {
                self.sparse.insert(movie, set);
            }
        }
    }

    /// Which of `sets` a movie has.
    #[inline(always)]
    pub fn set_of(&self, movie: i64) -> usize {
        let dense = self.dense.get(movie as usize);
        let set = dense.or_else(|| self.sparse.get(&movie));
        set.map_or(EMPTY_SET, |&set| set) as usize
    }
}

/// Picks out the rows whose movie has genres. Without a branch on each, their cache misses overlap.
#[derive(Clone, Default)]
pub struct Matches<T>(Vec<Match<T>>);

#[derive(Clone, Copy, Default)]
pub struct Match<T> {
    pub movie: i64,
    /// Which of the index's `sets` the movie has.
    pub set: usize,
    pub value: T,
}

impl<T: Copy + Default> Matches<T> {
    /// `rows` are movies, each with a value. They are all counted in `partners`.
    #[inline(always)]
    pub fn among(
        &mut self,
        rows: impl Parts<(i64, T)>,
        index: &GenreIndex,
        partners: &mut Partners,
    ) -> &[Match<T>] {
        let count = rows.len();
        self.0.resize(self.0.len().max(count), Match::default());
        let slots = &mut self.0[..];
        let mut found = 0;
        for (movie, value) in rows {
            let set = index.set_of(movie);
            slots[found] = Match { movie, set, value };
            found += usize::from(set != EMPTY_SET as usize);
        }
        *partners += Partners::of(found as u64, true);
        *partners += Partners::of((count - found) as u64, false);
        &slots[..found]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_movie_with_any_id_has_each_of_its_genres_once_numbered_in_order() {
        let rows = [
            (7, "War"),
            (-2, "War"),
            (7, "Drama"),
            (7, "War"),
            (DENSE_IDS, "War"),
            (3, "Drama"),
        ];
        let index = GenreIndex::of(rows.into_iter().map(|(movie, genre)| (movie, genre.into())));
        assert_eq!(index.names, [&b"Drama"[..], b"War"]);
        let genres_of = |movie| &index.sets[index.set_of(movie)][..];
        assert_eq!(genres_of(3), [0]);
        assert_eq!(genres_of(7), [0, 1]);
        assert_eq!(genres_of(-2), [1]);
        assert_eq!(index.set_of(DENSE_IDS), index.set_of(-2));
        for unlisted in [-1, 0, 5, 8] {
            assert!(genres_of(unlisted).is_empty());
        }
    }

    #[test]
    fn matches_are_the_rows_of_this_batch_that_have_genres_in_their_order() {
        let index = GenreIndex::of([(7, "War".into()), (3, "Drama".into())].into_iter());
        let mut matches = Matches::default();
        let mut partners = Partners::default();
        let mut values_among = |rows: &[(i64, char)]| {
            let found = matches.among(rows.iter().copied(), &index, &mut partners);
            assert!(found.iter().all(|row| row.set == index.set_of(row.movie)));
            String::from_iter(found.iter().map(|row| row.value))
        };
        assert_eq!(
            values_among(&[(7, 'a'), (5, 'b'), (3, 'c'), (9, 'd')]),
            "ac"
        );
        assert_eq!(values_among(&[(3, 'e')]), "e");
        assert_eq!(values_among(&[(5, 'f')]), "");
        let mut expected = Partners::of(3, true);
        expected += Partners::of(3, false);
        assert_eq!(partners, expected);
    }
}
