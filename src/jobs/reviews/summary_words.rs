//! Job 7: job 4, on the summaries.

use super::year_words;
use crate::layers::jobs::prelude::*;
use reviews::{SUMMARY, TIME};

pub static JOB: Job = Job {
    number: 7,
    name: "summary-words",
    about: "Per year, the most frequent words in the reviews' summaries.",
    reads: &[Needs::of(&reviews::TABLE, &[TIME.spec, SUMMARY.spec])],
    map: |options| year_words::count_words(options, SUMMARY),
    ..year_words::DEFINITION
};
