//! Job 11: how each sector did, year by year.

use super::listings;
use super::trading_year::TradingYear;
use crate::layers::jobs::options::Years;
use crate::layers::jobs::prelude::*;
use prices::{CLOSE, DATE, EXACT_VOLUME, TICKER};

const YEARS: Opt<Years> = options::years("2004-2018", UsedBy::Mapper);

const NO_SECTOR: &[u8] = b"N/A";

pub static JOB: Job = Job {
    number: 11,
    name: "sector-trends",
    about: "Per sector and year, the total volume, and the growth and mean of the summed closes.",
    reads: &[
        Needs::of(&prices::TABLE, &[TICKER.spec, CLOSE.spec, EXACT_VOLUME.spec, DATE.spec]),
        Needs::of(&companies::TABLE, &[companies::TICKER.spec, companies::SECTOR.spec])
            .optional(&[companies::NAME.spec]),
    ],
    prints: &["sector", "year", "volume", "growth", "mean"],
    order: Order::By("sector, year"),
    options: &[&YEARS, &options::ROUNDING],
    map: |options| listings::map(options.get(&YEARS)?),
    steps: &[
        listings::step(find_sector),
        Step::new("sum up each sector's year", &["sector", "year"], sum_up)
            .combining(merging::<TradingYear>)
            .on_one_reducer(),
    ],
    side: None,
};

pub(crate) static EXPECTS: Expectations = Expectations {
    joins: &[Join::left(&prices::TABLE, &companies::TABLE)],
    years: Some(YearFilter::on(&prices::TABLE, DATE.spec, &YEARS)),
};

fn find_sector(_: &Options) -> Result<Reducer> {
    reducer(|_, group, out| {
        listings::join(group, out, |company, year, prices, out| {
            out.emit((company.map_or(NO_SECTOR, |(_, sector)| sector), year), prices)
        })
    })
}

fn sum_up(options: &Options) -> Result<Reducer> {
    let rounding = options.get(&options::ROUNDING)?;
    reducer(move |key, group, out| {
        let year: TradingYear = group.merged()?;
        let growth = year.growth().map(|growth| growth.whole_percent(rounding));
        out.print((key, year.volume, growth, year.mean_price().map(|mean| Float(mean.rounded(4)))))
    })
}
