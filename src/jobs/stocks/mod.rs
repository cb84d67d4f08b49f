//! Jobs 10 to 12, over daily stock prices.

mod listings;
pub mod sector_trends;
pub mod top_stocks;
mod trading_year;
pub mod trend_twins;
