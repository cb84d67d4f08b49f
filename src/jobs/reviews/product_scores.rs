//! Job 8: each product's mean score, year by year.

use super::plain_lines;
use crate::api::options::Years;
use crate::api::*;
use crate::builtin::tables::reviews;

const YEARS: Opt<Years> = options::years("2003-2012", UsedBy::Mapper);

row! {
    struct Review { product: reviews::Product, score: reviews::Score, time: reviews::Time }
}

row! {
    struct PlainScore { product: plain_lines::Product, year: plain_lines::Year, score: plain_lines::Score }
}

type ByProductAndYear = Grouped<(Text, i64), Mean>;

pub static JOB: Job = Job::new("product-scores", "Per product and year, the mean score.")
    .map(&Map::new(map))
    .plain(&Map::new(write_plain), &Map::new(read_plain))
    .step(
        &Step::new(
            "average each product's scores in a year",
            &["product", "year"],
            average,
        )
        .merging(),
    )
    .prints(
        &[
            Printed::key("product"),
            Printed::key("year").numeric(),
            Printed::float("mean"),
        ],
        Order::By("product, year"),
    )
    .numbered(8)
    .options(&[&YEARS])
    .keeps_years_of::<reviews::Time>(&YEARS)
    .filtering_years_in_map()
    .drawn_as(
        Picture::lines(
            "Products' mean scores by year",
            ("year", "Year"),
            &[("mean", "Mean score")],
        )
        .one_for_each("product", 8),
    );

/// Adds each score within `--years` to the mean of its product and year.
fn map(task: MapTask<Review, ByProductAndYear>) -> Result<Mapper> {
    let years = task.options.get(&YEARS)?;
    task.totalling(
        Sums::<Mean>::default(),
        move |row, means, _| {
            let year = row.time.year();
            if !years.contains(year) {
                return Ok(RowStatus::Filtered);
            }
            means.add(row.product, year, Mean::of(row.score))?;
            Ok(RowStatus::Used)
        },
        emit_means,
    )
}

fn emit_means(means: &mut Sums<Mean>, out: &mut Out<ByProductAndYear>) -> Result<()> {
    for (product, year, mean) in means.settle()?.iter() {
        out.emit((product, year), mean)?;
    }
    Ok(())
}

/// Prints a product's mean score in a year.
fn average(task: ReduceTask<ByProductAndYear, Answer>) -> Result<Reducer> {
    task.each_group(|(product, year), scores, out| {
        let mean = scores.merged()?.value();
        out.print((product, year, mean.map(Float)))
    })
}

fn write_plain(task: MapTask<Review, Answer>) -> Result<Mapper> {
    let years = task.options.get(&YEARS)?;
    task.each_row(move |row, out| {
        let year = row.time.year();
        if !years.contains(year) {
            return Ok(RowStatus::Filtered);
        }
        out.print((row.product, year, row.score))?;
        Ok(RowStatus::Used)
    })
}

fn read_plain(task: MapTask<PlainScore, ByProductAndYear>) -> Result<Mapper> {
    let years = task.filter(&YEARS)?.unwrap_or(Years::ALL);
    task.totalling(
        Sums::<Mean>::default(),
        move |row, means, _| {
            if !years.contains(row.year) {
                return Ok(RowStatus::Filtered);
            }
            means.add(row.product, row.year, Mean::of(row.score))?;
            Ok(RowStatus::Used)
        },
        emit_means,
    )
}
