//! Jobs 13 to 18, over movies and their ratings.

mod cohorts;
mod critics;
pub mod generous_users;
pub mod genre_critics;
mod genre_critics_first_pass;
mod genre_critics_map;
mod genre_index;
pub mod genre_ratings;
mod movie;
pub mod rating_genres;
mod rating_lines;
pub mod summary_length;
pub mod top_profit;

use crate::api::*;
use crate::builtin::tables::genres;

row! {
    struct GenreRow { movie: genres::Movie, genre: genres::Genre }
}

/// As a plain record.
fn print_genre(row: Row<GenreRow>, out: &mut Out<Answer>) -> Result<()> {
    out.print((row.movie, "genres", row.genre))
}
