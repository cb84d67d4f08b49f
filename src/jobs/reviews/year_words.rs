//! Job 4: each year's most frequent words.

use super::plain_lines;
use crate::api::options::JobOption;
use crate::api::words::{self, Splitter, WordCounts};
use crate::api::*;
use crate::builtin::tables::reviews;

const TOP: Opt<usize> = options::count("top", "10", UsedBy::Reducer, "words for each year");
pub(super) const MIN_LENGTH: Opt<usize> = words::min_length("1");

row! {
    struct Review { time: reviews::Time, text: reviews::Text }
}

row! {
    pub(super) struct PlainCount { year: plain_lines::Year, word: Option<plain_lines::Word>, count: plain_lines::Count }
}

/// How often a text occurs in a year.
pub(super) type YearCounts = Grouped<(Text, i64), u64>;
/// A year's texts, the most frequent first.
pub(super) type Ranking = Ordered<i64, Ranked<u64, Text>, ()>;

/// Emits the counts, or prints them as plain records.
pub(super) type SendCounts<Next> = fn(&mut WordCounts, &mut Out<Next>) -> Result<()>;

pub static JOB: Job = Job::new(
    "year-words",
    "Per year, the most frequent words in the reviews' texts.",
)
.map(&Map::new(|task| map(task, emit_counts)))
.plain(
    &Map::new(|task| map(task, print_counts)),
    &Map::new(read_plain),
)
.step(&COUNT)
.step(&KEEP_TOP)
.prints(PRINTS, ORDER)
.numbered(4)
.options(OPTIONS)
.drawn_as(
    Picture::bars(
        "The commonest words in each year's reviews",
        &["word"],
        "Word",
        OCCURRENCES,
    )
    .in_panels("year"),
);

pub(super) static COUNT: Step<YearCounts, Ranking> =
    Step::new("count each word in a year", &["word", "year"], |task| {
        nominate(task, &TOP)
    })
    .merging();
pub(super) static KEEP_TOP: Step<Ranking, Answer> = Step::new(
    "keep each year's top words",
    &["year", "count", "word"],
    keep_top,
)
.on_one_reducer();
pub(super) const PRINTS: &[Printed] = &[
    Printed::key("year").numeric(),
    Printed::key("word"),
    Printed::integer("count"),
];
pub(super) const ORDER: Order = Order::By("year; count descending, word");
pub(super) const OPTIONS: &[&dyn JobOption] =
    &[&TOP, &MIN_LENGTH, &words::RULE, &words::STOP_WORDS];
pub(super) const OCCURRENCES: Length = Length::Value(&[("count", "Occurrences")]);

/// Counts the words of each review's text in its year.
fn map<Next: 'static>(task: MapTask<Review, Next>, send: SendCounts<Next>) -> Result<Mapper> {
    let mut splitter = Splitter::new(task.options, &MIN_LENGTH)?;
    task.totalling(
        WordCounts::default(),
        move |row, counts, _| {
            counts.add(splitter.split(row.text), row.time.year());
            Ok(RowStatus::Used)
        },
        send,
    )
}

pub(super) fn emit_counts(counts: &mut WordCounts, out: &mut Out<YearCounts>) -> Result<()> {
    for (word, year, count) in counts.iter() {
        out.emit((word, year), count)?;
    }
    Ok(())
}

/// Totals each text in each year, and passes on those that could be in the year's `top`.
pub(super) fn nominate(task: ReduceTask<YearCounts, Ranking>, top: &Opt<usize>) -> Result<Reducer> {
    let mut leaders = Leaders::new(task.options.get(top)?);
    task.each_group(move |(text, year), counts, out| {
        let count = counts.merged()?;
        if leaders.admits(year, count) {
            out.emit(year, (Ranked::new(count, text), ()))?;
        }
        Ok(())
    })
}

/// Prints a year's first `--top` words.
fn keep_top(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    task.each_group(move |year, words, out| {
        for _ in 0..top {
            let Some((word, ())) = words.take()? else {
                break;
            };
            out.print((year, word.item, word.score))?;
        }
        Ok(())
    })
}

pub(super) fn print_counts(counts: &mut WordCounts, out: &mut Out<Answer>) -> Result<()> {
    for (word, year, count) in counts.iter() {
        out.print((year, word, count))?;
    }
    Ok(())
}

pub(super) fn read_plain(task: MapTask<PlainCount, YearCounts>) -> Result<Mapper> {
    task.each_row(|row, out| {
        let Some(word) = words::in_plain_record(row.word) else {
            return Ok(RowStatus::Missing);
        };
        out.emit((word, row.year), row.count)?;
        Ok(RowStatus::Used)
    })
}
