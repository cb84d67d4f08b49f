//! Job 10: the stocks that grew most.

use super::four_decimals;
use super::history::{History, Quote};
use crate::api::options::Years;
use crate::api::*;
use crate::builtin::tables::prices;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const TOP: Opt<usize> = options::count("top", "10", UsedBy::Reducer, "how many tickers");
const YEARS: Opt<Years> = options::years("1998-2018", UsedBy::Mapper);

row! {
    struct Price {
        ticker: prices::Ticker,
        date: prices::Date,
        close: prices::Close,
        low: prices::Low,
        high: prices::High,
        volume: prices::Volume,
    }
}

type Histories = RunTotals<History, Quote>;
type ByTicker = Grouped<Text, History>;
type AllTickers = Ordered<(), Text, History>;

pub static JOB: Job = Job::new(
    "top-stocks",
    "The tickers whose close grew most from their first date to their last.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(map))
.step(&Step::new("sum up each ticker", &["ticker"], sum_up).merging())
.step(&Step::new("rank the tickers", &["ticker"], rank))
.prints(
    &[
        Printed::integer("rank"),
        Printed::key("ticker"),
        Printed::integer("growth"),
        Printed::float("lowest low"),
        Printed::float("highest high"),
        Printed::float("mean volume"),
    ],
    Order::By("unrounded growth descending, ticker"),
)
.numbered(10)
.options(&[&TOP, &YEARS, &options::ROUNDING])
.keeps_years_of::<prices::Date>(&YEARS)
.filtering_years_in_map()
.drawn_as(Picture::bars(
    "The stocks that grew most",
    &["ticker"],
    "Ticker",
    Length::Value(&[
        ("growth", "Growth of close (%)"),
        ("lowest low", "Lowest low"),
        ("highest high", "Highest high"),
        ("mean volume", "Mean daily volume"),
    ]),
));

/// Adds each row within `--years` to its ticker's history.
fn map(task: MapTask<Price, ByTicker>) -> Result<Mapper> {
    let years = task.filter(&YEARS)?.unwrap_or(Years::ALL);
    task.totalling_batches(
        Histories::default(),
        move |prices, histories, _| add_prices(prices, years, histories),
        emit_histories,
    )
}

#[inline(always)]
fn add_prices<'a>(
    prices: Batch<'a, Price>,
    years: Years,
    histories: &mut Histories,
) -> Result<UnusedRows> {
    let year_and_ticker = |price: Row<'a, Price>| (price.date.year(), price.ticker);
    prices.each_run(year_and_ticker, |(year, ticker), prices| {
        if !years.contains(year) {
            return Ok(RowStatus::Filtered);
        }
        histories.add_run(ticker, TEXT_ONLY, prices.map(quote))?;
        Ok(RowStatus::Used)
    })
}

#[inline(always)]
fn quote(price: Row<Price>) -> Quote {
    Quote {
        date: price.date,
        close: price.close,
        low: price.low,
        high: price.high,
        volume: price.volume,
    }
}

fn emit_histories(histories: &mut Histories, out: &mut Out<ByTicker>) -> Result<()> {
    for (ticker, _, history) in histories.settle()?.iter() {
        out.emit(ticker, history)?;
    }
    Ok(())
}

/// Makes one history of a ticker's parts, and sends it to the one group that ranks them all.
fn sum_up(task: ReduceTask<ByTicker, AllTickers>) -> Result<Reducer> {
    task.each_group(|ticker, histories, out| out.emit((), (ticker, histories.merged()?)))
}

/// The highest growth comes first, and ties go by ticker.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    growth: Reverse<Growth>,
    ticker: Vec<u8>,
}

/// Prints the `--top` tickers by growth.
fn rank(task: ReduceTask<AllTickers, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    let rounding = task.options.get(&options::ROUNDING)?;
    task.each_group(move |(), tickers, out| {
        let mut best = BTreeMap::new();
        while let Some((ticker, history)) = tickers.take()? {
            if let Some(growth) = history.growth() {
                let place = Place {
                    growth: Reverse(growth),
                    ticker: ticker.to_vec(),
                };
                best.insert(place, history);
            }
            if best.len() > top {
                best.pop_last();
            }
        }
        for (rank, (place, history)) in (1u64..).zip(best) {
            let Reverse(growth) = place.growth;
            out.print((
                rank,
                place.ticker,
                growth.whole_percent(rounding),
                four_decimals(history.low.fraction()),
                four_decimals(history.high.fraction()),
                history.volume.value().map(four_decimals),
            ))?;
        }
        Ok(())
    })
}

fn write_plain(task: MapTask<Price, Answer>) -> Result<Mapper> {
    let years = task.options.get(&YEARS)?;
    task.each_row(move |row, out| {
        if !years.contains(row.date.year()) {
            return Ok(RowStatus::Filtered);
        }
        out.print((
            row.ticker, row.date, row.close, row.low, row.high, row.volume,
        ))?;
        Ok(RowStatus::Used)
    })
}
