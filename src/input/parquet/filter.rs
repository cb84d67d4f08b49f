//! Rows that need only be counted, as the job wants none of their years.

use super::column::ColumnReader;
use super::file::OpenFile;
use super::mapping::{ColumnMapping, TableMapping};
use super::statistics::ChunkStatistics;
use crate::layers::input::schema::Supply;
use crate::layers::input::{Day, Kind, Time, WantedYears};
use parquet::errors::Result;
use std::ops::RangeInclusive;

/// For a row group in which no needed cell can be missing or malformed, so that an unread row is a filtered one.
pub struct Filter {
    wanted: WantedYears,
    /// Of the column with the years, among the mapping's columns.
    pub place: usize,
    kind: Kind,
    group_years: RangeInclusive<i64>,
}

impl Filter {
    /// `None` if every row is wanted, or nothing is proved. It may read dictionaries into `shared_text`.
    pub fn of(
        wanted: WantedYears,
        file: &OpenFile,
        mapping: &TableMapping,
        readers: &mut [ColumnReader],
        shared_text: &mut Vec<u8>,
    ) -> Result<Option<Self>> {
        let columns = &mapping.columns;
        let Some(place) = columns
            .iter()
            .position(|column| column.spec.index == wanted.column)
        else {
            return Ok(None);
        };
        let Some(group_years) = statistics_of(file, &columns[place], &readers[place])
            .and_then(|statistics| statistics.years())
        else {
            return Ok(None);
        };
        let are_all_wanted =
            wanted.years.contains(group_years.start()) && wanted.years.contains(group_years.end());
        if are_all_wanted || !file.rules.hints.nulls.is_empty() {
            return Ok(None);
        }
        for (column, reader) in columns.iter().zip(readers) {
            if !is_sound(file, column, reader, shared_text)? {
                return Ok(None);
            }
        }
        Ok(Some(Self {
            wanted,
            place,
            kind: columns[place].spec.kind,
            group_years,
        }))
    }

    /// The group's years, if none is wanted.
    pub fn unwanted_in_group(&self) -> Option<RangeInclusive<i64>> {
        Some(self.group_years.clone()).filter(|years| self.wanted.excludes_all(years))
    }

    /// The years from the earliest of these cells to the latest, if none is wanted.
    pub fn unwanted_among(&self, cells: &[i64]) -> Option<RangeInclusive<i64>> {
        let year = |cell| {
            if self.kind == Kind::Date {
                Day::from_code(cell).year()
            } else {
                Time(cell).year()
            }
        };
        let mut least = *cells.first()?;
        let mut greatest = least;
        if [least, *cells.last()?]
            .iter()
            .any(|&end| self.wanted.years.contains(&year(end)))
        {
            return None;
        }
        for &cell in cells {
            least = least.min(cell);
            greatest = greatest.max(cell);
        }
        Some(year(least)..=year(greatest)).filter(|years| self.wanted.excludes_all(years))
    }
}

fn statistics_of<'a>(
    file: &OpenFile,
    column: &ColumnMapping,
    reader: &ColumnReader<'a>,
) -> Option<ChunkStatistics<'a>> {
    let usual = reader.converter.usual_integers(column.spec.kind);
    ChunkStatistics::of(reader.stored?, column, usual, file.is_ours)
        .filter(|_| matches!(column.supply, Supply::Field(_)))
}

fn is_sound(
    file: &OpenFile,
    column: &ColumnMapping,
    reader: &mut ColumnReader,
    shared_text: &mut Vec<u8>,
) -> Result<bool> {
    let statistics = statistics_of(file, column, reader);
    let ColumnReader {
        chunk, converter, ..
    } = reader;
    match (chunk, statistics) {
        (Some(_), None) => Ok(false),
        (Some(_), Some(statistics)) if statistics.is_sound() => Ok(true),
        (Some(chunk), Some(_)) => {
            chunk.begin(converter, shared_text)?;
            Ok(chunk.is_sound_by_dictionary())
        }
        // One value stands for every row.
        (None, _) => {
            let value = file.rules.outside(&column.supply);
            Ok(converter.is_sound(&value) && !column.supply.makes_many_rows())
        }
    }
}
