//! Prices and companies shaped like Daily Historical Stock Prices 1970-2018.

use std::io::{self, Write};

use chrono::{Datelike, NaiveDate};

use crate::Recipe;
use crate::random::{Quantiles, Weighted, bell, chance, even_share, stream};
use crate::row::Row;
use crate::text::Language;

pub const PRICES_HEADER: &str = "ticker,open,close,adj_close,low,high,volume,date\n";
pub const COMPANIES_HEADER: &str = "ticker,exchange,name,sector,industry\n";

const COMPANIES: u64 = 6460;
const PRICED_COMPANIES: u64 = 5685;
/// Trading days that a ticker has been listed for; nearly all are still listed on the last day.
const DAYS_LISTED: Quantiles = Quantiles(&[
    (0.0, 5.0),
    (0.02, 80.0),
    (0.1, 390.0),
    (0.25, 950.0),
    (0.41, 2080.0),
    (0.63, 4550.0),
    (0.84, 7100.0),
    (0.92, 9550.0),
    (0.98, 9800.0),
    (1.0, 12_200.0),
]);
const FIRST_PRICE: Quantiles = Quantiles(&[
    (0.0, 0.3),
    (0.1, 3.0),
    (0.5, 12.0),
    (0.9, 36.0),
    (0.99, 220.0),
    (1.0, 20_000.0),
]);
const DAILY_SWING: Quantiles = Quantiles(&[(0.0, 0.002), (0.2, 0.008), (0.8, 0.016), (1.0, 0.03)]);
const USUAL_LOTS: Quantiles = Quantiles(&[
    (0.0, 3.0),
    (0.16, 100.0),
    (0.46, 1000.0),
    (0.81, 10_000.0),
    (0.98, 100_000.0),
    (1.0, 900_000.0),
]);
const SECTORS: [(&str, f64); 13] = [
    ("N/A", 22.0),
    ("BANKS", 16.0),
    ("CONSUMER SERVICES", 12.0),
    ("HEALTH CARE", 12.0),
    ("TECHNOLOGY", 9.0),
    ("MACHINERY", 5.5),
    ("ENERGY", 4.5),
    ("WATER AND POWER", 4.0),
    ("RAW MATERIALS", 4.0),
    ("FOOD AND CLOTHING", 3.5),
    ("HOUSEHOLD GOODS", 2.0),
    ("OTHER", 2.0),
    ("TRANSPORT", 2.0),
];

/// A distinct symbol for every index: 3 or 4 letters, and 5 once those run short.
fn ticker(index: u64) -> String {
    let (letters, nth) = match index {
        0..30_000 => (3 + index as u32 % 2, index / 2),
        _ => (5, index),
    };
    // A multiplier coprime to 26 permutes the symbols of one length.
    let code = (nth + 1) * 7_368_787;
    (0..letters)
        .map(|place| char::from(b'A' + (code / 26_u64.pow(place) % 26) as u8))
        .collect()
}

fn trading_days() -> Vec<String> {
    let holiday =
        |day: &NaiveDate| day.weekday().number_from_monday() > 5 || day.ordinal() % 41 == 1;
    let first = NaiveDate::from_ymd_opt(1970, 1, 2).expect("a valid date");
    let days = first
        .iter_days()
        .take_while(|day| (day.year(), day.month(), day.day()) <= (2018, 8, 24));
    days.filter(|day| !holiday(day))
        .map(|day| day.to_string())
        .collect()
}

pub fn write_prices(recipe: Recipe, out: &mut dyn Write) -> io::Result<()> {
    let calendar = trading_days();
    let mut row = Row::default();
    for index in 0..recipe.scaled(PRICED_COMPANIES) {
        let ticker = ticker(index);
        let rng = &mut stream(recipe.seed, "prices", index);
        let listed = &calendar[calendar.len() - DAYS_LISTED.at(even_share(index)) as usize..];
        let mut level = FIRST_PRICE.draw(rng);
        let swing = DAILY_SWING.draw(rng);
        let lots = USUAL_LOTS.draw(rng);
        let dividend_per_day = if chance(rng, 0.68) {
            rng.f64() * 0.0002
        } else {
            0.0
        };
        let mut adjustment = (1.0 - dividend_per_day).powi(listed.len() as i32);
        for date in listed {
            // Prices moved in sixteenths before they moved in cents.
            let ticks = if date.as_str() < "2001" { 16.0 } else { 100.0 };
            let quote = |price: f64| ((price * ticks).round().max(1.0) / ticks) as f32;
            let split = if index % 3 == 0 && date.as_str() < "2012" {
                1.5
            } else {
                1.0
            };
            let open = level;
            level = (level * (1.0001 + swing * bell(rng))).clamp(0.05, 500_000.0);
            let low = open.min(level) * (1.0 - swing * rng.f64());
            let high = open.max(level) * (1.0 + swing * rng.f64());
            let [open, close, low, high] =
                [open, level, low, high].map(|price| quote(price * split) / split as f32);
            adjustment /= 1.0 - dividend_per_day;
            row.plain(&ticker)
                .price(open)
                .price(close)
                .price(close * adjustment as f32);
            let volume = (lots * (0.2 + 2.4 * rng.f64() * rng.f64())).ceil() as u64 * 100;
            row.price(low)
                .price(high)
                .integer(volume)
                .plain(date)
                .end(out)?;
        }
    }
    Ok(())
}

pub fn write_companies(recipe: Recipe, out: &mut dyn Write) -> io::Result<()> {
    const FORMS: [&str; 6] = [
        ", INC.",
        ", INC.",
        " INC.",
        " CORPORATION",
        " LTD.",
        " FUND",
    ];
    let language = Language::new(recipe.seed);
    let sectors = Weighted::new(SECTORS.map(|sector| sector.1));
    let tickers = &mut stream(recipe.seed, "tickers", 0);
    let mut company = 0;
    let mut row = Row::default();
    for index in 0..recipe.scaled(COMPANIES) {
        // Some companies list several tickers.
        company += u64::from(chance(tickers, 0.85));
        let rng = &mut stream(recipe.seed, "company", company);
        let name = language
            .title(rng, 19)
            .to_uppercase()
            .replace('\'', "&#39;")
            + FORMS[rng.usize(..FORMS.len())];
        let sector = sectors.draw(rng);
        let industry = &mut stream(recipe.seed, "industry", sector as u64 * 11 + rng.u64(..11));
        let industry = if sector == 0 {
            "N/A".into()
        } else {
            language.title(industry, 24).to_uppercase()
        };
        row.plain(&ticker(index))
            .plain(if rng.bool() { "NYSE" } else { "NASDAQ" });
        row.text(&name)
            .plain(SECTORS[sector].0)
            .text(&industry)
            .end(out)?;
    }
    Ok(())
}
