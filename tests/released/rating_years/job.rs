//! Job 19: the mean rating of each year.

use millrace::jobs::prelude::*;
use ratings::{RATING, TIME};

const MIN_RATINGS: Opt<usize> =
    Opt::new(["min-ratings", "N", "1"], UsedBy::Reducer, "leave out years with fewer", options::positive);

pub static JOB: Job = Job {
    number: 19,
    name: "rating-years",
    about: "Per year, the mean rating and the number of ratings.",
    reads: &[Needs::of(&ratings::TABLE, &[RATING.spec, TIME.spec])],
    prints: &["year", "mean", "ratings"],
    order: Order::By("year"),
    options: &[&MIN_RATINGS],
    map,
    steps: &[Step::new("average each year", &["year"], reduce).combining(merging::<Mean>).on_one_reducer()],
    side: None,
};

fn map(_: &Options) -> Result<Box<dyn Mapper>> {
    totalling(
        |row, years: &mut Tally<Mean>, _| {
            years.entry(b"", row.get(TIME).year()).merge(Mean::of(row.get(RATING)))?;
            Ok(Fate::Used)
        },
        |years, out| years.iter().try_for_each(|(_, year, mean)| out.emit(year, mean)),
    )
}

fn reduce(options: &Options) -> Result<Reducer> {
    let fewest = options.get(&MIN_RATINGS)? as u64;
    reducer(move |year, totals, out| {
        let mean: Mean = totals.merged()?;
        if mean.count >= fewest {
            out.print((year, mean.value().map(Float), mean.count))?;
        }
        Ok(())
    })
}
