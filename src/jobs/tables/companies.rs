//! The companies behind the tickers.

use crate::api::checks::Checks;
use crate::api::layouts::{Holder::*, Published};
use crate::api::{Column, table};

table! {
    /// The table.
    Companies("companies") {
        Ticker: Key = "ticker" | "symbol",
        Exchange: Name = "exchange",
        Name: Name = "name" | "companyname" | "company",
        Sector: Name = "sector",
        Industry: Name = "industry",
    }
    .published_as(LAYOUTS)
    .among(super::all)
}

const LAYOUTS: &[Published] = &[
    Published {
        name: "NYSE securities",
        known_by: &["Ticker symbol"],
        columns: &[(Ticker::SPEC, Named("Ticker symbol"))],
        quirks: &[],
    },
    Published {
        name: "S&P 500 constituents",
        known_by: &["GICS Sector"],
        columns: &[
            (Name::SPEC, Named("Security")),
            (Sector::SPEC, Named("GICS Sector")),
            (Industry::SPEC, Named("GICS Sub-Industry")),
        ],
        quirks: &[],
    },
];

pub(super) static CHECKS: Checks<Companies> = Checks {
    ids: &[Ticker::SPEC],
    unique: &[&[Ticker::SPEC]],
    oddities: &[
        ("sector N/A", |row| Some(row.get::<Sector>()? == "N/A")),
        ("character reference in name", |row| {
            Some(has_reference(row.get::<Name>()?))
        }),
    ],
};

fn has_reference(text: &[u8]) -> bool {
    text.contains(&b'&') && htmlize::unescape_bytes_in(text, htmlize::Context::Attribute) != text
}
