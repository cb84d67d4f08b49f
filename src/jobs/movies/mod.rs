//! Jobs 13 to 18, over movies and their ratings.

pub mod generous_users;
pub mod genre_critics;
mod genre_critics_survey;
mod genre_index;
pub mod genre_ratings;
mod movie;
pub mod rating_genres;
pub mod summary_length;
pub mod top_profit;

use crate::layers::input::Needs;
use crate::layers::input::tables::genres;

const GENRES: Needs = Needs::of(&genres::TABLE, &[genres::MOVIE.spec, genres::GENRE.spec]);

/// The key field after a movie's id, which orders a join's small sides before its ratings.
mod kind {
    pub const MOVIE: u64 = 0;
    pub const GENRE: u64 = 1;
    pub const RATING: u64 = 2;
    /// How many of the movie's ratings were not sent.
    pub const OTHER_RATINGS: u64 = 3;
}
