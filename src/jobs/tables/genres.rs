//! A row for each genre of each movie.

use super::movies;
use crate::layers::input::published::{Holder::*, Published, Quirk};
use crate::layers::input::{Column, Delimiter, Table, Text};

pub const MOVIE: Column<i64> = Column::integer(0, "movie_id", &["movie", "id"]);
pub const GENRE: Column<Text> = Column::label(1, "genre", &[]);

pub static TABLE: Table = Table { name: "genres", columns: &[MOVIE.spec, GENRE.spec] };

/// Five fields, and then a flag for each genre.
#[rustfmt::skip]
const U_ITEM: [&str; 24] = [
    "movie id", "title", "release date", "video release date", "IMDb URL",
    "unknown", "Action", "Adventure", "Animation", "Children's", "Comedy", "Crime", "Documentary", "Drama", "Fantasy",
    "Film-Noir", "Horror", "Musical", "Mystery", "Romance", "Sci-Fi", "Thriller", "War", "Western",
];

pub(super) const LAYOUTS: &[Published] = &[
    Published {
        name: "The Movies Dataset",
        known_by: &["original_title", "overview"],
        columns: &[],
        quirks: &[Quirk::ReturnsInText],
    },
    Published {
        name: "MovieLens movies",
        known_by: &["title", "genres"],
        columns: &[(GENRE.spec, Named("genres"))],
        quirks: &[
            Quirk::Lists(GENRE.spec),
            Quirk::AlsoFeeds(&movies::TABLE),
            Quirk::Unheaded(Delimiter::DoubleColon, &["movieId", "title", "genres"]),
        ],
    },
    Published {
        name: "MovieLens u.item",
        known_by: &["Film-Noir"],
        columns: &[(GENRE.spec, Flags(U_ITEM.split_at(5).1))],
        quirks: &[Quirk::Unheaded(Delimiter::Byte(b'|'), &U_ITEM)],
    },
];
