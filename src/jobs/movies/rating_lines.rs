//! Job 18's lines. A rating is printed once for each genre, so every column is turned into text only once.

use crate::api::*;
use std::collections::BTreeSet;

/// Prints the ratings of one movie, whose genres come first.
pub struct MovieLines {
    movie: i64,
    genres: BTreeSet<Vec<u8>>,
    /// The movie and the genre, for each genre.
    beginnings: Vec<Encoded<Answer>>,
}

impl MovieLines {
    pub fn new(movie: i64) -> Self {
        Self {
            movie,
            genres: BTreeSet::new(),
            beginnings: Vec::new(),
        }
    }

    /// A repeated genre counts once.
    pub fn add_genre(&mut self, genre: &BStr) {
        if self.genres.insert(genre.to_vec()) {
            self.beginnings.push(Encoded::of((self.movie, genre)));
        }
    }

    pub fn has_genre(&self) -> bool {
        !self.genres.is_empty()
    }

    /// Prints a line for each genre that ends in these columns.
    #[inline(always)]
    pub fn print(&self, ending: impl Writes<Answer>, out: &mut Out<Answer>) -> Result<()> {
        for beginning in &self.beginnings {
            out.print((beginning, &ending))?;
        }
        Ok(())
    }
}

/// Prints ratings of any movies, as they come.
#[derive(Clone)]
pub struct RatingLines {
    /// By number.
    genres: Vec<Encoded<Answer>>,
    movie: Encoded<Answer>,
    user: IdColumn,
    ending: Encoded<Answer>,
}

impl RatingLines {
    pub fn new(genre_names: &[Vec<u8>]) -> Self {
        Self {
            genres: genre_names.iter().map(Encoded::of).collect(),
            movie: Encoded::default(),
            user: IdColumn::default(),
            ending: Encoded::default(),
        }
    }

    /// Turns to another rating.
    #[inline(always)]
    pub fn set(&mut self, movie: i64, user: i64, rating: Decimal, timestamp: i64) {
        self.movie.set(movie);
        self.ending
            .set((self.user.of(user), Float(rating), timestamp));
    }

    /// The rating's line for the genre with this number.
    #[inline(always)]
    pub fn line(&self, genre: usize) -> impl Writes<Answer> {
        (&self.movie, &self.genres[genre], &self.ending)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(columns: impl Writes<Answer>) -> String {
        let mut text = Vec::new();
        columns.write(&mut text);
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn a_repeated_genre_begins_one_line() {
        let mut lines = MovieLines::new(7);
        assert!(!lines.has_genre());
        for genre in ["War", "Drama", "War"] {
            lines.add_genre(genre.into());
        }
        let beginnings = Vec::from_iter(lines.beginnings.iter().map(text));
        assert_eq!(beginnings, ["7\tWar\t", "7\tDrama\t"]);
    }

    #[test]
    fn a_line_keeps_nothing_of_the_rating_before() {
        let mut lines = RatingLines::new(&["Drama".into(), "War".into()]);
        lines.set(7, 1, Decimal::whole(4), 100);
        assert_eq!(text(lines.line(1)), "7\tWar\t1\t4.0\t100\t");
        lines.set(8, 2, Decimal::whole(3), 200);
        assert_eq!(text(lines.line(0)), "8\tDrama\t2\t3.0\t200\t");
    }
}
