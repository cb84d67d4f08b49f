//! Dates that have a time of day after them, which many files repeat in every row.

use super::date_forms;
use super::dates::{Day, IsoDays};
use super::numbers::Notation;

/// Reads `2018-08-24T00:00:00+02:00` as its day, checking each clock only when it is first seen.
#[derive(Debug, Default)]
pub struct ClockedDays {
    days: IsoDays,
    sound_clocks: Vec<Box<[u8]>>,
}

impl ClockedDays {
    /// A zone has a few offsets. A file with more clocks has times of day, which seldom repeat.
    const MOST_CLOCKS: usize = 6;

    #[inline(always)]
    pub fn read(&mut self, cell: &[u8]) -> Option<Day> {
        self.days.read(cell).or_else(|| self.read_with_clock(cell))
    }

    #[inline(never)]
    fn read_with_clock(&mut self, cell: &[u8]) -> Option<Day> {
        let (date, clock @ [b'T' | b' ', ..]) = cell.split_at_checked("2018-08-24".len())? else {
            return None;
        };
        let day = self.days.read(date)?;
        if self.sound_clocks.iter().any(|sound| **sound == *clock) {
            return Some(day);
        }
        if self.sound_clocks.len() == Self::MOST_CLOCKS
            || !clock.iter().all(|byte| (b' '..=b'~').contains(byte))
        {
            return None;
        }
        date_forms::day(cell, None, Notation::PLAIN)
            .ok()
            .inspect(|_| self.sound_clocks.push(clock.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layers::input::DateOrder;

    #[test]
    fn a_day_is_that_of_the_full_reader_under_any_order() {
        let dates = [
            "2018-08-24",
            "2019-02-29",
            "2020-02-29",
            "0999-01-01",
            "2018-13-01",
            "2018/08/24",
        ];
        let clocks = [
            "",
            " ",
            "T",
            "T00:00:00.000+02:00",
            " 23:59:60-04:00",
            "T24:00",
            " 3:15 PM",
            "T1:00\n",
            "x",
        ];
        let orders = [
            None,
            Some(DateOrder::DayFirst),
            Some(DateOrder::MonthFirst),
            Some(DateOrder::Unix),
        ];
        let mut random = fastrand::Rng::with_seed(13);
        let mut reader = ClockedDays::default();
        let mut with_clock = 0;
        for _ in 0..2000 {
            let cell = [
                dates[random.usize(..dates.len())],
                clocks[random.usize(..clocks.len())],
            ]
            .concat();
            if let Some(day) = reader.read(cell.as_bytes()) {
                let order = orders[random.usize(..orders.len())];
                assert_eq!(
                    date_forms::day(cell.as_bytes(), order, Notation::PLAIN),
                    Ok(day),
                    "{cell}"
                );
                with_clock += usize::from(cell.len() > 10);
            }
        }
        assert!(with_clock > 100, "{with_clock}");
    }
}
