//! Job 1: each year's most reviewed products, and the words most used about them.

use super::top_products_survey::{self as survey, TOP};
use crate::layers::jobs::prelude::*;
use crate::layers::jobs::words::{self, Splitter};
use reviews::{PRODUCT, TEXT, TIME};
use std::cmp::Reverse;

const TOP_WORDS: Opt<usize> = options::count("top-words", "5", UsedBy::Reducer, "words for each product");
const MIN_LENGTH: Opt<usize> = words::min_length("4");

pub(super) const READS: &[Needs] = &[Needs::of(&reviews::TABLE, &[PRODUCT.spec, TIME.spec, TEXT.spec])];

pub static JOB: Job = Job {
    number: 1,
    name: "top-products",
    about: "Per year, the products with the most reviews, and the most frequent words in each one's reviews.",
    reads: READS,
    prints: &["year", "product", "reviews", "word", "count"],
    order: Order::By("year; reviews descending, product; count descending, word"),
    options: &[&TOP, &TOP_WORDS, &MIN_LENGTH, &words::RULE, &words::STOP_WORDS],
    map: |options| map(options, &SideRows::default()),
    steps: &[
        Step::new("count each product's reviews and words in a year", &["product", "year"], top_words)
            .combining(add_words),
        Step::new("keep each year's top products", &["year", "reviews", "product"], top_products)
            .grouped_on(1)
            .on_one_reducer(),
    ],
    side: Some(Side {
        about: "the answer of --survey with the same --top, so that only the top products' texts are split",
        reads: survey::SHORTLIST,
        survey: Some(&survey::JOB),
        map,
        map_only: false,
    }),
};

/// A record's value is a number of reviews, then words, each with its count.
fn map(options: &Options, side: &SideRows) -> Result<Box<dyn Mapper>> {
    let (mut splitter, shortlist) = (Splitter::new(options, &MIN_LENGTH)?, survey::Shortlist::new(side));
    each_row(move |row, out| {
        let (product, year) = (row.get(PRODUCT), row.get(TIME).year());
        if shortlist.excludes(product, year) {
            return Ok(Fate::Used);
        }
        let words = splitter.split(row.get(TEXT)).iter().map(|word| (word, 1u64));
        out.emit((product, year), (1u64, Each(words))).map(|()| Fate::Used)
    })
}

fn total(group: &mut Group) -> Result<(u64, Tally<u64>)> {
    let (mut reviews, mut words) = (0u64, Tally::<u64>::default());
    while let Some((more, mut counted)) = group.take::<(u64, Fields)>()? {
        reviews.merge(more)?;
        while let Some((word, count)) = counted.read_next()? {
            words.entry(word, 0).merge(count)?;
        }
    }
    Ok((reviews, words))
}

fn add_words(key: Fields, group: &mut Group, out: &mut Out) -> Result<()> {
    let (reviews, words) = total(group)?;
    out.emit(key, (reviews, Each(words.iter().map(|(word, _, count)| (word, count)))))
}

fn top_words(options: &Options) -> Result<Reducer> {
    let (mut leaders, top_words) = (Leaders::new(options.get(&TOP)?), options.get(&TOP_WORDS)?);
    reducer(move |key, group, out| {
        let ((product, year), (reviews, words)) = (key.read::<(&[u8], i64)>()?, total(group)?);
        if !leaders.admits(year, reviews) {
            return Ok(());
        }
        let mut ranked: Vec<_> = words.iter().map(|(word, _, &count)| (word, count)).collect();
        ranked.sort_unstable_by_key(|&(word, count)| (Reverse(count), word));
        out.emit((year, Descending(reviews), product), Each(ranked.iter().take(top_words)))
    })
}

fn top_products(options: &Options) -> Result<Reducer> {
    let top = options.get(&TOP)?;
    reducer(move |year, products, out| {
        for _ in 0..top {
            let Some((Descending::<u64>(reviews), product, mut words)) =
                products.take::<(_, &[u8], Fields)>()?
            else {
                break;
            };
            if words.0.is_empty() {
                out.print((year, product, reviews, None::<&str>, 0u64))?;
            }
            while let Some(counted) = words.read_next::<(&[u8], u64)>()? {
                out.print((year, product, reviews, counted))?;
            }
        }
        Ok(())
    })
}
