//! Daily stock prices.

use crate::layers::exact::Decimal;
use crate::layers::input::published::{Holder::*, Published, Quirk};
use crate::layers::input::{Column, ColumnSpec, Day, Table, Text};

pub const TICKER: Column<Text> = Column::key(0, "ticker", &["symbol"]);
pub const OPEN: Column<Decimal> = Column::decimal(1, "open", &[]);
pub const CLOSE: Column<Decimal> = Column::decimal(2, "close", &[]);
pub const ADJUSTED_CLOSE: Column<Decimal> = Column::decimal(3, "adj_close", &["adjustedclose"]);
pub const LOW: Column<Decimal> = Column::decimal(4, "low", &[]);
pub const HIGH: Column<Decimal> = Column::decimal(5, "high", &[]);
/// A volume with a fraction is malformed. [`EXACT_VOLUME`] takes it.
pub const VOLUME: Column<i64> = Column::integer(6, "volume", &[]);
/// The same column as [`VOLUME`]. A job reads one of the two.
pub const EXACT_VOLUME: Column<Decimal> = Column::money(6, "volume", &[]);
pub const DATE: Column<Day> = Column::date(7, "date", &[]);

pub static TABLE: Table = Table { name: "prices", columns: &columns(VOLUME.spec) };

pub(super) const WIDEST: &[ColumnSpec] = &columns(EXACT_VOLUME.spec);

const fn columns(volume: ColumnSpec) -> [ColumnSpec; 8] {
    [TICKER.spec, OPEN.spec, CLOSE.spec, ADJUSTED_CLOSE.spec, LOW.spec, HIGH.spec, volume, DATE.spec]
}

/// Some exchanges number their stocks, so a column of digits may be the ticker too.
const NUMBERED_TICKERS: &[&str] =
    &["code", "stock code", "securities code", "scrip code", "sc_code", "permno"];

pub(super) const LAYOUTS: &[Published] = &[
    Published {
        name: "yfinance",
        known_by: &["Close"],
        columns: &[(DATE.spec, Named("Datetime"))],
        quirks: &[Quirk::SideBySide { names_row: "Price", values_row: "Ticker", column: TICKER.spec }],
    },
    Published {
        name: "Nasdaq.com",
        known_by: &["Close/Last"],
        columns: &[(CLOSE.spec, Named("Close/Last"))],
        quirks: &[Quirk::Currency("$")],
    },
    Published {
        name: "Stooq",
        known_by: &["<PER>", "<VOL>"],
        columns: &[(VOLUME.spec, Named("<VOL>"))],
        quirks: &[Quirk::OneOfMany],
    },
    Published {
        name: "NSE",
        known_by: &["Series"],
        columns: &[
            (OPEN.spec, Named("Open Price")),
            (CLOSE.spec, Named("Close Price")),
            (LOW.spec, Named("Low Price")),
            (HIGH.spec, Named("High Price")),
            (VOLUME.spec, Named("Total Traded Quantity")),
            (VOLUME.spec, Named("TOTTRDQTY")),
            (VOLUME.spec, Named("TTL_TRD_QNTY")),
            (DATE.spec, NamedHere("TIMESTAMP")),
            (DATE.spec, NamedHere("DATE1")),
        ],
        quirks: &[],
    },
    Published {
        name: "BSE",
        known_by: &["Close Price"],
        columns: &[
            (VOLUME.spec, Named("No.of Shares")),
            (TICKER.spec, FileName { unless: NUMBERED_TICKERS }),
        ],
        quirks: &[],
    },
    Published {
        name: "Kaggle's S&P 500",
        known_by: &["Name", "date"],
        columns: &[(TICKER.spec, NamedHere("Name"))],
        quirks: &[],
    },
    Published {
        name: "Yahoo",
        known_by: &["Close"],
        columns: &[(TICKER.spec, FileName { unless: NUMBERED_TICKERS })],
        quirks: &[],
    },
];
