//! Job 12: companies in different sectors whose prices moved alike.

use super::listings::{self, ByTicker, Company, Price};
use super::trading_year::{Trading, TradingYear};
use crate::api::options::Years;
use crate::api::*;
use crate::builtin::tables::companies::{self, Companies};
use crate::builtin::tables::prices::{self, Prices};
use std::collections::BTreeMap;

const YEARS: Opt<Years> = Opt::new(
    ["years", "FROM-TO", "2016-2018"],
    UsedBy::Both,
    "the years of a trend",
    |text| {
        let is_closed =
            |years: &Years| years.first != Years::ALL.first && years.last != Years::ALL.last;
        Years::parse(text)
            .ok()
            .filter(is_closed)
            .ok_or("a first and a last year, such as 2016-2018")
    },
);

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

fn map(task: MapTask<Either<PriceRow, CompanyRow>, ByTicker>) -> Result<Mapper> {
    let years = task.options.get(&YEARS)?;
    task.totalling_batches(
        RunTotals::default(),
        move |batch, totals, out| match batch.of_table() {
            Left(rows) => listings::add_prices(rows, price_of, years, totals),
            Right(rows) => {
                rows.each_row(|row| listings::emit_company(row.ticker, row.name, row.sector, out))
            }
        },
        listings::emit_prices,
    )
}

#[inline(always)]
fn price_of<'a>(row: Row<'a, PriceRow>) -> Price<'a> {
    Price {
        ticker: row.ticker,
        trading: Trading {
            day: row.date,
            close: row.close,
            volume: Decimal::ZERO,
        },
    }
}

fn find_company(task: ReduceTask<ByTicker, ByCompany>) -> Result<Reducer> {
    task.each_group(|_, group, out| {
        let mut is_unlisted = false;
        listings::join(group, out, |company, year, prices, out| {
            is_unlisted = company.is_none();
            company.map_or(Ok(()), |company| out.emit(company, (year, prices)))
        })?;
        if is_unlisted {
            out.count(&UNLISTED);
        }
        Ok(())
    })
}

fn find_trend(task: ReduceTask<ByCompany, ByTrend>) -> Result<Reducer> {
    let years = task.options.get(&YEARS)?;
    let rounding = task.options.get(&options::ROUNDING)?;
    task.each_group(move |company, group, out| {
        let mut totals = BTreeMap::<i64, TradingYear>::new();
        while let Some((year, prices)) = group.take()? {
            totals.entry(year).or_default().merge(prices)?;
        }
        let growth = |year| {
            Some(format!(
                "{year}:{}",
                totals.get(&year)?.growth()?.whole_percent(rounding)
            ))
        };
        let trend: Option<Vec<String>> = (years.first..=years.last).map(growth).collect();
        trend.map_or(Ok(()), |trend| out.emit(trend.join(","), (company, ())))
    })
}

fn pair(task: ReduceTask<ByTrend, Answer>) -> Result<Reducer> {
    task.each_group(|trend, group, out| {
        let mut companies: Vec<Company> = Vec::new();
        while let Some((company, ())) = group.take()? {
            companies.push(company);
        }
        for (at, first) in companies.iter().enumerate() {
            let is_twin =
                |second: &&Company| first.name != second.name && first.sector != second.sector;
            for second in companies[at + 1..].iter().filter(is_twin) {
                out.print((
                    trend,
                    &first.name,
                    &first.sector,
                    &second.name,
                    &second.sector,
                ))?;
            }
        }
        Ok(())
    })
}

fn write_plain(task: MapTask<Either<PriceRow, CompanyRow>, Answer>) -> Result<Mapper> {
    let years = task.options.get(&YEARS)?;
    task.each_row(move |row, out| match row {
        Left(row) if !years.contains(row.date.year()) => Ok(RowStatus::Filtered),
        Left(row) => out
            .print((row.ticker, "prices", row.date, row.close))
            .map(|()| RowStatus::Used),
        Right(row) => listings::print_company(row.ticker, Some(row.name), row.sector, out),
    })
}
