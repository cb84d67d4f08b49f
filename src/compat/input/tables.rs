//! The built-in tables' columns as constants.

use super::{Column, Day, Table, Text, Time};
use crate::builtin::tables as current;
use crate::layers::api::Column as _;
use crate::layers::exact::Decimal;

pub static ALL: [&Table; 6] = [
    &reviews::TABLE,
    &prices::TABLE,
    &companies::TABLE,
    &movies::TABLE,
    &genres::TABLE,
    &ratings::TABLE,
];

macro_rules! released {
    ($($table:ident($current:ident) { $($constant:ident: $type:ty = $column:ident),* })*) => {$(
        pub mod $table {
            use super::*;

            pub use current::$table::$current as TABLE;

            $(pub const $constant: Column<$type> = Column::of(current::$table::$column::SPEC);)*
        }
    )*};
}

released! {
    reviews(Reviews) {
        ID: i64 = Id, PRODUCT: Text = Product, USER: Text = User, PROFILE: Text = Profile,
        NUMERATOR: u64 = Numerator, DENOMINATOR: u64 = Denominator, SCORE: Decimal = Score,
        TIME: Time = Time, SUMMARY: Text = Summary, TEXT: Text = Text
    }
    prices(Prices) {
        TICKER: Text = Ticker, OPEN: Decimal = Open, CLOSE: Decimal = Close,
        ADJUSTED_CLOSE: Decimal = AdjustedClose, LOW: Decimal = Low, HIGH: Decimal = High,
        VOLUME: i64 = WholeVolume, DATE: Day = Date
    }
    companies(Companies) {
        TICKER: Text = Ticker, EXCHANGE: Text = Exchange, NAME: Text = Name, SECTOR: Text = Sector,
        INDUSTRY: Text = Industry
    }
    movies(Movies) {
        ID: i64 = Id, TITLE: Text = Title, SUMMARY: Text = Summary, RELEASE_DATE: Day = ReleaseDate,
        RUNTIME: Decimal = Runtime, COST: Decimal = Cost, REVENUE: Decimal = Revenue,
        POPULARITY: Decimal = Popularity
    }
    genres(Genres) {
        MOVIE: i64 = Movie, GENRE: Text = Genre
    }
    ratings(Ratings) {
        USER: i64 = User, MOVIE: i64 = Movie, RATING: Decimal = Rating, TIME: Time = Timestamp
    }
}
