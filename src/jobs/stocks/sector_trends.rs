//! Job 11: how each sector did, year by year.

use super::four_decimals;
use super::listings::{self, ByTicker, CompanyColumns, Listed, Price, PriceColumns};
use super::trading_year::TradingYear;
use crate::api::options::Years;
use crate::api::*;
use crate::builtin::tables::companies::{self, Companies};
use crate::builtin::tables::prices::{self, Prices};

const YEARS: Opt<Years> = options::years("2004-2018", UsedBy::Mapper);
const NO_SECTOR: &str = "N/A";

row! {
    struct PriceRow { ticker: prices::Ticker, date: prices::Date, close: prices::Close, volume: prices::Volume }
}

row! {
    struct CompanyRow { ticker: companies::Ticker, name: IfPresent<companies::Name>, sector: companies::Sector }
}

impl PriceColumns for PriceRow {
    #[inline(always)]
    fn price<'a>(row: Row<'a, Self>) -> Price<'a> {
        Price {
            ticker: row.ticker,
            date: row.date,
            close: row.close,
            volume: Some(row.volume),
        }
    }
}

impl CompanyColumns for CompanyRow {
    fn listed<'a>(row: Row<'a, Self>) -> Listed<'a> {
        Listed {
            ticker: row.ticker,
            name: row.name,
            sector: row.sector,
        }
    }
}

type BySectorAndYear = Grouped<(Text, i64), TradingYear>;

pub static JOB: Job = Job::new(
    "sector-trends",
    "Per sector and year, the total volume, and the growth and mean of the summed closes.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(map))
.step(&listings::step(find_sector))
.step(
    &Step::new("sum up each sector's year", &["sector", "year"], sum_up)
        .merging()
        .on_one_reducer(),
)
.prints(
    &[
        Printed::key("sector"),
        Printed::key("year").numeric(),
        Printed::integer("volume"),
        Printed::integer("growth"),
        Printed::float("mean"),
    ],
    Order::By("sector, year"),
)
.numbered(11)
.options(&[&YEARS, &options::ROUNDING])
.joins(&[Join::left::<Prices, Companies>()])
.keeps_years_of::<prices::Date>(&YEARS)
.filtering_years_in_map()
.drawn_as(
    Picture::lines(
        "Sectors by year",
        ("year", "Year"),
        &[
            ("growth", "Growth within the year (%)"),
            ("volume", "Total volume"),
            ("mean", "Mean daily price"),
        ],
    )
    .one_for_each("sector", 16),
);

/// Sends companies, and prices within `--years`, to their tickers.
fn map(task: MapTask<Either<PriceRow, CompanyRow>, ByTicker>) -> Result<Mapper> {
    let years = task.filter(&YEARS)?.unwrap_or(Years::ALL);
    listings::map(task, years)
}

/// Sends each of a ticker's years to its sector. That of a ticker without a company is `N/A`.
fn find_sector(task: ReduceTask<ByTicker, BySectorAndYear>) -> Result<Reducer> {
    task.each_group(|_, group, out| {
        let ticker = listings::join(group, out)?;
        let sector = match &ticker.company {
            Some(company) => &company.sector,
            None => NO_SECTOR,
        };
        for (year, prices) in &ticker.years {
            out.emit((sector, year), prices)?;
        }
        Ok(())
    })
}

/// Prints a sector's volume in a year, and the growth and mean of its daily price.
fn sum_up(task: ReduceTask<BySectorAndYear, Answer>) -> Result<Reducer> {
    let rounding = task.options.get(&options::ROUNDING)?;
    task.each_group(move |(sector, year), tickers, out| {
        let prices: TradingYear = tickers.merged()?;
        let growth = prices.growth().map(|growth| growth.whole_percent(rounding));
        let mean = prices.mean_price().map(four_decimals);
        out.print((sector, year, prices.volume, growth, mean))
    })
}

fn write_plain(task: MapTask<Either<PriceRow, CompanyRow>, Answer>) -> Result<Mapper> {
    let years = task.options.get(&YEARS)?;
    listings::write_plain(task, years)
}
