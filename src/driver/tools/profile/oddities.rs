//! Rows that are well formed but suspicious, table by table.

use crate::layers::exact::Decimal;
use crate::layers::input::tables::{companies, movies, prices, ratings, reviews};
use crate::layers::input::{ColumnSpec, Row, Table};
use bstr::ByteSlice;
use chrono::Datelike;

pub struct Oddity {
    pub table: &'static Table,
    pub name: &'static str,
    /// `None` if the row lacks a cell that would tell.
    pub is_in: fn(Row) -> Option<bool>,
}

const fn odd(table: &'static Table, name: &'static str, is_in: fn(Row) -> Option<bool>) -> Oddity {
    Oddity { table, name, is_in }
}

const FIVE: Decimal = Decimal::whole(5);
const HALF: Decimal = Decimal(Decimal::ONE.0 / 2);

/// Amazon and MovieLens began in the mid-1990s.
fn is_implausible(year: i64) -> bool {
    !(1995..2100).contains(&year)
}

fn has_tag(text: &[u8]) -> bool {
    let opens = |at: &usize| text.get(at + 1).is_some_and(|&next| next == b'/' || next.is_ascii_alphabetic());
    text.find_iter("<").find(opens).is_some_and(|at| text[at..].contains(&b'>'))
}

fn has_reference(text: &[u8]) -> bool {
    text.contains(&b'&') && htmlize::unescape_bytes_in(text, htmlize::Context::Attribute) != text
}

pub static ODDITIES: &[Oddity] = &[
    odd(&reviews::TABLE, "helpfulness ratio above 1", |row| {
        Some((1..row.optional(reviews::NUMERATOR)?).contains(&row.optional(reviews::DENOMINATOR)?))
    }),
    odd(&reviews::TABLE, "helpful votes out of none", |row| {
        Some(row.optional(reviews::NUMERATOR)? > 0 && row.optional(reviews::DENOMINATOR)? == 0)
    }),
    odd(&reviews::TABLE, "Score other than 1, 2, 3, 4 or 5", |row| {
        Some(!matches!(row.optional(reviews::SCORE)?.tenths(), Some(10 | 20 | 30 | 40 | 50)))
    }),
    odd(&reviews::TABLE, "Time before 1995 or after 2099", |row| {
        Some(is_implausible(row.optional(reviews::TIME)?.year()))
    }),
    odd(&reviews::TABLE, "empty Text", |row| Some(row.optional(reviews::TEXT)?.trim_ascii().is_empty())),
    odd(&reviews::TABLE, "HTML tag in Text", |row| Some(has_tag(row.optional(reviews::TEXT)?))),
    odd(&prices::TABLE, "close of 0 or less", |row| Some(row.optional(prices::CLOSE)? <= Decimal::ZERO)),
    odd(&prices::TABLE, "low above high", |row| {
        Some(row.optional(prices::LOW)? > row.optional(prices::HIGH)?)
    }),
    odd(&prices::TABLE, "close outside low to high", |row| {
        Some(
            !(row.optional(prices::LOW)?..=row.optional(prices::HIGH)?)
                .contains(&row.optional(prices::CLOSE)?),
        )
    }),
    odd(&prices::TABLE, "negative volume", |row| Some(row.optional(prices::EXACT_VOLUME)? < Decimal::ZERO)),
    odd(&prices::TABLE, "date on a weekend", |row| {
        Some(row.optional(prices::DATE)?.date().weekday().num_days_from_monday() > 4)
    }),
    odd(&companies::TABLE, "sector N/A", |row| Some(row.optional(companies::SECTOR)? == b"N/A")),
    odd(&companies::TABLE, "character reference in name", |row| {
        Some(has_reference(row.optional(companies::NAME)?))
    }),
    odd(&movies::TABLE, "cost of 0 or less", |row| Some(row.optional(movies::COST)? <= Decimal::ZERO)),
    odd(&movies::TABLE, "cost above 0 but below 1000", |row| {
        Some((Decimal(1)..Decimal::whole(1000)).contains(&row.optional(movies::COST)?))
    }),
    odd(&movies::TABLE, "revenue of 0 or less", |row| Some(row.optional(movies::REVENUE)? <= Decimal::ZERO)),
    odd(&movies::TABLE, "runtime of 0 or less", |row| Some(row.optional(movies::RUNTIME)? <= Decimal::ZERO)),
    odd(&movies::TABLE, "empty summary", |row| Some(row.optional(movies::SUMMARY)?.trim_ascii().is_empty())),
    odd(&ratings::TABLE, "rating outside 0.5 to 5", |row| {
        Some(!(HALF..=FIVE).contains(&row.optional(ratings::RATING)?))
    }),
    odd(&ratings::TABLE, "rating between half stars", |row| {
        Some(row.optional(ratings::RATING)?.0 % HALF.0 != 0)
    }),
    odd(&ratings::TABLE, "timestamp before 1995 or after 2099", |row| {
        Some(is_implausible(row.optional(ratings::TIME)?.year()))
    }),
];

/// Columns that one would expect to differ from row to row.
pub struct Repeat {
    pub table: &'static Table,
    pub columns: &'static [ColumnSpec],
}

pub static REPEATS: &[Repeat] = &[
    Repeat { table: &reviews::TABLE, columns: &[reviews::ID.spec] },
    Repeat { table: &reviews::TABLE, columns: &[reviews::USER.spec, reviews::PRODUCT.spec] },
    Repeat { table: &reviews::TABLE, columns: &[reviews::USER.spec, reviews::TIME.spec, reviews::TEXT.spec] },
    Repeat { table: &prices::TABLE, columns: &[prices::TICKER.spec, prices::DATE.spec] },
    Repeat { table: &companies::TABLE, columns: &[companies::TICKER.spec] },
    Repeat { table: &movies::TABLE, columns: &[movies::ID.spec] },
    Repeat { table: &ratings::TABLE, columns: &[ratings::USER.spec, ratings::MOVIE.spec] },
];
