//! The join of prices to companies by ticker, which jobs 11 and 12 start with.

use super::trading_year::{Trading, TradingYear};
use crate::api::options::Years;
use crate::api::*;
use crate::builtin::tables::companies::Companies;

/// A ticker's company under the year [`COMPANY`], and then its years of prices.
pub type ByTicker = Ordered<Text, i64, Either<Company, TradingYear>>;
type Listing = Either<Company, TradingYear>;

const COMPANY: i64 = 0;

record! {
    /// Of a ticker's several, the least counts.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    pub struct Company { pub name: String, pub sector: String }
}

impl Merge for Company {
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        if other < *self {
            *self = other;
        }
        Ok(())
    }
}

pub const fn step<Next: 'static>(
    join: fn(ReduceTask<ByTicker, Next>) -> Result<Reducer>,
) -> Step<ByTicker, Next> {
    Step::new(
        "join each ticker's years to its company",
        &["ticker", "year"],
        join,
    )
    .merging()
}

/// A row of prices.
pub struct Price<'a> {
    pub ticker: &'a BStr,
    pub trading: Trading,
}

/// By ticker and year.
pub type TradingYears = RunTotals<TradingYear, Trading>;

/// Adds the rows that are within `years` to the totals of their ticker and year.
#[inline(always)]
pub fn add_prices<'a, R: Reads>(
    rows: Batch<'a, R>,
    price_of: impl Fn(Row<'a, R>) -> Price<'a> + Copy,
    years: Years,
    totals: &mut TradingYears,
) -> Result<UnusedRows> {
    let year_and_ticker = |row| {
        let price = price_of(row);
        (price.trading.day.year(), price.ticker)
    };
    rows.each_run(year_and_ticker, |(year, ticker), rows| {
        if !years.contains(year) {
            return Ok(RowStatus::Filtered);
        }
        totals.add_run(ticker, year, rows.map(|row| price_of(row).trading))?;
        Ok(RowStatus::Used)
    })
}

pub fn emit_prices(totals: &mut TradingYears, out: &mut Out<ByTicker>) -> Result<()> {
    totals
        .settle()?
        .iter()
        .try_for_each(|(ticker, year, &total)| out.emit(ticker, (year, Listing::Right(total))))
}

pub fn emit_company(
    ticker: &BStr,
    name: &BStr,
    sector: &BStr,
    out: &mut Out<ByTicker>,
) -> Result<RowStatus> {
    let company = Company {
        name: decoded(name).as_bstr().to_string(),
        sector: sector.to_string(),
    };
    out.emit(ticker, (COMPANY, Listing::Left(company)))
        .map(|()| RowStatus::Used)
}

pub fn print_company(
    ticker: &BStr,
    name: Option<&BStr>,
    sector: &BStr,
    out: &mut Out<Answer>,
) -> Result<RowStatus> {
    // The reducer trims and decodes a name too, so one that this would change again stays as it came.
    let is_final = |name: &Vec<u8>| {
        let is_trimmed = name.to_str_lossy().trim().len() == name.len();
        is_trimmed && !name.is_empty() && name != b"\\N" && decoded(name) == *name
    };
    let name = name.map(|name| {
        Some(decoded(name))
            .filter(is_final)
            .unwrap_or(name.to_vec())
    });
    out.print((ticker, "companies", name, sector))
        .map(|()| RowStatus::Used)
}

fn decoded(name: &[u8]) -> Vec<u8> {
    let mut name = name.to_vec();
    words::decode_references(&mut name);
    name
}

/// Calls `take` with the ticker's company, if it has one, and each of its years.
pub fn join<Next>(
    group: &mut Group<(i64, Listing)>,
    out: &mut Out<Next>,
    mut take: impl FnMut(Option<&Company>, i64, TradingYear, &mut Out<Next>) -> Result<()>,
) -> Result<()> {
    let mut company: Option<Company> = None;
    let mut years: Vec<(i64, TradingYear)> = Vec::new();
    while let Some((year, listing)) = group.take()? {
        match (listing, years.last_mut()) {
            (Left(another), _) => company = company.into_iter().chain([another]).min(),
            (Right(more), Some((latest, prices))) if *latest == year => prices.merge(more)?,
            (Right(prices), _) => years.push((year, prices)),
        }
    }
    let days = years.iter().map(|(_, prices)| prices.days()).sum();
    out.count_partners::<Companies>(Partners::of(days, company.is_some()));
    years
        .into_iter()
        .try_for_each(|(year, prices)| take(company.as_ref(), year, prices, out))
}
