//! Job 1: each year's most reviewed products, and the words most used about them.

use super::plain_lines;
use super::top_products_first_pass::{self as first_pass, Listed, Shortlist, TOP};
use crate::api::words::{self, CountedWords, Splitter, WordBag, WordCoder};
use crate::api::*;
use crate::builtin::tables::reviews;
use std::cmp::Reverse;

const TOP_WORDS: Opt<usize> =
    options::count("top-words", "5", UsedBy::Reducer, "words for each product");
const MIN_LENGTH: Opt<usize> = words::min_length("4");

row! {
    pub(super) struct Review { product: reviews::Product, time: reviews::Time, text: reviews::Text }
}

row! {
    /// Without a word, it counts reviews.
    struct PlainCount {
        year: plain_lines::Year,
        product: plain_lines::Product,
        word: Option<plain_lines::Word>,
        count: plain_lines::Count,
    }
}

/// A number of reviews, and their words.
type Reviewed = (u64, CountedWords);
type ByProductAndYear = Grouped<(Text, i64), Reviewed>;
type Ranking = Ordered<i64, (Descending<u64>, Text), CountedWords>;

pub static JOB: Job = Job::new(
    "top-products",
    "Per year, the products with the most reviews, and the most frequent words in each one's reviews.",
)
.map(&Map::new(|task| map(task, SideRows::default())))
.plain(&Map::new(write_plain), &Map::new(read_plain))
.side(
    &Side::new(
        "the answer of --first-pass with the same --top, so that only the top products' texts are split",
        map,
    )
    .found_by(&first_pass::JOB)
    .guessed_by(&first_pass::GUESS),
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
        Printed::key("year").numeric().heading(),
        Printed::key("product").heading(),
        Printed::integer("reviews").heading(),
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
    let mut coder = WordCoder::default();
    let shortlist = Shortlist::new(side);
    task.each_row(move |row, out| {
        let year = row.time.year();
        if shortlist.excludes(row.product, year) {
            return Ok(RowStatus::Used);
        }
        let words = coder.code(splitter.split(row.text), out)?;
        out.emit((row.product, year), (1, words))
            .map(|()| RowStatus::Used)
    })
}

/// Returns the group's reviews, and leaves their words in `words`.
fn gather(group: &mut Group<Reviewed>, words: &mut WordBag) -> Result<u64> {
    let mut reviews = 0;
    words.clear();
    while let Some((more_reviews, more_words)) = group.take()? {
        reviews.merge(more_reviews)?;
        words.add(more_words)?;
    }
    Ok(reviews)
}

fn add_words(group: &mut Group<Reviewed>) -> Result<Encoded<Reviewed>> {
    let mut words = WordBag::default();
    let reviews = gather(group, &mut words)?;
    Ok(Encoded::of((
        reviews,
        Each(words.counts()?.iter().map(|(word, _, count)| (word, count))),
    )))
}

fn top_words(task: ReduceTask<ByProductAndYear, Ranking>) -> Result<Reducer> {
    let mut leaders = Leaders::new(task.options.get(&TOP)?);
    let top_words = task.options.get(&TOP_WORDS)?;
    let mut words = WordBag::default();
    task.each_group(move |(product, year), group, out| {
        let reviews = gather(group, &mut words)?;
        if !leaders.admits(year, reviews) {
            return Ok(());
        }
        let mut ranked: Vec<_> = words
            .counts()?
            .iter()
            .map(|(word, _, &count)| (word, count))
            .collect();
        ranked.sort_unstable_by_key(|&(word, count)| (Reverse(count), word));
        out.emit(
            year,
            (
                (Descending(reviews), product),
                Each(ranked.iter().take(top_words)),
            ),
        )
    })
}

fn top_products(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    task.each_group(move |year, products, out| {
        for _ in 0..top {
            let Some(((Descending(reviews), product), mut words)) = products.take()? else {
                break;
            };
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

fn write_plain(task: MapTask<Review, Answer>) -> Result<Mapper> {
    let mut splitter = Splitter::new(task.options, &MIN_LENGTH)?;
    task.each_row(move |row, out| {
        let review = (row.time.year(), row.product);
        out.print((review, None::<&str>, 1u64))?;
        for word in splitter.split(row.text).iter() {
            ensure!(word != b"\\N", "a review of {} has the word \\N, which in a plain record counts reviews; drop it with --min-length 3", row.product);
            out.print((review, word, 1u64))?;
        }
        Ok(RowStatus::Used)
    })
}

fn read_plain(task: MapTask<PlainCount, ByProductAndYear>) -> Result<Mapper> {
    task.each_row(|row, out| {
        let reviews = match row.word {
            None => row.count,
            Some(word) if word.is_empty() => return Ok(RowStatus::Missing),
            Some(_) => 0,
        };
        let words = row
            .word
            .filter(|_| row.count > 0)
            .map(|word| (word, row.count));
        out.emit((row.product, row.year), (reviews, Each(words.into_iter())))
            .map(|()| RowStatus::Used)
    })
}
