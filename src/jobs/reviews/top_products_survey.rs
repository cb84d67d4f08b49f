//! Job 1's first pass: which products are each year's top, found without reading their words.

use crate::layers::input::clean::write_quoted;
use crate::layers::jobs::prelude::*;

pub const TOP: Opt<usize> = options::count("top", "10", UsedBy::Reducer, "products for each year");

const YEAR: Column<i64> = Column::integer(0, "year", &[]);
const PRODUCT: Column<Text> = Column::key(1, "product", &[]);
const REVIEWS: Column<u64> = Column::count(2, "reviews", &[]);
static TABLE: Table = Table { name: "shortlist", columns: &[YEAR.spec, PRODUCT.spec, REVIEWS.spec] };
pub const SHORTLIST: &[Needs] = &[Needs::of(&TABLE, &[YEAR.spec, PRODUCT.spec, REVIEWS.spec])];

pub static JOB: Job = Job {
    number: 101,
    name: "top-products survey",
    about: "Per year, the products with the most reviews.",
    reads: super::top_products::READS,
    prints: &["year", "product", "reviews"],
    order: Order::By("year; reviews descending, product"),
    options: &[&TOP],
    map,
    steps: &[
        Step::new("count each product's reviews in a year", &["product", "year"], count)
            .combining(merging::<u64>),
        Step::new("keep each year's top products", &["year", "reviews", "product"], keep)
            .grouped_on(1)
            .on_one_reducer(),
    ],
    side: None,
};

fn map(_: &Options) -> Result<Box<dyn Mapper>> {
    totalling(
        |row, counts: &mut Sums<u64>, _| {
            counts.add(row.get(reviews::PRODUCT), row.get(reviews::TIME).year(), 1)?;
            Ok(Fate::Used)
        },
        |counts, out| {
            counts.settle()?.iter().try_for_each(|(product, year, count)| out.emit((product, year), count))
        },
    )
}

fn count(options: &Options) -> Result<Reducer> {
    super::year_words::add_counts(options.get(&TOP)?)
}

fn keep(options: &Options) -> Result<Reducer> {
    let top = options.get(&TOP)?;
    reducer(move |year, products, out| {
        for _ in 0..top {
            let Some((Descending::<u64>(reviews), product)) = products.take()? else { break };
            // The answer is read back as a table, where an id's own quotes must not open a field.
            let mut quoted = Vec::new();
            write_quoted(product, &mut quoted);
            out.print((year, quoted, reviews))?;
        }
        Ok(())
    })
}

/// The survey's answer: its products and years.
#[derive(Clone)]
pub struct Shortlist(Tally<()>);

impl Shortlist {
    pub fn new(side: &SideRows) -> Self {
        let mut listed = Tally::default();
        side.collect(&TABLE, |row| *listed.entry(row.get(PRODUCT), row.get(YEAR)));
        Self(listed)
    }

    /// An empty shortlist excludes nothing.
    #[inline]
    pub fn excludes(&self, product: &[u8], year: i64) -> bool {
        !self.0.is_empty() && !self.0.contains(product, year)
    }
}
