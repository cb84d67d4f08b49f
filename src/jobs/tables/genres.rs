//! A row for each genre of each movie.

use super::movies::Movies;
use crate::api::checks::Checks;
use crate::api::layouts::{Delimiter, Holder::*, Published, Quirk};
use crate::api::{Column, Table, table};

table! {
    /// The table.
    Genres("genres") {
        Movie: Integer = "movie_id" | "movie" | "id",
        Genre: Label = "genre",
    }
    .published_as(LAYOUTS)
    .among(super::all)
}

/// Five fields, and then a flag for each genre.
#[rustfmt::skip]
const U_ITEM: [&str; 24] = [
    "movie id", "title", "release date", "video release date", "IMDb URL",
    "unknown", "Action", "Adventure", "Animation", "Children's", "Comedy", "Crime", "Documentary", "Drama", "Fantasy",
    "Film-Noir", "Horror", "Musical", "Mystery", "Romance", "Sci-Fi", "Thriller", "War", "Western",
];
const U_ITEM_GENRES: &[&str] = U_ITEM.split_at(5).1;

const LAYOUTS: &[Published] = &[
    Published {
        name: "The Movies Dataset",
        known_by: &["original_title", "overview"],
        columns: &[],
        quirks: &[Quirk::ReturnsInText],
    },
    Published {
        name: "MovieLens movies",
        known_by: &["title", "genres"],
        columns: &[(Genre::SPEC, Named("genres"))],
        quirks: &[
            Quirk::Lists(Genre::SPEC),
            Quirk::AlsoFeeds(Movies::ID),
            Quirk::Unheaded(Delimiter::DoubleColon, &["movieId", "title", "genres"]),
        ],
    },
    Published {
        name: "MovieLens u.item",
        known_by: &["Film-Noir"],
        columns: &[(Genre::SPEC, Flags(U_ITEM_GENRES))],
        quirks: &[Quirk::Unheaded(Delimiter::Byte(b'|'), &U_ITEM)],
    },
];

pub(super) static CHECKS: Checks<Genres> = Checks {
    ids: &[Movie::SPEC],
    unique: &[],
    oddities: &[],
};
