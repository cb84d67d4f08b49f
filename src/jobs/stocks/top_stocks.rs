//! Job 10: the stocks that grew most.

use crate::layers::jobs::options::Years;
use crate::layers::jobs::prelude::*;
use prices::{CLOSE, DATE, EXACT_VOLUME, HIGH, LOW, TICKER};
use std::cmp::Reverse;
use std::collections::BTreeMap;

const TOP: Opt<usize> = options::count("top", "10", UsedBy::Reducer, "how many tickers");
const YEARS: Opt<Years> = options::years("1998-2018", UsedBy::Mapper);

pub static JOB: Job = Job {
    number: 10,
    name: "top-stocks",
    about: "The tickers whose close grew most from their first date to their last.",
    reads: &[Needs::of(
        &prices::TABLE,
        &[TICKER.spec, CLOSE.spec, LOW.spec, HIGH.spec, EXACT_VOLUME.spec, DATE.spec],
    )],
    prints: &["rank", "ticker", "growth", "lowest low", "highest high", "mean volume"],
    order: Order::By("unrounded growth descending, ticker"),
    options: &[&TOP, &YEARS, &options::ROUNDING],
    map,
    steps: &[
        Step::new("sum up each ticker", &["ticker"], |_| reducer(merging::<History>))
            .combining(merging::<History>),
        Step::new("rank the tickers", &["ticker"], rank).grouped_on(0),
    ],
    side: None,
};

pub(crate) static EXPECTS: Expectations =
    Expectations { joins: &[], years: Some(YearFilter::on(&prices::TABLE, DATE.spec, &YEARS)) };

/// A ticker's rows. Each end is a day and that day's highest close.
#[derive(Default, Clone, Copy)]
struct History {
    first: (i64, Decimal),
    last: (i64, Decimal),
    low: Decimal,
    high: Decimal,
    volume: Mean,
}

record_fields!(History: first, last, low, high, volume);

impl Merge for History {
    #[inline(always)]
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        if self.volume.count == 0 {
            *self = other;
            return Ok(());
        }
        if (other.first.0, self.first.1) < (self.first.0, other.first.1) {
            self.first = other.first;
        }
        if other.last > self.last {
            self.last = other.last;
        }
        (self.low, self.high) = (self.low.min(other.low), self.high.max(other.high));
        self.volume.merge(other.volume)
    }
}

fn map(options: &Options) -> Result<Box<dyn Mapper>> {
    let years = options.get(&YEARS)?;
    totalling(
        move |row, histories: &mut Tally<History>, _| {
            let day = row.get(DATE);
            if !years.contains(day.year()) {
                return Ok(Fate::Filtered);
            }
            let (close, volume) = ((day.code(), row.get(CLOSE)), Mean::of(row.get(EXACT_VOLUME)));
            let history =
                History { first: close, last: close, low: row.get(LOW), high: row.get(HIGH), volume };
            histories.entry(row.get(TICKER), 0).merge(history)?;
            Ok(Fate::Used)
        },
        |histories, out| histories.iter().try_for_each(|(ticker, _, history)| out.emit(ticker, history)),
    )
}

fn rank(options: &Options) -> Result<Reducer> {
    let (top, rounding) = (options.get(&TOP)?, options.get(&options::ROUNDING)?);
    reducer(move |_, tickers, out| {
        let mut best = BTreeMap::new();
        while let Some((ticker, history)) = tickers.take::<(Vec<u8>, History)>()? {
            best.extend(
                Growth::between(history.first.1, history.last.1)
                    .map(|growth| ((Reverse(growth), ticker), history)),
            );
            if best.len() > top {
                best.pop_last();
            }
        }
        let float = |value: Fraction| Float(value.rounded(4));
        (1u64..).zip(best).try_for_each(
            |(rank, ((Reverse(growth), ticker), History { low, high, volume, .. }))| {
                let extremes = (float(low.fraction()), float(high.fraction()));
                out.print((rank, ticker, growth.whole_percent(rounding), extremes, volume.value().map(float)))
            },
        )
    })
}
