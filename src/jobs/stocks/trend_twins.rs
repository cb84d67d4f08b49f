//! Job 12: companies in different sectors whose prices moved alike.

use super::listings::{self, Company};
use super::trading_year::TradingYear;
use crate::layers::jobs::options::Years;
use crate::layers::jobs::prelude::*;
use companies::{NAME, SECTOR};
use prices::{CLOSE, DATE, TICKER};
use std::collections::BTreeMap;

const YEARS: Opt<Years> =
    Opt::new(["years", "FROM-TO", "2016-2018"], UsedBy::Both, "the years of a trend", |text| {
        let is_closed = |years: &Years| years.first != Years::ALL.first && years.last != Years::ALL.last;
        Years::parse(text).ok().filter(is_closed).ok_or("a first and a last year, such as 2016-2018")
    });

static UNLISTED: Counter = Counter { name: "tickers left out for not being in companies", is_loss: true };

pub static JOB: Job = Job {
    number: 12,
    name: "trend-twins",
    about: "Every pair of companies in different sectors with the same growth in each year.",
    reads: &[
        Needs::of(&prices::TABLE, &[TICKER.spec, CLOSE.spec, DATE.spec]),
        Needs::of(&companies::TABLE, &[companies::TICKER.spec, NAME.spec, SECTOR.spec]),
    ],
    prints: &["trend", "first name", "first sector", "second name", "second sector"],
    order: Order::By("the whole line"),
    options: &[&YEARS, &options::ROUNDING],
    map: |options| listings::map(options.get(&YEARS)?),
    steps: &[
        listings::step(find_company),
        Step::new("find each company's trend", &["name", "sector"], find_trend),
        Step::new("pair the companies of each trend", &["trend", "name", "sector"], pair)
            .grouped_on(1)
            .on_one_reducer(),
    ],
    side: None,
};

pub(crate) static EXPECTS: Expectations = Expectations {
    joins: &[Join::inner(&prices::TABLE, &companies::TABLE)],
    years: Some(YearFilter { needs_every_year: true, ..YearFilter::on(&prices::TABLE, DATE.spec, &YEARS) }),
};

fn find_company(_: &Options) -> Result<Reducer> {
    reducer(|_, group, out| {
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

fn find_trend(options: &Options) -> Result<Reducer> {
    let (years, rounding) = (options.get(&YEARS)?, options.get(&options::ROUNDING)?);
    reducer(move |company, group, out| {
        let mut totals = BTreeMap::<i64, TradingYear>::new();
        while let Some((year, prices)) = group.take()? {
            totals.entry(year).or_default().merge(prices)?;
        }
        let growth = |year| Some(format!("{year}:{}", totals.get(&year)?.growth()?.whole_percent(rounding)));
        let trend: Option<Vec<String>> = (years.first..=years.last).map(growth).collect();
        trend.map_or(Ok(()), |trend| out.emit((trend.join(",").as_str(), company), ()))
    })
}

fn pair(_: &Options) -> Result<Reducer> {
    reducer(|trend, group, out| {
        let mut companies: Vec<Company> = Vec::new();
        while let Some(company) = group.take()? {
            companies.push(company);
        }
        companies.iter().enumerate().try_for_each(|(at, first)| {
            let mut twins =
                companies[at + 1..].iter().filter(|second| first.0 != second.0 && first.1 != second.1);
            twins.try_for_each(|second| out.print((trend, first, second)))
        })
    })
}
