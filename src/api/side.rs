//! Small tables that every mapper holds, so that less is shuffled.

use super::erased::{ErasedMapper, ErasedSide, HeldRows, StartSideMap};
use super::tables::Reads;
use super::{Job, MapTask, Mapper, Options, Row};
use anyhow::{Result, ensure};
use std::marker::PhantomData;

/// A map of `R` that holds all the rows of `S`, for [`super::Draft::side`].
///
/// Runners use it where it pays. It must give the answer that the job's own map gives.
pub struct Side<S, R, Next> {
    about: &'static str,
    first_pass: Option<&'static Job>,
    guess: Option<&'static Job>,
    start: Start<S, R, Next>,
}

type Start<S, R, Next> = fn(MapTask<R, Next>, SideRows<S>) -> Result<Mapper>;

impl<S: Reads, R: Reads, Next: 'static> Side<S, R, Next> {
    /// Runners take the tables of `S` from the input, and the map gets no rows of them.
    ///
    /// `about` says what `--side FILE` takes.
    pub const fn new(about: &'static str, start: Start<S, R, Next>) -> Self {
        Self {
            about,
            first_pass: None,
            guess: None,
            start,
        }
    }

    /// Takes the rows from the answer of a first pass over the input instead.
    pub const fn found_by(self, first_pass: &'static Job) -> Self {
        Self {
            first_pass: Some(first_pass),
            ..self
        }
    }

    /// A quicker first pass for one machine: the same, but without columns that it has no use for.
    ///
    /// So it may take rows that the job leaves out. If the counts of rows show that it did, the other one runs.
    pub const fn guessed_by(self, guess: &'static Job) -> Self {
        Self {
            guess: Some(guess),
            ..self
        }
    }

    pub(super) const fn erased(&'static self, map_only: bool) -> ErasedSide {
        ErasedSide {
            about: self.about,
            reads: S::TABLES.projections(),
            definitions: S::TABLES.definitions(),
            first_pass: self.first_pass,
            guess: self.guess,
            map: self,
            map_only,
        }
    }
}

impl<S: Reads, R: Reads, Next> StartSideMap for Side<S, R, Next> {
    fn start(&self, options: &Options, held: &HeldRows) -> Result<Box<dyn ErasedMapper>> {
        // Such rows may be read for one of the two, and handed to the other.
        ensure!(
            S::TABLES.agrees_with(R::TABLES),
            "the job and its side must read the same columns of a table"
        );
        let rows = SideRows {
            held: Some(held),
            types: PhantomData,
        };
        let Mapper(mapper) = (self.start)(MapTask::new(options), rows)?;
        Ok(mapper)
    }
}

/// The rows of the small tables. The default has none.
pub struct SideRows<'a, S> {
    held: Option<&'a HeldRows>,
    types: PhantomData<fn(S)>,
}

impl<S> Default for SideRows<'_, S> {
    fn default() -> Self {
        Self {
            held: None,
            types: PhantomData,
        }
    }
}

impl<'a, S: Reads> SideRows<'a, S> {
    /// In no particular order.
    pub fn rows(&self) -> impl Iterator<Item = Row<'a, S>> + use<'a, S> {
        let batches = self
            .held
            .into_iter()
            .flat_map(|held| &held.0)
            .map(|batch| batch.rows());
        let read = batches.filter_map(|rows| Some((S::cells(&rows)?, rows.len())));
        read.flat_map(|(cells, length)| (0..length).map(move |row| S::row(cells, row)))
    }
}
