//! Jobs 1 to 18 as structs of untyped functions, made from today's as the crate is compiled.

use super::{Combiner, Job, Side, Step};
use crate::builtin::JOBS;
use crate::layers::api;

/// The built-in job with this number. A survey has its job's, plus 100.
struct Numbered<const N: usize>;

impl<const N: usize> Numbered<N> {
    const CURRENT: &'static api::Job = match JOBS[N % 100 - 1].side {
        Some(side) if N > 100 => side.first_pass.unwrap(),
        _ => JOBS[N % 100 - 1],
    };

    const STEPS: &'static [Step] = &[
        Self::step::<0>(),
        Self::step::<1>(),
        Self::step::<2>(),
        Self::step::<3>(),
    ];

    const NAMES: &'static [&'static str] = &{
        let mut names = [""; 8];
        let mut column = 0;
        while column < Self::CURRENT.prints.len() {
            names[column] = Self::CURRENT.prints[column].name;
            column += 1;
        }
        names
    };

    /// Past the job's last step, it is a filler.
    const fn step<const K: usize>() -> Step {
        let step = Self::CURRENT.steps[K % Self::CURRENT.steps.len()];
        let combine: Combiner =
            |key, group, out| Self::CURRENT.steps[K].code.combine(key, group, out);
        Step {
            about: step.about,
            key: step.key,
            partition: step.partition,
            reduce: |options| Self::CURRENT.steps[K].code.reducer(options),
            combine: if step.combines { Some(combine) } else { None },
            single_reducer: step.single_reducer,
        }
    }

    const fn released(survey: Option<&'static Job>) -> Job {
        let job = Self::CURRENT;
        let side = match job.side {
            None => None,
            Some(side) => Some(Side {
                about: side.about,
                reads: side.reads,
                survey,
                map: |options, rows| {
                    Self::CURRENT
                        .side
                        .expect("it has a side")
                        .map
                        .start(options, rows)
                },
                map_only: side.map_only,
            }),
        };
        Job {
            number: N as u32,
            name: job.name,
            about: job.about,
            reads: job.reads,
            prints: Self::NAMES.split_at(job.prints.len()).0,
            order: job.order,
            options: job.options,
            map: |options| Self::CURRENT.map.start(options),
            steps: Self::STEPS.split_at(job.steps.len()).0,
            side,
        }
    }
}

static SURVEY_OF_1: Job = Numbered::<101>::released(None);
static SURVEY_OF_17: Job = Numbered::<117>::released(None);

macro_rules! released {
    ($($family:ident { $($name:ident = $number:literal $(with $survey:ident)?),* })*) => {
        $(pub mod $family {
            $(pub mod $name {
                use crate::compat::jobs::built_in::*;

                pub static JOB: Job = Numbered::<$number>::released(released!(@survey $($survey)?));
            })*
        })*

        /// In order of number.
        pub static ALL: [&Job; 18] = [$($(&$family::$name::JOB),*),*];
    };
    (@survey) => { None };
    (@survey $survey:ident) => { Some(&$survey) };
}

released! {
    reviews {
        top_products = 1 with SURVEY_OF_1, helpful_users = 2, taste_groups = 3, year_words = 4, favourites = 5,
        taste_pairs = 6, summary_words = 7, product_scores = 8, product_pairs = 9
    }
    stocks { top_stocks = 10, sector_trends = 11, trend_twins = 12 }
    movies {
        top_profit = 13, generous_users = 14, genre_ratings = 15, summary_length = 16,
        genre_critics = 17 with SURVEY_OF_17, rating_genres = 18
    }
}
