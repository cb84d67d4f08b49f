//! What a column's statistics prove about its cells, so that a row group need not be read to be counted.

use super::mapping::ColumnMapping;
use super::stored::Meaning;
use crate::layers::input::{Kind, YEARS};
use chrono::{DateTime, Datelike};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;
use std::ops::{Range, RangeInclusive};

/// The statistics of one column in one row group, which has no nulls.
pub struct ChunkStatistics<'a> {
    statistics: &'a Statistics,
    meaning: Meaning,
    kind: Kind,
    /// The integers that the column takes as they are.
    usual: Range<i64>,
    is_ours: bool,
}

impl<'a> ChunkStatistics<'a> {
    /// `None` unless every row has a value.
    pub fn of(
        chunk: &'a ColumnChunkMetaData,
        column: &ColumnMapping,
        usual: Range<i64>,
        is_ours: bool,
    ) -> Option<Self> {
        let statistics = chunk
            .statistics()
            .filter(|statistics| statistics.null_count_opt() == Some(0))?;
        Some(Self {
            statistics,
            meaning: column.leaf?.meaning,
            kind: column.spec.kind,
            usual,
            is_ours,
        })
    }

    fn integers(&self) -> Option<RangeInclusive<i64>> {
        match self.statistics {
            Statistics::Int32(known) => {
                Some((*known.min_opt()?).into()..=(*known.max_opt()?).into())
            }
            Statistics::Int64(known) => Some(*known.min_opt()?..=*known.max_opt()?),
            _ => None,
        }
        .filter(|integers| !integers.is_empty())
    }

    fn are_usual(&self, integers: &RangeInclusive<i64>) -> bool {
        self.usual.contains(integers.start()) && self.usual.contains(integers.end())
    }

    /// The years of the earliest and the latest cell, if the cells are sound dates or times.
    pub fn years(&self) -> Option<RangeInclusive<i64>> {
        let integers = self.integers()?;
        let seconds_in_unit = match (self.meaning, self.kind) {
            (Meaning::Date, Kind::Date) => 86_400,
            (Meaning::Plain, Kind::Time) if self.are_usual(&integers) => 1,
            _ => return None,
        };
        let year = |value: &i64| {
            let instant = DateTime::from_timestamp(value.checked_mul(seconds_in_unit)?, 0)?;
            Some(i64::from(instant.year())).filter(|year| YEARS.contains(year))
        };
        Some(year(integers.start())?..=year(integers.end())?)
    }

    /// Whether no cell can be missing or malformed.
    pub fn is_sound(&self) -> bool {
        match (self.meaning, self.kind, self.statistics) {
            (_, Kind::Date | Kind::Time, _) => self.years().is_some(),
            (Meaning::Plain, Kind::Decimal | Kind::Money, Statistics::Double(known)) => {
                // A NaN is a missing value, and only some writers count them. A value near 0 may be too small.
                let is_usual =
                    |end: Option<&f64>| end.is_some_and(|end| (1e-17..1e15).contains(end));
                let has_no_nan = self.statistics.nan_count_opt() == Some(0);
                self.is_ours || has_no_nan && is_usual(known.min_opt()) && is_usual(known.max_opt())
            }
            (Meaning::Plain, Kind::Integer | Kind::Count | Kind::Decimal | Kind::Money, _) => self
                .integers()
                .is_some_and(|integers| self.are_usual(&integers)),
            _ => false,
        }
    }
}
