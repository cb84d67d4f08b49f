//! Job 7: job 4, on the summaries.

use super::year_words::{self, COUNT, KEEP_TOP, OCCURRENCES, OPTIONS, ORDER, PRINTS, SendCounts};
use crate::api::words::{Splitter, WordCounts};
use crate::api::*;
use crate::builtin::tables::reviews;

row! {
    struct Review { time: reviews::Time, summary: reviews::Summary }
}

pub static JOB: Job = Job::new(
    "summary-words",
    "Per year, the most frequent words in the reviews' summaries.",
)
.map(&Map::new(|task| map(task, year_words::emit_counts)))
.plain(
    &Map::new(|task| map(task, year_words::print_counts)),
    &Map::new(year_words::read_plain),
)
.step(&COUNT)
.step(&KEEP_TOP)
.prints(PRINTS, ORDER)
.numbered(7)
.options(OPTIONS)
.drawn_as(
    Picture::bars(
        "The commonest words in each year's summaries",
        &["word"],
        "Word",
        OCCURRENCES,
    )
    .in_panels("year"),
);

/// Counts the words of each review's summary in its year.
fn map<Next: 'static>(task: MapTask<Review, Next>, send: SendCounts<Next>) -> Result<Mapper> {
    let mut splitter = Splitter::new(task.options, &year_words::MIN_LENGTH)?;
    task.totalling(
        WordCounts::default(),
        move |row, counts, _| {
            counts.add(splitter.split(row.summary), row.time.year());
            Ok(RowStatus::Used)
        },
        send,
    )
}
