//! The companies behind the tickers.

use crate::layers::input::published::{Holder::*, Published};
use crate::layers::input::{Column, Table, Text};

pub const TICKER: Column<Text> = Column::key(0, "ticker", &["symbol"]);
pub const EXCHANGE: Column<Text> = Column::name(1, "exchange", &[]);
pub const NAME: Column<Text> = Column::name(2, "name", &["companyname", "company"]);
pub const SECTOR: Column<Text> = Column::name(3, "sector", &[]);
pub const INDUSTRY: Column<Text> = Column::name(4, "industry", &[]);

pub static TABLE: Table = Table {
    name: "companies",
    columns: &[TICKER.spec, EXCHANGE.spec, NAME.spec, SECTOR.spec, INDUSTRY.spec],
};

pub(super) const LAYOUTS: &[Published] = &[
    Published {
        name: "NYSE securities",
        known_by: &["Ticker symbol"],
        columns: &[(TICKER.spec, Named("Ticker symbol"))],
        quirks: &[],
    },
    Published {
        name: "S&P 500 constituents",
        known_by: &["GICS Sector"],
        columns: &[
            (NAME.spec, Named("Security")),
            (SECTOR.spec, Named("GICS Sector")),
            (INDUSTRY.spec, Named("GICS Sub-Industry")),
        ],
        quirks: &[],
    },
];
