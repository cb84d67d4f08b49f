//! Job 1's first pass: which products are each year's top, found without reading their words.

use super::top_products::Review;
use super::year_words::{Ranking, YearCounts, nominate};
use crate::api::*;

pub const TOP: Opt<usize> = options::count("top", "10", UsedBy::Reducer, "products for each year");

table! {
    TopProducts("shortlist") {
        Year: Integer = "year",
        Product: Key = "product",
        Reviews: Count = "reviews",
    }
    .published_as(&[])
}

row! {
    pub(super) struct Listed { year: Year, product: Product, reviews: Reviews }
}

pub static JOB: Job = Job::new("top-products survey", "Per year, the products with the most reviews.")
    .map(&Map::new(map))
    .step(&Step::new("count each product's reviews in a year", &["product", "year"], count).merging())
    .step(&Step::new("keep each year's top products", &["year", "reviews", "product"], keep).on_one_reducer())
    .prints(
        &[Printed::key("year"), Printed::key("product"), Printed::integer("reviews")],
        Order::By("year; reviews descending, product"),
    )
    .numbered(101)
    .options(&[&TOP]);

fn map(task: MapTask<Review, YearCounts>) -> Result<Mapper> {
    task.totalling(
        Sums::<u64>::default(),
        |row, counts, _| {
            counts.add(row.product, row.time.year(), 1)?;
            Ok(Fate::Used)
        },
        |counts, out| {
            counts.settle()?.iter().try_for_each(|(product, year, count)| out.emit((product, year), count))
        },
    )
}

fn count(task: ReduceTask<YearCounts, Ranking>) -> Result<Reducer> {
    nominate(task, &TOP)
}

fn keep(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    task.each_group(move |year, products, out| {
        for _ in 0..top {
            let Some(((Descending(reviews), product), ())) = products.take()? else { break };
            // The answer is read back as a table, where an id's own quotes must not open a field.
            let quoted = [&b"\""[..], &product.replace("\"", "\"\""), b"\""].concat();
            out.print((year, quoted, reviews))?;
        }
        Ok(())
    })
}

/// The survey's answer: its products and years.
#[derive(Clone)]
pub struct Shortlist(Tally<()>);

impl Shortlist {
    pub(super) fn new(side: SideRows<Listed>) -> Self {
        let mut listed = Tally::default();
        side.rows().for_each(|row| *listed.entry(row.product, row.year));
        Self(listed)
    }

    /// An empty shortlist excludes nothing.
    #[inline]
    pub fn excludes(&self, product: &[u8], year: i64) -> bool {
        !self.0.is_empty() && !self.0.contains(product, year)
    }
}
