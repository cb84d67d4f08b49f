//! Job 4: each year's most frequent words.

use crate::layers::jobs::prelude::*;
use crate::layers::jobs::words::{self, Splitter, WordCounts};
use reviews::{TEXT, TIME};

const TOP: Opt<usize> = options::count("top", "10", UsedBy::Reducer, "words for each year");
const MIN_LENGTH: Opt<usize> = words::min_length("1");

pub(super) const DEFINITION: Job = Job {
    number: 4,
    name: "year-words",
    about: "Per year, the most frequent words in the reviews' texts.",
    reads: &[Needs::of(&reviews::TABLE, &[TIME.spec, TEXT.spec])],
    prints: &["year", "word", "count"],
    order: Order::By("year; count descending, word"),
    options: &[&TOP, &MIN_LENGTH, &words::RULE, &words::STOP_WORDS],
    map: |options| count_words(options, TEXT),
    steps: &[
        Step::new("count each word in a year", &["word", "year"], |options| add_counts(options.get(&TOP)?))
            .combining(merging::<u64>),
        Step::new("keep each year's top words", &["year", "count", "word"], keep_top)
            .grouped_on(1)
            .on_one_reducer(),
    ],
    side: None,
};

pub static JOB: Job = DEFINITION;

pub(super) fn count_words(options: &Options, column: Column<Text>) -> Result<Box<dyn Mapper>> {
    let mut splitter = Splitter::new(options, &MIN_LENGTH)?;
    totalling(
        move |row, counts: &mut WordCounts, _| {
            counts.add(splitter.split(row.get(column)), row.get(TIME).year());
            Ok(Fate::Used)
        },
        |counts, out| counts.iter().try_for_each(|(word, year, count)| out.emit((word, year), count)),
    )
}

/// Totals each (text, year), and passes on those that could be in the year's `top`.
pub(super) fn add_counts(top: usize) -> Result<Reducer> {
    let mut leaders = Leaders::new(top);
    reducer(move |key, counts, out| {
        let ((text, year), count) = (key.read::<(&[u8], i64)>()?, counts.merged::<u64>()?);
        if leaders.admits(year, count) { out.emit((year, Descending(count), text), ()) } else { Ok(()) }
    })
}

fn keep_top(options: &Options) -> Result<Reducer> {
    let top = options.get(&TOP)?;
    reducer(move |year, words, out| {
        for _ in 0..top {
            let Some((Descending::<u64>(count), word)) = words.take::<(_, &[u8])>()? else { break };
            out.print((year, word, count))?;
        }
        Ok(())
    })
}
