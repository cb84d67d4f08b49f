//! The graph of users and products, which jobs 3, 6 and 9 start from.

use crate::layers::jobs::prelude::*;
use reviews::{PRODUCT, SCORE, USER};

pub const READS: &[Needs] = &[Needs::of(&reviews::TABLE, &[PRODUCT.spec, USER.spec, SCORE.spec])];

/// Emits the key (user, product) for each like.
pub fn map(options: &Options) -> Result<Box<dyn Mapper>> {
    let min_score = options.get(&options::MIN_SCORE)?;
    each_row(move |row, out| {
        if row.get(SCORE) < min_score {
            return Ok(Fate::Filtered);
        }
        out.emit((row.get(USER), row.get(PRODUCT)), ()).map(|()| Fate::Used)
    })
}

/// The distinct ids of one group, such as a user's products, in order.
#[derive(Default)]
pub struct Ids {
    fields: Vec<u8>,
    starts: Vec<usize>,
}

impl Ids {
    /// Takes a group whose records have one more key field and no value.
    pub fn gather(&mut self, group: &mut Group) -> Result<&Self> {
        self.gather_lane(Lane::ONLY, group)
    }

    /// As [`Self::gather`], for one lane of a group.
    #[inline]
    pub fn gather_lane(&mut self, lane: Lane, group: &mut Group) -> Result<&Self> {
        self.fields.clear();
        self.starts.clear();
        while let Some(id) = lane.take::<&[u8]>(group)? {
            if self.starts.last().is_none_or(|&last| self.fields[last..self.fields.len() - 1] != *id) {
                self.starts.push(self.fields.len());
                id.encode(&mut self.fields);
            }
        }
        Ok(self)
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    pub fn all(&self) -> Fields<'_> {
        Fields(&self.fields)
    }

    /// Each id that has at least `later` ids after it, with those.
    pub fn with_later(&self, later: usize) -> impl Iterator<Item = (&[u8], Fields<'_>)> {
        let mut rest = self.all();
        (later..self.len()).map_while(move |_| Some((rest.next()?, rest)))
    }

    /// Each id that has ids of `lane` after it, with those. `scratch` is working space.
    pub fn with_later_in<'a>(
        &'a self,
        lane: Lane,
        scratch: &'a mut Vec<u8>,
    ) -> impl Iterator<Item = (&'a [u8], Fields<'a>)> {
        let mut later = lane.share(self.all(), scratch);
        self.all().map_while(move |id| {
            if lane.owns(id) {
                later.next();
            }
            (!later.0.is_empty()).then_some((id, later))
        })
    }

    /// The position of the last id that `lane` owns, of those with at least `later` ids after them.
    pub fn last_in(&self, lane: Lane, later: usize) -> Option<usize> {
        let starts = &self.starts[..self.len().saturating_sub(later)];
        starts.iter().rposition(|&start| Fields(&self.fields[start..]).next().is_some_and(|id| lane.owns(id)))
    }
}
