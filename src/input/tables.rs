//! The six tables, with the names that public files give their columns.

use super::{Column, Day, Table, Text, Time};
use crate::exact::Decimal;

pub static ALL: [&Table; 6] =
    [&reviews::TABLE, &prices::TABLE, &companies::TABLE, &movies::TABLE, &genres::TABLE, &ratings::TABLE];

pub mod reviews {
    use super::*;

    pub const ID: Column<i64> = Column::integer(0, "Id", &["reviewid"]);
    pub const PRODUCT: Column<Text> = Column::key(1, "ProductId", &["product", "asin", "productproductid"]);
    pub const USER: Column<Text> = Column::key(2, "UserId", &["user", "reviewerid", "reviewuserid"]);
    pub const PROFILE: Column<Text> = Column::text(3, "ProfileName", &["reviewername", "reviewprofilename"]);
    pub const NUMERATOR: Column<u64> = Column::count(4, "HelpfulnessNumerator", &[]);
    pub const DENOMINATOR: Column<u64> = Column::count(5, "HelpfulnessDenominator", &[]);
    pub const SCORE: Column<Decimal> = Column::decimal(6, "Score", &["reviewscore", "overall"]);
    pub const TIME: Column<Time> =
        Column::time(7, "Time", &["unixreviewtime", "reviewtime", "timestamp", "date"]);
    pub const SUMMARY: Column<Text> = Column::text(8, "Summary", &["reviewsummary"]);
    pub const TEXT: Column<Text> = Column::text(9, "Text", &["reviewtext"]);

    pub static TABLE: Table = Table {
        name: "reviews",
        columns: &[
            ID.spec,
            PRODUCT.spec,
            USER.spec,
            PROFILE.spec,
            NUMERATOR.spec,
            DENOMINATOR.spec,
            SCORE.spec,
            TIME.spec,
            SUMMARY.spec,
            TEXT.spec,
        ],
    };
}

pub mod prices {
    use super::*;

    pub const TICKER: Column<Text> = Column::key(0, "ticker", &["symbol"]);
    pub const OPEN: Column<Decimal> = Column::decimal(1, "open", &[]);
    pub const CLOSE: Column<Decimal> = Column::decimal(2, "close", &[]);
    pub const ADJUSTED_CLOSE: Column<Decimal> = Column::decimal(3, "adj_close", &["adjustedclose"]);
    pub const LOW: Column<Decimal> = Column::decimal(4, "low", &[]);
    pub const HIGH: Column<Decimal> = Column::decimal(5, "high", &[]);
    pub const VOLUME: Column<i64> = Column::integer(6, "volume", &[]);
    pub const DATE: Column<Day> = Column::date(7, "date", &[]);

    pub static TABLE: Table = Table {
        name: "prices",
        columns: &[
            TICKER.spec,
            OPEN.spec,
            CLOSE.spec,
            ADJUSTED_CLOSE.spec,
            LOW.spec,
            HIGH.spec,
            VOLUME.spec,
            DATE.spec,
        ],
    };
}

pub mod companies {
    use super::*;

    pub const TICKER: Column<Text> = Column::key(0, "ticker", &["symbol"]);
    pub const EXCHANGE: Column<Text> = Column::name(1, "exchange", &[]);
    pub const NAME: Column<Text> = Column::name(2, "name", &["companyname", "company"]);
    pub const SECTOR: Column<Text> = Column::name(3, "sector", &[]);
    pub const INDUSTRY: Column<Text> = Column::name(4, "industry", &[]);

    pub static TABLE: Table = Table {
        name: "companies",
        columns: &[TICKER.spec, EXCHANGE.spec, NAME.spec, SECTOR.spec, INDUSTRY.spec],
    };
}

pub mod movies {
    use super::*;

    pub const ID: Column<i64> = Column::integer(0, "id", &["movieid"]);
    pub const TITLE: Column<Text> = Column::name(1, "title", &[]);
    pub const SUMMARY: Column<Text> = Column::text(2, "summary", &["overview"]);
    pub const RELEASE_DATE: Column<Day> = Column::date(3, "release_date", &[]);
    pub const RUNTIME: Column<Decimal> = Column::decimal(4, "runtime", &[]);
    pub const COST: Column<Decimal> = Column::money(5, "cost", &["budget"]);
    pub const REVENUE: Column<Decimal> = Column::money(6, "revenue", &[]);
    pub const POPULARITY: Column<Decimal> = Column::decimal(7, "popularity", &[]);

    pub static TABLE: Table = Table {
        name: "movies",
        columns: &[
            ID.spec,
            TITLE.spec,
            SUMMARY.spec,
            RELEASE_DATE.spec,
            RUNTIME.spec,
            COST.spec,
            REVENUE.spec,
            POPULARITY.spec,
        ],
    };
}

pub mod genres {
    use super::*;

    pub const MOVIE: Column<i64> = Column::integer(0, "movie_id", &["movie", "id"]);
    pub const GENRE: Column<Text> = Column::label(1, "genre", &[]);

    pub static TABLE: Table = Table { name: "genres", columns: &[MOVIE.spec, GENRE.spec] };
}

pub mod ratings {
    use super::*;

    pub const USER: Column<i64> = Column::integer(0, "user_id", &["user"]);
    pub const MOVIE: Column<i64> = Column::integer(1, "movie_id", &["movie"]);
    pub const RATING: Column<Decimal> = Column::decimal(2, "rating", &[]);
    pub const TIME: Column<Time> = Column::time(3, "timestamp", &["time", "date"]).stamp();

    pub static TABLE: Table =
        Table { name: "ratings", columns: &[USER.spec, MOVIE.spec, RATING.spec, TIME.spec] };
}
