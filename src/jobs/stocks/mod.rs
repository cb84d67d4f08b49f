//! Jobs 10 to 12, over daily stock prices.

mod company;
mod day_price;
mod day_set;
mod history;
mod listings;
pub mod sector_trends;
pub mod top_stocks;
mod trading_year;
pub mod trend_twins;

use crate::api::{Float, Fraction};

/// How prices and means are printed.
fn four_decimals(value: Fraction) -> Float<Fraction> {
    Float(value.rounded(4))
}
