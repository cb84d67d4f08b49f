//! Job 12: companies in different sectors whose prices moved alike.

use super::company::Company;
use super::listings::{self, ByTicker, CompanyColumns, Listed, Price, PriceColumns};
use super::trading_year::TradingYear;
use crate::api::options::Years;
use crate::api::*;
use crate::builtin::tables::companies::{self, Companies};
use crate::builtin::tables::prices::{self, Prices};
use std::collections::BTreeMap;

const YEARS: Opt<Years> = Opt::new(
    ["years", "FROM-TO", "2016-2018"],
    UsedBy::Both,
    "the years of a trend",
    closed_years,
);

fn closed_years(text: &str) -> Result<Years, &'static str> {
    match Years::parse(text) {
        Ok(years) if years.first != Years::ALL.first && years.last != Years::ALL.last => Ok(years),
        _ => Err("a first and a last year, such as 2016-2018"),
    }
}

static UNLISTED: Counter = Counter {
    name: "tickers left out for not being in companies",
    is_loss: true,
};

row! {
    struct PriceRow { ticker: prices::Ticker, date: prices::Date, close: prices::Close }
}

row! {
    struct CompanyRow { ticker: companies::Ticker, name: companies::Name, sector: companies::Sector }
}

impl PriceColumns for PriceRow {
    #[inline(always)]
    fn price<'a>(row: Row<'a, Self>) -> Price<'a> {
        Price {
            ticker: row.ticker,
            date: row.date,
            close: row.close,
            volume: None,
        }
    }
}

impl CompanyColumns for CompanyRow {
    fn listed<'a>(row: Row<'a, Self>) -> Listed<'a> {
        Listed {
            ticker: row.ticker,
            name: Some(row.name),
            sector: row.sector,
        }
    }
}

/// A company's years, once for each of its tickers.
type ByCompany = Grouped<Company, (i64, TradingYear)>;
type ByTrend = Ordered<Text, Company, ()>;

pub static JOB: Job = Job::new(
    "trend-twins",
    "Every pair of companies in different sectors with the same growth in each year.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(map))
.step(&listings::step(find_company))
.step(&Step::new(
    "find each company's trend",
    &["name", "sector"],
    find_trend,
))
.step(
    &Step::new(
        "pair the companies of each trend",
        &["trend", "name", "sector"],
        pair,
    )
    .on_one_reducer(),
)
.prints(
    &[
        Printed::text("trend").heading(),
        Printed::key("first name"),
        Printed::key("first sector"),
        Printed::key("second name"),
        Printed::key("second sector"),
    ],
    Order::By("the whole line"),
)
.numbered(12)
.options(&[&YEARS, &options::ROUNDING])
.joins(&[Join::inner::<Prices, Companies>()])
.needs_years_of::<prices::Date>(&YEARS)
.filtering_years_in_map()
.drawn_as(Picture::bars(
    "The trends that most companies share",
    &["trend"],
    "Growth by year (%)",
    Length::Rows("Pairs of companies"),
));

/// Sends companies, and prices within `--years`, to their tickers.
fn map(task: MapTask<Either<PriceRow, CompanyRow>, ByTicker>) -> Result<Mapper> {
    let years = task.options.get(&YEARS)?;
    listings::map(task, years)
}

/// Sends each of a ticker's years to its company. A ticker without one is left out and counted.
fn find_company(task: ReduceTask<ByTicker, ByCompany>) -> Result<Reducer> {
    task.each_group(|_, group, out| {
        let ticker = listings::join(group, out)?;
        let Some(company) = &ticker.company else {
            out.count(&UNLISTED);
            return Ok(());
        };
        for (year, prices) in &ticker.years {
            out.emit(company, (year, prices))?;
        }
        Ok(())
    })
}

/// Adds up a company's tickers year by year, and sends it to its trend, if it has one.
fn find_trend(task: ReduceTask<ByCompany, ByTrend>) -> Result<Reducer> {
    let years = task.options.get(&YEARS)?;
    let rounding = task.options.get(&options::ROUNDING)?;
    task.each_group(move |company, group, out| {
        let mut by_year = BTreeMap::<i64, TradingYear>::new();
        while let Some((year, prices)) = group.take()? {
            by_year.entry(year).or_default().merge(prices)?;
        }
        if let Some(trend) = trend(&by_year, years, rounding) {
            out.emit(trend, (company, ()))?;
        }
        Ok(())
    })
}

/// Such as `2016:-1,2017:3,2018:5`. `None` if one of `years` has no growth.
fn trend(by_year: &BTreeMap<i64, TradingYear>, years: Years, rounding: Rounding) -> Option<String> {
    let mut growths = Vec::new();
    for year in years.first..=years.last {
        let percent = by_year.get(&year)?.growth()?.whole_percent(rounding);
        growths.push(format!("{year}:{percent}"));
    }
    Some(growths.join(","))
}

/// Prints each pair of a trend's companies that differ in both name and sector.
fn pair(task: ReduceTask<ByTrend, Answer>) -> Result<Reducer> {
    task.each_group(|trend, group, out| {
        let mut companies: Vec<Company> = Vec::new();
        while let Some((company, ())) = group.take()? {
            companies.push(company);
        }
        let mut later = companies.iter();
        while let Some(first) = later.next() {
            for second in later.clone() {
                if first.name != second.name && first.sector != second.sector {
                    out.print((
                        trend,
                        &first.name,
                        &first.sector,
                        &second.name,
                        &second.sector,
                    ))?;
                }
            }
        }
        Ok(())
    })
}

fn write_plain(task: MapTask<Either<PriceRow, CompanyRow>, Answer>) -> Result<Mapper> {
    let years = task.options.get(&YEARS)?;
    listings::write_plain(task, years)
}
