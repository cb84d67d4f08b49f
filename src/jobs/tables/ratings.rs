//! Users' ratings of movies.

use crate::layers::exact::Decimal;
use crate::layers::input::published::{Published, Quirk};
use crate::layers::input::{Column, Table, Time};

pub const USER: Column<i64> = Column::integer(0, "user_id", &["user"]);
pub const MOVIE: Column<i64> = Column::integer(1, "movie_id", &["movie"]);
pub const RATING: Column<Decimal> = Column::decimal(2, "rating", &[]);
pub const TIME: Column<Time> = Column::time(3, "timestamp", &["time", "date"]).stamp();

pub static TABLE: Table =
    Table { name: "ratings", columns: &[USER.spec, MOVIE.spec, RATING.spec, TIME.spec] };

pub(super) const LAYOUTS: &[Published] = &[Published {
    name: "MovieLens ratings",
    known_by: &["userId", "movieId"],
    columns: &[],
    quirks: &[Quirk::ZipRepeats { of: "u.data", endings: &[".base", ".test"] }],
}];
