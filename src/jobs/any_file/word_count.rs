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
type Ranking = Ordered<(), (Descending<u64>, Text), ()>;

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

static MAP: Map<Line, Counts> =
    Map::new(|task| count(task, |word, count, out| out.emit(word, count)));
static WRITE_PLAIN: Map<Line, Answer> =
    Map::new(|task| count(task, |word, count, out| out.print((word, count))));

fn count<Next: 'static>(
    task: MapTask<Line, Next>,
    send: fn(&[u8], u64, &mut Out<Next>) -> Result<()>,
) -> Result<Mapper> {
    let mut splitter = Splitter::new(task.options, &MIN_LENGTH)?;
    task.totalling(
        WordCounts::default(),
        move |line, counts, _| {
            counts.add(splitter.split(line.as_bytes()), 0);
            Ok(RowStatus::Used)
        },
        move |counts, out| {
            counts
                .iter()
                .try_for_each(|(word, _, count)| send(word, count, out))
        },
    )
}

fn print_all(task: ReduceTask<Counts, Answer>) -> Result<Reducer> {
    task.each_group(|word, counts, out| out.print((word, counts.merged()?)))
}

fn nominate(task: ReduceTask<Counts, Ranking>) -> Result<Reducer> {
    let mut leaders = Leaders::new(task.options.get(&TOP)?);
    task.each_group(move |word, counts, out| match counts.merged()? {
        count if leaders.admits(0, count) => out.emit((), ((Descending(count), word), ())),
        _ => Ok(()),
    })
}

fn print_top(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    task.each_group(move |(), words, out| {
        for _ in 0..top {
            let Some(((Descending(count), word), ())) = words.take()? else {
                break;
            };
            out.print((word, count))?;
        }
        Ok(())
    })
}

fn read_plain(task: MapTask<PlainCount, Counts>) -> Result<Mapper> {
    task.each_row(|row, out| match words::in_plain_record(row.word) {
        Some(word) => out.emit(word, row.count).map(|()| RowStatus::Used),
        None => Ok(RowStatus::Missing),
    })
}
