//! The graph of users and products, which jobs 3, 6 and 9 start from.

use crate::jobs::prelude::*;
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
        self.fields.clear();
        self.starts.clear();
        while let Some(id) = group.take::<&[u8]>()? {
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
}
