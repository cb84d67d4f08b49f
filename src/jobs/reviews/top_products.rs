//! Job 1: each year's most reviewed products, and the words most used about them.

use super::plain_lines;
use super::top_products_first_pass::{self as first_pass, Listed, Shortlist, TOP};
use crate::api::words::{self, CountedWords, Splitter, WordBag, WordCoder};
use crate::api::*;
use crate::builtin::tables::reviews;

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
/// A year's products, the most reviewed first, each with its top words.
type Ranking = Ordered<i64, Ranked<u64, Text>, CountedWords>;

/// Prints as `\N`.
const NO_WORD: Option<&str> = None;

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

/// Sends each review's words to its product and year, unless a first pass has ruled those out.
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
        out.emit((row.product, year), (1, words))?;
        Ok(RowStatus::Used)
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

/// Makes one record of several, with each word once.
fn add_words(group: &mut Group<Reviewed>) -> Result<Encoded<Reviewed>> {
    let mut words = WordBag::default();
    let reviews = gather(group, &mut words)?;
    let counts = words.counts()?.iter().map(|(word, _, count)| (word, count));
    Ok(Encoded::of((reviews, Each(counts))))
}

/// Counts a product's reviews in a year. If it could be in the year's top, finds its `--top-words`.
fn top_words(task: ReduceTask<ByProductAndYear, Ranking>) -> Result<Reducer> {
    let mut leaders = Leaders::new(task.options.get(&TOP)?);
    let top_words = task.options.get(&TOP_WORDS)?;
    let mut words = WordBag::default();
    task.each_group(move |(product, year), group, out| {
        let reviews = gather(group, &mut words)?;
        if leaders.admits(year, reviews) {
            let frequent = words.most_frequent(top_words)?;
            out.emit(year, (Ranked::new(reviews, product), Each(frequent.iter())))?;
        }
        Ok(())
    })
}

/// Prints a year's first `--top` products: a line for each word, or one line if there is none.
fn top_products(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    task.each_group(move |year, products, out| {
        for _ in 0..top {
            let Some((ranked, mut words)) = products.take()? else {
                break;
            };
            let product = ranked.item;
            let reviews = ranked.score;
            if words.is_empty() {
                out.print((year, product, reviews, NO_WORD, 0u64))?;
            }
            while let Some((word, count)) = words.take_next()? {
                out.print((year, product, reviews, word, count))?;
            }
        }
        Ok(())
    })
}

fn write_plain(task: MapTask<Review, Answer>) -> Result<Mapper> {
    let mut splitter = Splitter::new(task.options, &MIN_LENGTH)?;
    task.each_row(move |row, out| {
        let year = row.time.year();
        out.print((year, row.product, NO_WORD, 1u64))?;
        for word in splitter.split(row.text).iter() {
            ensure!(
                word != b"\\N",
                "a review of {} has the word \\N, which in a plain record counts reviews; \
                 drop it with --min-length 3",
                row.product
            );
            out.print((year, row.product, word, 1u64))?;
        }
        Ok(RowStatus::Used)
    })
}

fn read_plain(task: MapTask<PlainCount, ByProductAndYear>) -> Result<Mapper> {
    task.each_row(|row, out| {
        let (reviews, counted_word) = match row.word {
            None => (row.count, None),
            Some(word) if word.is_empty() => return Ok(RowStatus::Missing),
            Some(_) if row.count == 0 => (0, None),
            Some(word) => (0, Some((word, row.count))),
        };
        let words = Each(counted_word.into_iter());
        out.emit((row.product, row.year), (reviews, words))?;
        Ok(RowStatus::Used)
    })
}
