//! Job 13: each year's most profitable movie.

use super::movie::{self, Movie};
use crate::layers::jobs::options::Years;
use crate::layers::jobs::prelude::*;
use movies::{COST, ID, POPULARITY, RELEASE_DATE, REVENUE, SUMMARY, TITLE};
use std::cmp::Reverse;

const YEARS: Opt<Years> = options::years("2000-", UsedBy::Reducer);

pub static JOB: Job = Job {
    number: 13,
    name: "top-profit",
    about: "Per year, the movie with the highest profit as a percentage of its cost.",
    reads: &[Needs::of(&movies::TABLE, &[ID.spec])
        .nullable(&[TITLE.spec, RELEASE_DATE.spec, COST.spec, REVENUE.spec])
        .optional(&[SUMMARY.spec, POPULARITY.spec])],
    prints: &["year", "id", "title", "profit"],
    order: Order::By("year"),
    options: &[&YEARS],
    map,
    steps: &[
        Step::new("pick the row that counts for each id", &["id"], pick).combining(merging::<Movie>),
        Step::new("keep each year's best", &["year"], print).combining(combine).on_one_reducer(),
    ],
    side: None,
};

pub(crate) static EXPECTS: Expectations =
    Expectations { joins: &[], years: Some(YearFilter::on(&movies::TABLE, RELEASE_DATE.spec, &YEARS)) };

fn map(_: &Options) -> Result<Box<dyn Mapper>> {
    each_row(|row, out| {
        out.emit(row.get(ID), movie::fields(row))?;
        let is_complete =
            row.optional(RELEASE_DATE).and(row.optional(COST)).and(row.optional(REVENUE)).is_some();
        Ok(if is_complete { Fate::Used } else { Fate::Missing })
    })
}

/// An id, a title, a cost and a revenue.
type Candidate = (i64, Option<Vec<u8>>, Decimal, Decimal);

fn pick(options: &Options) -> Result<Reducer> {
    let years = options.get(&YEARS)?;
    reducer(move |id, rows, out| match rows.merged()? {
        Movie { year: Some(year), cost: Some(cost), revenue: Some(revenue), title, .. }
            if years.contains(year) && cost.min(revenue) > Decimal::ZERO =>
        {
            out.emit(year, (id, title, cost, revenue))
        }
        _ => Ok(()),
    })
}

fn best(group: &mut Group) -> Result<Option<Candidate>> {
    let mut best: Option<Candidate> = None;
    while let Some(candidate) = group.take()? {
        let merit = |&(id, _, cost, revenue): &Candidate| (Growth::between(cost, revenue), Reverse(id));
        best = best.into_iter().chain([candidate]).max_by_key(merit);
    }
    Ok(best)
}

fn combine(year: Fields, group: &mut Group, out: &mut Out) -> Result<()> {
    best(group)?.map_or(Ok(()), |best| out.emit(year, best))
}

fn print(_: &Options) -> Result<Reducer> {
    reducer(|year, group, out| {
        let Some((id, title, cost, revenue)) = best(group)? else { return Ok(()) };
        out.print((year, id, title, Growth::between(cost, revenue).map(|profit| Float(profit.percent()))))
    })
}
