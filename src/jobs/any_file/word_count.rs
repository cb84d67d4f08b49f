//! Job 19: how often each word occurs.

use crate::api::words::{self, Splitter, WordCounts};
use crate::api::*;

const TOP: Opt<usize> = options::count(
    "top",
    "",
    UsedBy::Reducer,
    "print only the N most frequent words",
);
const MIN_LENGTH: Opt<usize> = words::min_length("1");

table! { PlainLines("records") { Word: Text = "word", Count: Count = "count" } }
row! { struct PlainCount { word: Option<Word>, count: Count } }

type Counts = Grouped<Text, u64>;
type Ranking = Ordered<(), Ranked<u64, Text>, ()>;

const PRINTS: &[Printed] = &[Printed::key("word"), Printed::integer("count")];
const PICTURE: Picture = Picture::bars(
    "The commonest words",
    &["word"],
    "Word",
    Length::Value(&[("count", "Occurrences")]),
);

pub static JOB: Job = Job::new("word-count", "How often each word occurs.")
    .map(&MAP)
    .plain(&WRITE_PLAIN, &Map::new(read_plain))
    .step(&Step::new("count each word", &["word"], print_all).merging())
    .prints(
        PRINTS,
        Order::By("word; with --top, count descending, word"),
    )
    .numbered(19)
    .options(&[&TOP, &MIN_LENGTH, &words::RULE, &words::STOP_WORDS])
    .drawn_as(PICTURE)
    .varying(|options| Ok(options.given(&TOP)?.map(|_| RANKED)));

static RANKED: Job = Job::new("word-count", "The most frequent words.")
    .map(&MAP)
    .plain(&WRITE_PLAIN, &Map::new(read_plain))
    .step(&Step::new("count each word", &["word"], nominate).merging())
    .step(&Step::new(
        "keep the top words",
        &["count", "word"],
        print_top,
    ))
    .prints(PRINTS, Order::By("count descending, word"))
    .drawn_as(PICTURE);

static MAP: Map<Line, Counts> = Map::new(|task| map(task, emit_counts));
static WRITE_PLAIN: Map<Line, Answer> = Map::new(|task| map(task, print_counts));

/// Counts the words of each line. `send` emits the counts, or prints them as plain records.
fn map<Next: 'static>(
    task: MapTask<Line, Next>,
    send: fn(&mut WordCounts, &mut Out<Next>) -> Result<()>,
) -> Result<Mapper> {
    let mut splitter = Splitter::new(task.options, &MIN_LENGTH)?;
    task.totalling(
        WordCounts::default(),
        move |line, counts, _| {
            counts.add(splitter.split(line.as_bytes()), TEXT_ONLY);
            Ok(RowStatus::Used)
        },
        send,
    )
}

fn emit_counts(counts: &mut WordCounts, out: &mut Out<Counts>) -> Result<()> {
    for (word, _, count) in counts.iter() {
        out.emit(word, count)?;
    }
    Ok(())
}

/// Prints each word with its total.
fn print_all(task: ReduceTask<Counts, Answer>) -> Result<Reducer> {
    task.each_group(|word, counts, out| out.print((word, counts.merged()?)))
}

/// Totals each word, and passes on those that could be among the `--top`.
fn nominate(task: ReduceTask<Counts, Ranking>) -> Result<Reducer> {
    let mut leaders = Leaders::new(task.options.get(&TOP)?);
    task.each_group(move |word, counts, out| {
        let count = counts.merged()?;
        if leaders.admits_overall(count) {
            out.emit((), (Ranked::new(count, word), ()))?;
        }
        Ok(())
    })
}

/// Prints the first `--top` words.
fn print_top(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    task.each_group(move |(), words, out| {
        for _ in 0..top {
            let Some((word, ())) = words.take()? else {
                break;
            };
            out.print((word.item, word.score))?;
        }
        Ok(())
    })
}

fn print_counts(counts: &mut WordCounts, out: &mut Out<Answer>) -> Result<()> {
    for (word, _, count) in counts.iter() {
        out.print((word, count))?;
    }
    Ok(())
}

fn read_plain(task: MapTask<PlainCount, Counts>) -> Result<Mapper> {
    task.each_row(|row, out| {
        let Some(word) = words::in_plain_record(row.word) else {
            return Ok(RowStatus::Missing);
        };
        out.emit(word, row.count)?;
        Ok(RowStatus::Used)
    })
}
