//! The share of a row group that one thread reads.

use super::file::OpenFile;
use std::ops::Range;

/// One of so many equal parts of a row group's rows.
#[derive(Clone, Copy)]
pub struct GroupPart {
    pub group: usize,
    pub number: usize,
    pub of: usize,
}

impl GroupPart {
    pub fn whole(group: usize) -> Self {
        Self {
            group,
            number: 0,
            of: 1,
        }
    }

    /// Its share of the group's rows or bytes.
    pub fn share(self, all: usize) -> Range<usize> {
        let until = |number: usize| (all as u128 * number as u128 / self.of as u128) as usize;
        until(self.number)..until(self.number + 1)
    }
}

/// Cuts each row group that has more than one thread's share of the rows.
pub fn parts_of(file: &OpenFile, threads: usize) -> Vec<GroupPart> {
    /// Each part reads the dictionaries again, and the start of its first pages.
    const FEWEST_ROWS: usize = 8192;
    let rows = |group| usize::try_from(file.metadata.row_group(group).num_rows()).unwrap_or(0);
    let all_rows = (0..file.needed_groups())
        .map(rows)
        .fold(0, usize::saturating_add);
    let share = (all_rows / threads).max(FEWEST_ROWS);
    let parts = |group| {
        let of = ((rows(group) + share / 2) / share).max(1);
        (0..of).map(move |number| GroupPart { group, number, of })
    };
    (0..file.needed_groups()).flat_map(parts).collect()
}
