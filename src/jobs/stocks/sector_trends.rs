//! Job 11: how each sector did, year by year.

use super::listings::{self, ByTicker, Price};
use super::trading_year::{Trading, TradingYear};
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

fn map(task: MapTask<Either<PriceRow, CompanyRow>, ByTicker>) -> Result<Mapper> {
    let years = task.filter(&YEARS)?.unwrap_or(Years::ALL);
    task.totalling_batches(
        RunTotals::default(),
        move |batch, totals, out| match batch.of_table() {
            Left(rows) => listings::add_prices(rows, price_of, years, totals),
            Right(rows) => rows.each_row(|row| {
                listings::emit_company(row.ticker, row.name.unwrap_or_default(), row.sector, out)
            }),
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
            volume: row.volume,
        },
    }
}

fn find_sector(task: ReduceTask<ByTicker, BySectorAndYear>) -> Result<Reducer> {
    task.each_group(|_, group, out| {
        listings::join(group, out, |company, year, prices, out| {
            out.emit(
                (company.map_or(NO_SECTOR, |company| &company.sector), year),
                prices,
            )
        })
    })
}

fn sum_up(task: ReduceTask<BySectorAndYear, Answer>) -> Result<Reducer> {
    let rounding = task.options.get(&options::ROUNDING)?;
    task.each_group(move |(sector, year), group, out| {
        let prices: TradingYear = group.merged()?;
        let growth = prices.growth().map(|growth| growth.whole_percent(rounding));
        out.print((
            sector,
            year,
            prices.volume,
            growth,
            prices.mean_price().map(|mean| Float(mean.rounded(4))),
        ))
    })
}

fn write_plain(task: MapTask<Either<PriceRow, CompanyRow>, Answer>) -> Result<Mapper> {
    let years = task.options.get(&YEARS)?;
    task.each_row(move |row, out| match row {
        Left(row) if !years.contains(row.date.year()) => Ok(RowStatus::Filtered),
        Left(row) => out
            .print((row.ticker, "prices", row.date, row.close, row.volume))
            .map(|()| RowStatus::Used),
        Right(row) => listings::print_company(row.ticker, row.name, row.sector, out),
    })
}
