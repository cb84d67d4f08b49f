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

/// Cuts each row group that has more than one thread's share of the rows, and the last ones if they are too few for the threads.
pub fn parts_of(file: &OpenFile, threads: usize) -> Vec<GroupPart> {
    let rows = |group| usize::try_from(file.metadata.row_group(group).num_rows()).unwrap_or(0);
    cut(
        &Vec::from_iter((0..file.needed_groups()).map(rows)),
        threads,
    )
}

fn cut(rows_by_group: &[usize], threads: usize) -> Vec<GroupPart> {
    /// Each part reads the dictionaries again, and the start of its first pages.
    const FEWEST_ROWS: usize = 8192;
    let all_rows = rows_by_group.iter().copied().fold(0, usize::saturating_add);
    let share = (all_rows / threads).max(FEWEST_ROWS);
    let left_over = rows_by_group.len() % threads;
    let mut parts = Vec::new();
    for (group, &rows) in rows_by_group.iter().enumerate() {
        let mut of = ((rows + share / 2) / share).max(1);
        if rows_by_group.len() > threads && group >= rows_by_group.len() - left_over {
            of = of.max((threads / left_over).min(rows / FEWEST_ROWS));
        }
        parts.extend((0..of).map(|number| GroupPart { group, number, of }));
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts_by_group(rows_by_group: &[usize], threads: usize) -> Vec<usize> {
        let parts = cut(rows_by_group, threads);
        let firsts = parts.iter().filter(|part| part.number == 0);
        firsts.map(|part| part.of).collect()
    }

    #[test]
    fn groups_are_cut_where_threads_would_be_idle() {
        assert_eq!(parts_by_group(&[100_000], 4), [4]);
        assert_eq!(parts_by_group(&[100_000; 4], 2), [1, 1, 1, 1]);
        assert_eq!(parts_by_group(&[100_000; 3], 2), [1, 1, 2]);
        assert_eq!(parts_by_group(&[100_000, 100_000, 900], 2), [1, 1, 1]);
        assert_eq!(parts_by_group(&[100_000; 3], 1), [1, 1, 1]);
    }
}
