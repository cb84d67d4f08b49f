//! The map and the join of prices to companies by ticker, which jobs 11 and 12 start with.

use super::company::{self, Company};
use super::trading_year::{Trading, TradingYear};
use crate::api::options::Years;
use crate::api::*;
use crate::builtin::tables::companies::Companies;

/// A ticker's company under the year [`COMPANY`], and then its years of prices.
pub type ByTicker = Ordered<Text, i64, Listing>;
type Listing = Either<Company, TradingYear>;

/// It sorts before every year.
const COMPANY: i64 = 0;

/// By ticker and year.
type TradingYears = RunTotals<TradingYear, Trading>;

/// A row of prices, whichever columns a job reads.
pub struct Price<'a> {
    pub ticker: &'a BStr,
    pub date: Date,
    pub close: Decimal,
    /// `None` in a job that does not read it.
    pub volume: Option<Decimal>,
}

/// A row of companies, whichever columns a job reads.
pub struct Listed<'a> {
    pub ticker: &'a BStr,
    pub name: Option<&'a BStr>,
    pub sector: &'a BStr,
}

/// The columns that a job reads of prices.
pub trait PriceColumns: Reads {
    fn price<'a>(row: Row<'a, Self>) -> Price<'a>;
}

/// The columns that a job reads of companies.
pub trait CompanyColumns: Reads {
    fn listed<'a>(row: Row<'a, Self>) -> Listed<'a>;
}

/// Sends each company to its ticker, and adds each price within `years` to its ticker's year.
pub fn map<P: PriceColumns, C: CompanyColumns>(
    task: MapTask<Either<P, C>, ByTicker>,
    years: Years,
) -> Result<Mapper> {
    task.totalling_batches(
        TradingYears::default(),
        move |batch, totals, out| match batch.of_table() {
            Left(prices) => add_prices(prices, years, totals),
            Right(companies) => companies.each_row(|row| emit_company(C::listed(row), out)),
        },
        emit_prices,
    )
}

#[inline(always)]
fn add_prices<P: PriceColumns>(
    rows: Batch<P>,
    years: Years,
    totals: &mut TradingYears,
) -> Result<UnusedRows> {
    let year_and_ticker = |row| {
        let price = P::price(row);
        (price.date.year(), price.ticker)
    };
    rows.each_run(year_and_ticker, |(year, ticker), rows| {
        if !years.contains(year) {
            return Ok(RowStatus::Filtered);
        }
        totals.add_run(ticker, year, rows.map(|row| trading(P::price(row))))?;
        Ok(RowStatus::Used)
    })
}

#[inline(always)]
fn trading(price: Price) -> Trading {
    Trading {
        date: price.date,
        close: price.close,
        volume: price.volume.unwrap_or(Decimal::ZERO),
    }
}

fn emit_prices(totals: &mut TradingYears, out: &mut Out<ByTicker>) -> Result<()> {
    for (ticker, year, &prices) in totals.settle()?.iter() {
        out.emit(ticker, (year, Listing::Right(prices)))?;
    }
    Ok(())
}

fn emit_company(row: Listed, out: &mut Out<ByTicker>) -> Result<RowStatus> {
    let company = Company::new(row.name.unwrap_or_default(), row.sector);
    out.emit(row.ticker, (COMPANY, Listing::Left(company)))?;
    Ok(RowStatus::Used)
}

pub fn write_plain<P: PriceColumns, C: CompanyColumns>(
    task: MapTask<Either<P, C>, Answer>,
    years: Years,
) -> Result<Mapper> {
    task.each_row(move |row, out| {
        match row {
            Left(row) => {
                let price = P::price(row);
                if !years.contains(price.date.year()) {
                    return Ok(RowStatus::Filtered);
                }
                let volume_if_read = Each(price.volume.into_iter());
                out.print((
                    price.ticker,
                    "prices",
                    price.date,
                    price.close,
                    volume_if_read,
                ))?;
            }
            Right(row) => {
                let listed = C::listed(row);
                let name = listed.name.map(company::plain_name);
                out.print((listed.ticker, "companies", name, listed.sector))?;
            }
        }
        Ok(RowStatus::Used)
    })
}

/// The first step, whose reduce calls [`join`].
pub const fn step<Next: 'static>(
    reduce: fn(ReduceTask<ByTicker, Next>) -> Result<Reducer>,
) -> Step<ByTicker, Next> {
    Step::new(
        "join each ticker's years to its company",
        &["ticker", "year"],
        reduce,
    )
    .merging()
}

/// All that is known of one ticker.
pub struct Ticker {
    pub company: Option<Company>,
    /// In order, each once.
    pub years: Vec<(i64, TradingYear)>,
}

/// Gathers a ticker's records, and counts its days as having a company or lacking one.
pub fn join<Next>(group: &mut Group<(i64, Listing)>, out: &mut Out<Next>) -> Result<Ticker> {
    let mut company: Option<Company> = None;
    let mut years: Vec<(i64, TradingYear)> = Vec::new();
    while let Some((year, listing)) = group.take()? {
        match listing {
            Left(another) => match &mut company {
                Some(company) => company.merge(another)?,
                None => company = Some(another),
            },
            Right(prices) => match years.last_mut() {
                Some((latest, total)) if *latest == year => total.merge(prices)?,
                _ => years.push((year, prices)),
            },
        }
    }
    let days = years.iter().map(|(_, prices)| prices.days()).sum();
    out.count_partners::<Companies>(Partners::of(days, company.is_some()));
    Ok(Ticker { company, years })
}
