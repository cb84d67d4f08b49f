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

use crate::api::row;
use crate::builtin::tables::genres;

row! {
    struct GenreRow { movie: genres::Movie, genre: genres::Genre }
}
