//! Daily stock prices.

use crate::api::checks::Checks;
use crate::api::layouts::{Holder::*, Published, Quirk};
use crate::api::{Column, Decimal, ReadAs, kinds, table};
use chrono::{Datelike, Weekday};

table! {
    /// The table.
    Prices("prices") {
        Ticker: Key = "ticker" | "symbol",
        Open: Decimal = "open",
        Close: Decimal = "close",
        AdjustedClose: Decimal = "adj_close" | "adjustedclose",
        Low: Decimal = "low",
        High: Decimal = "high",
        /// A volume with a fraction is malformed; [`Volume`] takes it.
        WholeVolume: Integer = "volume",
        Date: Date = "date",
    }
    .published_as(LAYOUTS)
    .among(super::all)
    .widened_by(&[Volume::SPEC])
}

/// The volume, which may have a fraction.
pub type Volume = ReadAs<WholeVolume, kinds::Money>;

/// Some exchanges number their stocks, so a column of digits may be the ticker too.
const NUMBERED_TICKERS: &[&str] = &[
    "code",
    "stock code",
    "securities code",
    "scrip code",
    "sc_code",
    "permno",
];

const LAYOUTS: &[Published] = &[
    Published {
        name: "yfinance",
        known_by: &["Close"],
        columns: &[(Date::SPEC, Named("Datetime"))],
        quirks: &[Quirk::SideBySide {
            names_row: "Price",
            values_row: "Ticker",
            column: Ticker::SPEC,
        }],
    },
    Published {
        name: "Nasdaq.com",
        known_by: &["Close/Last"],
        columns: &[(Close::SPEC, Named("Close/Last"))],
        quirks: &[Quirk::Currency("$")],
    },
    Published {
        name: "Stooq",
        known_by: &["<PER>", "<VOL>"],
        columns: &[(Volume::SPEC, Named("<VOL>"))],
        quirks: &[Quirk::OneOfMany],
    },
    Published {
        name: "NSE",
        known_by: &["Series"],
        columns: &[
            (Open::SPEC, Named("Open Price")),
            (Close::SPEC, Named("Close Price")),
            (Low::SPEC, Named("Low Price")),
            (High::SPEC, Named("High Price")),
            (Volume::SPEC, Named("Total Traded Quantity")),
            (Volume::SPEC, Named("TOTTRDQTY")),
            (Volume::SPEC, Named("TTL_TRD_QNTY")),
            (Date::SPEC, NamedHere("TIMESTAMP")),
            (Date::SPEC, NamedHere("DATE1")),
        ],
        quirks: &[],
    },
    Published {
        name: "BSE",
        known_by: &["Close Price"],
        columns: &[
            (Volume::SPEC, Named("No.of Shares")),
            (
                Ticker::SPEC,
                FileName {
                    unless: NUMBERED_TICKERS,
                },
            ),
        ],
        quirks: &[],
    },
    Published {
        name: "Kaggle's S&P 500",
        known_by: &["Name", "date"],
        columns: &[(Ticker::SPEC, NamedHere("Name"))],
        quirks: &[],
    },
    Published {
        name: "Yahoo",
        known_by: &["Close"],
        columns: &[(
            Ticker::SPEC,
            FileName {
                unless: NUMBERED_TICKERS,
            },
        )],
        quirks: &[],
    },
];

pub(super) static CHECKS: Checks<Prices> = Checks {
    ids: &[Ticker::SPEC],
    unique: &[&[Ticker::SPEC, Date::SPEC]],
    oddities: &[
        ("close of 0 or less", |row| {
            Some(row.get::<Close>()? <= Decimal::ZERO)
        }),
        ("low above high", |row| {
            Some(row.get::<Low>()? > row.get::<High>()?)
        }),
        ("close outside low to high", |row| {
            Some(!(row.get::<Low>()?..=row.get::<High>()?).contains(&row.get::<Close>()?))
        }),
        ("negative volume", |row| {
            Some(row.get::<Volume>()? < Decimal::ZERO)
        }),
        ("date on a weekend", |row| {
            let weekday = row.get::<Date>()?.to_chrono().weekday();
            Some(matches!(weekday, Weekday::Sat | Weekday::Sun))
        }),
    ],
};
