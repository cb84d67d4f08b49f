//! The declaration of a job, which drives every runner, every tool and all help.

use super::erased::{ErasedMap, ErasedPlain, ErasedSide, ErasedStep, StartMap};
use super::expectations::{Join, YearFilter};
use super::options::{JobOption, Opt, Options, Years};
use super::records::Records;
use super::tables::{Column, Dated, Reads};
use super::{Answer, Map, Order, Picture, Printed, Side, Step};
use crate::layers::input::Projection;
use crate::layers::input::definition::Definition;
use anyhow::Result;
use std::marker::PhantomData;

/// A job, ready for [`crate::main`]. Declare it as a `static`, beginning with [`Job::new`].
#[derive(Clone, Copy)]
pub struct Job {
    pub(crate) number: Option<u32>,
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) reads: &'static [Projection],
    pub(crate) definitions: &'static [&'static Definition],
    pub(crate) map: &'static dyn StartMap,
    pub(crate) side: Option<ErasedSide>,
    pub(crate) plain: Option<ErasedPlain>,
    pub(crate) steps: &'static [ErasedStep],
    pub(crate) prints: &'static [Printed],
    pub(crate) order: Order,
    pub(crate) options: &'static [&'static dyn JobOption],
    pub(crate) joins: &'static [Join],
    pub(crate) years: Option<YearFilter>,
    pub(crate) picture: Option<Picture>,
    pub(crate) variant: Option<Variant>,
}

type Variant = fn(&Options) -> Result<Option<Job>>;

const MOST_STEPS: usize = 8;

/// A job that is being put together. It reads `R`, and its next step must take `Next`.
pub struct Draft<R, Next> {
    job: Job,
    steps: [ErasedStep; MOST_STEPS],
    step_count: usize,
    types: PhantomData<fn(R, Next)>,
}

impl Job {
    /// Go on with [`Draft::map`], one [`Draft::step`] or more, and [`Draft::prints`].
    ///
    /// The `name` is also that of the binaries, `mapper_NAME` and `reducer_NAME`. `about` is one sentence.
    #[expect(clippy::new_ret_no_self, reason = "a job is whole only once it prints")]
    pub const fn new(name: &'static str, about: &'static str) -> Draft<(), ()> {
        let job = Self {
            name,
            about,
            ..Self::BLANK
        };
        Draft {
            job,
            steps: [ErasedStep::BLANK; MOST_STEPS],
            step_count: 0,
            types: PhantomData,
        }
    }

    pub(crate) const BLANK: Self = Self {
        number: None,
        name: "",
        about: "",
        reads: &[],
        definitions: &[],
        map: &(),
        side: None,
        plain: None,
        steps: &[],
        prints: &[],
        order: Order::Any,
        options: &[],
        joins: &[],
        years: None,
        picture: None,
        variant: None,
    };

    /// Gives it a number to be called by. Its binaries are then `mapper_jobN` and `reducer_jobN`.
    pub const fn numbered(self, number: u32) -> Self {
        Self {
            number: Some(number),
            ..self
        }
    }

    /// Its options. Both binaries accept them all, and `--help` lists them.
    pub const fn options(self, options: &'static [&'static dyn JobOption]) -> Self {
        Self { options, ..self }
    }

    /// How `chart` draws the answer. Without this it draws a bar for each row's first number.
    pub const fn drawn_as(self, picture: Picture) -> Self {
        Self {
            picture: Some(picture),
            ..self
        }
    }

    /// Its joins, so that a missing table is refused and ids that do not match are pointed out.
    pub const fn joins(self, joins: &'static [Join]) -> Self {
        Self { joins, ..self }
    }

    /// Says that `option` keeps rows by the year of `C`, so that a default which leaves nothing is explained.
    pub const fn keeps_years_of<C: Column<Kind: Dated>>(self, option: &'static Opt<Years>) -> Self {
        Self {
            years: Some(YearFilter::on::<C>(option, false)),
            ..self
        }
    }

    /// As [`Self::keeps_years_of`], for a job that has no answer unless the data has all those years.
    pub const fn needs_years_of<C: Column<Kind: Dated>>(self, option: &'static Opt<Years>) -> Self {
        Self {
            years: Some(YearFilter::on::<C>(option, true)),
            ..self
        }
    }

    /// Says that the map does nothing with a row outside those years but call it filtered.
    ///
    /// A Parquet row group that holds only such rows is then counted without being read.
    pub const fn filtering_years_in_map(self) -> Self {
        let Some(years) = self.years else {
            panic!("the job declares no years that it keeps")
        };
        Self {
            years: Some(YearFilter {
                is_in_map: true,
                ..years
            }),
            ..self
        }
    }

    /// For options that change the tables, the steps or the answer's columns.
    ///
    /// Where `variant` returns a job, it runs in this one's place, under this one's name, number and options.
    pub const fn varying(self, variant: fn(&Options) -> Result<Option<Job>>) -> Self {
        Self {
            variant: Some(variant),
            ..self
        }
    }

    /// What help texts give as the fields of its plain records, for a job whose options choose them.
    pub const fn describing_plain_as(self, fields: &'static str) -> Self {
        let Some(plain) = self.plain else {
            panic!("the job declares no plain records")
        };
        Self {
            plain: Some(ErasedPlain {
                outline: Some(fields),
                ..plain
            }),
            ..self
        }
    }

    /// Its name.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// Its number, if it has one.
    pub const fn number(&self) -> Option<u32> {
        self.number
    }

    /// The names of the tables that it reads.
    pub fn tables(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.reads.iter().map(|projection| projection.table.name)
    }
}

