//! Job 1: each year's most reviewed products, and the words most used about them.

use super::top_products_survey::{self as survey, Listed, Shortlist, TOP};
use crate::api::words::{self, Splitter};
use crate::api::*;
use crate::builtin::tables::reviews;
use std::cmp::Reverse;

const TOP_WORDS: Opt<usize> = options::count("top-words", "5", UsedBy::Reducer, "words for each product");
const MIN_LENGTH: Opt<usize> = words::min_length("4");

row! {
    pub(super) struct Review { product: reviews::Product, time: reviews::Time, text: reviews::Text }
}

type CountedWords = Many<(Text, u64)>;
/// A number of reviews, and their words.
type Reviewed = (u64, CountedWords);
type ByProductAndYear = Grouped<(Text, i64), Reviewed>;
type Ranking = Ordered<i64, (Descending<u64>, Text), CountedWords>;

pub static JOB: Job = Job::new(
    "top-products",
    "Per year, the products with the most reviews, and the most frequent words in each one's reviews.",
)
.map(&Map::new(|task| map(task, SideRows::default())))
.side(
    &Side::new(
        "the answer of --survey with the same --top, so that only the top products' texts are split",
        map,
    )
    .found_by(&survey::JOB),
)
.step(
    &Step::new("count each product's reviews and words in a year", &["product", "year"], top_words)
        .combining(add_words),
)
.step(
    &Step::new("keep each year's top products", &["year", "reviews", "product"], top_products)
        .on_one_reducer(),
)
.prints(
    &[
        Printed::key("year"),
        Printed::key("product"),
        Printed::integer("reviews"),
        Printed::key("word"),
        Printed::integer("count"),
    ],
    Order::By("year; reviews descending, product; count descending, word"),
)
.numbered(1)
.options(&[&TOP, &TOP_WORDS, &MIN_LENGTH, &words::RULE, &words::STOP_WORDS])
.drawn_as(
    Picture::bars(
        "The most reviewed products of each year",
        &["product"],
        "Product",
        Length::Value(&[("reviews", "Reviews")]),
    )
    .in_panels("year"),
);

fn map(task: MapTask<Review, ByProductAndYear>, side: SideRows<Listed>) -> Result<Mapper> {
    let mut splitter = Splitter::new(task.options, &MIN_LENGTH)?;
    let shortlist = Shortlist::new(side);
    task.each_row(move |row, out| {
        let year = row.time.year();
        if shortlist.excludes(row.product, year) {
            return Ok(Fate::Used);
        }
        let words = splitter.split(row.text).iter().map(|word| (word, 1));
        out.emit((row.product, year), (1, Each(words))).map(|()| Fate::Used)
    })
}

fn total(group: &mut Group<Reviewed>) -> Result<(u64, Tally<u64>)> {
    let mut reviews = 0u64;
    let mut words = Tally::<u64>::default();
    while let Some((more, mut counted)) = group.take()? {
        reviews.merge(more)?;
        while let Some((word, count)) = counted.take_next()? {
            words.entry(word, 0).merge(count)?;
        }
    }
    Ok((reviews, words))
}

fn add_words(group: &mut Group<Reviewed>) -> Result<Encoded<Reviewed>> {
    let (reviews, words) = total(group)?;
    Ok(Encoded::of((reviews, Each(words.iter().map(|(word, _, count)| (word, count))))))
}

fn top_words(task: ReduceTask<ByProductAndYear, Ranking>) -> Result<Reducer> {
    let mut leaders = Leaders::new(task.options.get(&TOP)?);
    let top_words = task.options.get(&TOP_WORDS)?;
    task.each_group(move |(product, year), group, out| {
        let (reviews, words) = total(group)?;
        if !leaders.admits(year, reviews) {
            return Ok(());
        }
        let mut ranked: Vec<_> = words.iter().map(|(word, _, &count)| (word, count)).collect();
        ranked.sort_unstable_by_key(|&(word, count)| (Reverse(count), word));
        out.emit(year, ((Descending(reviews), product), Each(ranked.iter().take(top_words))))
    })
}

fn top_products(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    task.each_group(move |year, products, out| {
        for _ in 0..top {
            let Some(((Descending(reviews), product), mut words)) = products.take()? else { break };
            if words.is_empty() {
                out.print((year, product, reviews, None::<&str>, 0u64))?;
            }
            while let Some(counted) = words.take_next()? {
                out.print((year, product, reviews, counted))?;
            }
        }
        Ok(())
    })
}
