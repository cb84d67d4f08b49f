//! The join of prices to companies by ticker, which jobs 11 and 12 start with.

use super::trading_year::TradingYear;
use crate::layers::jobs::html;
use crate::layers::jobs::options::Years;
use crate::layers::jobs::prelude::*;
use prices::{CLOSE, DATE, EXACT_VOLUME, TICKER};

/// The year of a company's record, which puts it before the ticker's prices.
const COMPANY: i64 = 0;

/// A name and a sector.
pub type Company = (Vec<u8>, Vec<u8>);

pub const fn step(join: fn(&Options) -> Result<Reducer>) -> Step {
    Step::new("join each ticker's years to its company", &["ticker", "year"], join)
        .grouped_on(1)
        .combining(combine)
}

pub fn map(years: Years) -> Result<Box<dyn Mapper>> {
    totalling(
        move |row, totals: &mut Tally<TradingYear>, out| {
            if row.is(&companies::TABLE) {
                return emit_company(row, out).map(|()| Fate::Used);
            }
            let day = row.get(DATE);
            if !years.contains(day.year()) {
                return Ok(Fate::Filtered);
            }
            totals.entry(row.get(TICKER), day.year()).add(
                day,
                row.get(CLOSE),
                row.optional(EXACT_VOLUME).unwrap_or_default(),
            )?;
            Ok(Fate::Used)
        },
        |totals, out| totals.iter().try_for_each(|(ticker, year, total)| out.emit((ticker, year), total)),
    )
}

fn emit_company(row: Row, out: &mut Out) -> Result<()> {
    let mut name = row.optional(companies::NAME).unwrap_or_default().to_vec();
    html::decode_references(&mut name);
    out.emit((row.get(companies::TICKER), COMPANY), (name, row.get(companies::SECTOR)))
}

fn combine(key: Fields, group: &mut Group, out: &mut Out) -> Result<()> {
    if key.read::<(&[u8], i64)>()?.1 != COMPANY {
        return merging::<TradingYear>(key, group, out);
    }
    while let Some(company) = group.take::<Fields>()? {
        out.emit(key, company)?;
    }
    Ok(())
}

/// Calls `take` with the ticker's company, if it has one, and each of its years.
pub fn join(
    group: &mut Group,
    out: &mut Out,
    mut take: impl FnMut(Option<&Company>, i64, TradingYear, &mut Out) -> Result<()>,
) -> Result<()> {
    let mut company: Option<Company> = None;
    let mut years: Vec<(i64, TradingYear)> = Vec::new();
    while let Some((year, value)) = group.take::<(i64, Fields)>()? {
        match years.last_mut() {
            _ if year == COMPANY => company = company.into_iter().chain([value.read()?]).min(),
            Some((latest, prices)) if *latest == year => prices.merge(value.read()?)?,
            _ => years.push((year, value.read()?)),
        }
    }
    let days = years.iter().map(|(_, prices)| prices.days()).sum();
    out.count_partners(&companies::TABLE, Partners::of(days, company.is_some()));
    years.into_iter().try_for_each(|(year, prices)| take(company.as_ref(), year, prices, out))
}