impl<R, Next> Draft<R, Next> {
    const fn with<S, After>(self, job: Job) -> Draft<S, After> {
        Draft {
            job,
            steps: self.steps,
            step_count: self.step_count,
            types: PhantomData,
        }
    }
}

impl Draft<(), ()> {
    /// The map, whose type says which columns are read. No others are parsed.
    pub const fn map<R: Reads, First: Records>(
        self,
        map: &'static Map<R, First>,
    ) -> Draft<R, First> {
        let job = Job {
            reads: map.tables.projections(),
            definitions: map.tables.definitions(),
            map,
            ..self.job
        };
        self.with(job)
    }
}

impl<R: Reads, Next: Records> Draft<R, Next> {
    /// Another map, for when every mapper holds some small tables. It comes before the first step.
    pub const fn side<S: Reads>(self, side: &'static Side<S, R, Next>) -> Self {
        assert!(
            self.step_count == 0,
            "a side's map feeds the first step, so it comes before it"
        );
        let job = Job {
            side: Some(side.erased(false)),
            ..self.job
        };
        self.with(job)
    }

    /// As [`Self::side`], with a map that prints the answer, so that no step is left. It must be an inner join.
    pub const fn side_that_prints<S: Reads>(self, side: &'static Side<S, R, Answer>) -> Self {
        let job = Job {
            side: Some(side.erased(true)),
            ..self.job
        };
        self.with(job)
    }

    /// What `--plain` does, so that either half can be someone's own script. It comes before the first step.
    ///
    /// `write` prints lines for the rows that pass the job's filters. `read` gets those lines as rows, and
    /// is often the job's own map. The members of its [`row!`](crate::row) name the fields, in their order;
    /// one called `year` has four digits. With several tables, a line's second field is its table's name.
    pub const fn plain<W: Reads, P: Reads>(
        self,
        write: &'static Map<W, Answer>,
        read: &'static Map<P, Next>,
    ) -> Self {
        assert!(
            self.step_count == 0,
            "plain records feed the first step, so they come before it"
        );
        let write = ErasedMap {
            tables: write.tables,
            map: write,
        };
        let read = ErasedMap {
            tables: read.tables,
            map: read,
        };
        let job = Job {
            plain: Some(ErasedPlain {
                write,
                read,
                outline: None,
            }),
            ..self.job
        };
        self.with(job)
    }

    /// A step, which takes what the map or the step before it emits.
    pub const fn step<After: 'static>(
        mut self,
        step: &'static Step<Next, After>,
    ) -> Draft<R, After> {
        assert!(self.step_count < MOST_STEPS, "a job has at most 8 steps");
        self.steps[self.step_count] = step.erased();
        self.step_count += 1;
        let job = self.job;
        self.with(job)
    }
}

impl<R> Draft<R, Answer> {
    /// The columns that the last step prints, and the order of its lines.
    pub const fn prints(&'static self, columns: &'static [Printed], order: Order) -> Job {
        Job {
            steps: self.steps.split_at(self.step_count).0,
            prints: columns,
            order,
            ..self.job
        }
    }
}
