//! Job 10: the stocks that grew most.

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

record! {
    /// A ticker's rows. Each end is a day and that day's highest close.
    #[derive(Default, Clone, Copy)]
    struct History { first: (i64, Decimal), last: (i64, Decimal), low: Decimal, high: Decimal, volume: Mean }
}

/// What a ticker's history takes of one row.
#[derive(Clone, Copy)]
struct Quote {
    day: Date,
    close: Decimal,
    low: Decimal,
    high: Decimal,
    volume: Decimal,
}

impl Quote {
    #[inline(always)]
    fn of(price: Row<Price>) -> Self {
        Self {
            day: price.date,
            close: price.close,
            low: price.low,
            high: price.high,
            volume: price.volume,
        }
    }
}

impl Absorbs<Quote> for History {
    #[inline(always)]
    fn absorb(
        &mut self,
        Quote {
            day,
            close,
            low,
            high,
            volume,
        }: Quote,
    ) -> Result<(), Overflow> {
        let end = (day.code(), close);
        self.merge(Self {
            first: end,
            last: end,
            low,
            high,
            volume: Mean::of(volume),
        })
    }
}

impl Merge for History {
    #[inline(always)]
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        if self.volume.count == 0 {
            *self = other;
            return Ok(());
        }
        if other.first.0 < self.first.0 {
            self.first = other.first;
        } else if other.first.0 == self.first.0 {
            self.first.1 = higher(self.first.1, other.first.1);
        }
        if other.last.0 > self.last.0 {
            self.last = other.last;
        } else if other.last.0 == self.last.0 {
            self.last.1 = higher(self.last.1, other.last.1);
        }
        self.low = self.low.min(other.low);
        self.high = self.high.max(other.high);
        self.volume.merge(other.volume)
    }
}

/// Of two closes on one day, which few files have.
#[cold]
#[inline(never)]
fn higher(close: Decimal, other: Decimal) -> Decimal {
    close.max(other)
}

fn map(task: MapTask<Price, ByTicker>) -> Result<Mapper> {
    let years = task.filter(&YEARS)?.unwrap_or(Years::ALL);
    task.totalling_batches(
        RunTotals::<History, Quote>::default(),
        move |prices, histories, _| {
            prices.each_run(
                |price| (price.date.year(), price.ticker),
                |(year, ticker), prices| {
                    if !years.contains(year) {
                        return Ok(RowStatus::Filtered);
                    }
                    histories.add_run(ticker, 0, prices.map(Quote::of))?;
                    Ok(RowStatus::Used)
                },
            )
        },
        |histories, out| {
            histories
                .settle()?
                .iter()
                .try_for_each(|(ticker, _, history)| out.emit(ticker, history))
        },
    )
}

fn sum_up(task: ReduceTask<ByTicker, AllTickers>) -> Result<Reducer> {
    task.each_group(|ticker, histories, out| out.emit((), (ticker, histories.merged()?)))
}

fn rank(task: ReduceTask<AllTickers, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    let rounding = task.options.get(&options::ROUNDING)?;
    task.each_group(move |(), tickers, out| {
        let mut best = BTreeMap::new();
        while let Some((ticker, history)) = tickers.take()? {
            if let Some(growth) = Growth::between(history.first.1, history.last.1) {
                best.insert((Reverse(growth), ticker.to_vec()), history);
            }
            if best.len() > top {
                best.pop_last();
            }
        }
        let float = |value: Fraction| Float(value.rounded(4));
        (1u64..).zip(best).try_for_each(
            |(
                rank,
                (
                    (Reverse(growth), ticker),
                    History {
                        low, high, volume, ..
                    },
                ),
            )| {
                let extremes = (float(low.fraction()), float(high.fraction()));
                out.print((
                    rank,
                    ticker,
                    growth.whole_percent(rounding),
                    extremes,
                    volume.value().map(float),
                ))
            },
        )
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
        ))
        .map(|()| RowStatus::Used)
    })
}
