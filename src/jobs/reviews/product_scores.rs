//! Job 8: each product's mean score, year by year.

use crate::layers::jobs::options::Years;
use crate::layers::jobs::prelude::*;
use reviews::{PRODUCT, SCORE, TIME};

const YEARS: Opt<Years> = options::years("2003-2012", UsedBy::Mapper);

pub static JOB: Job = Job {
    number: 8,
    name: "product-scores",
    about: "Per product and year, the mean score.",
    reads: &[Needs::of(&reviews::TABLE, &[PRODUCT.spec, SCORE.spec, TIME.spec])],
    prints: &["product", "year", "mean"],
    order: Order::By("product, year"),
    options: &[&YEARS],
    map,
    steps: &[Step::new("average each product's scores in a year", &["product", "year"], average)
        .combining(merging::<Mean>)],
    side: None,
};

pub(crate) static EXPECTS: Expectations =
    Expectations { joins: &[], years: Some(YearFilter::on(&reviews::TABLE, TIME.spec, &YEARS)) };

fn map(options: &Options) -> Result<Box<dyn Mapper>> {
    let years = options.get(&YEARS)?;
    totalling(
        move |row, means: &mut Sums<Mean>, _| {
            let year = row.get(TIME).year();
            if !years.contains(year) {
                return Ok(Fate::Filtered);
            }
            means.add(row.get(PRODUCT), year, Mean::of(row.get(SCORE)))?;
            Ok(Fate::Used)
        },
        |means, out| {
            means.settle()?.iter().try_for_each(|(product, year, mean)| out.emit((product, year), mean))
        },
    )
}

fn average(_: &Options) -> Result<Reducer> {
    reducer(|key, scores, out| out.print((key, scores.merged::<Mean>()?.value().map(Float))))
}
