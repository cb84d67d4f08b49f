//! Job 1's first pass: which products are each year's top, found without reading their words.

use super::top_products::Review;
use super::year_words::{Ranking, YearCounts, nominate};
use crate::api::*;
use crate::builtin::tables::reviews;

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

row! {
    struct AnyReview { product: reviews::Product, time: reviews::Time }
}

pub static JOB: Job = Job::new("top-products first pass", ABOUT)
    .map(&Map::new(map))
    .step(&COUNT)
    .step(&KEEP)
    .prints(PRINTS, ORDER)
    .numbered(101)
    .options(&[&TOP]);

/// It does not look at the texts, so it also counts the reviews that lack one.
pub static GUESS: Job = Job::new("top-products guess", ABOUT)
    .map(&Map::new(map_any))
    .step(&COUNT)
    .step(&KEEP)
    .prints(PRINTS, ORDER)
    .options(&[&TOP]);

const ABOUT: &str = "Per year, the products with the most reviews.";
static COUNT: Step<YearCounts, Ranking> = Step::new(
    "count each product's reviews in a year",
    &["product", "year"],
    count,
)
.merging();
static KEEP: Step<Ranking, Answer> = Step::new(
    "keep each year's top products",
    &["year", "reviews", "product"],
    keep,
)
.on_one_reducer();
const PRINTS: &[Printed] = &[
    Printed::key("year"),
    Printed::key("product"),
    Printed::integer("reviews"),
];
const ORDER: Order = Order::By("year; reviews descending, product");

/// Counts the reviews that job 1 takes, by product and year.
fn map(task: MapTask<Review, YearCounts>) -> Result<Mapper> {
    task.totalling(
        Sums::default(),
        |row, counts, _| count_review(row.product, row.time, counts),
        emit_counts,
    )
}

/// Counts all reviews, with a text or without.
fn map_any(task: MapTask<AnyReview, YearCounts>) -> Result<Mapper> {
    task.totalling(
        Sums::default(),
        |row, counts, _| count_review(row.product, row.time, counts),
        emit_counts,
    )
}

#[inline(always)]
fn count_review(product: &BStr, time: Time, counts: &mut Sums<u64>) -> Result<RowStatus> {
    counts.add(product, time.year(), 1)?;
    Ok(RowStatus::Used)
}

fn emit_counts(counts: &mut Sums<u64>, out: &mut Out<YearCounts>) -> Result<()> {
    for (product, year, count) in counts.settle()?.iter() {
        out.emit((product, year), count)?;
    }
    Ok(())
}

/// Totals a product's reviews in a year, and passes it on if it could be in the year's top.
fn count(task: ReduceTask<YearCounts, Ranking>) -> Result<Reducer> {
    nominate(task, &TOP)
}

/// Prints a year's first `--top` products.
fn keep(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    task.each_group(move |year, products, out| {
        for _ in 0..top {
            let Some((product, ())) = products.take()? else {
                break;
            };
            out.print((year, quoted(product.item), product.score))?;
        }
        Ok(())
    })
}

/// The answer is read back as a table, where an id's own quotes must not open a field.
fn quoted(id: &BStr) -> Vec<u8> {
    [&b"\""[..], &id.replace("\"", "\"\""), b"\""].concat()
}

/// The first pass's answer: its products and years.
#[derive(Clone)]
pub struct Shortlist {
    listed: Tally<()>,
}

impl Shortlist {
    pub(super) fn new(side: SideRows<Listed>) -> Self {
        let mut listed = Tally::default();
        for row in side.rows() {
            listed.entry(row.product, row.year);
        }
        Self { listed }
    }

    /// An empty shortlist excludes nothing.
    #[inline]
    pub fn excludes(&self, product: &[u8], year: i64) -> bool {
        !self.listed.is_empty() && !self.listed.contains(product, year)
    }
}
