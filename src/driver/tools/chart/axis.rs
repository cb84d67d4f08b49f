//! One type for every axis, so that the plotting crate's generic code is compiled once.

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use std::ops::Range;

#[derive(Clone)]
pub struct Axis {
    pub range: Range<f64>,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Covers `values` with up to about `ticks` round numbers.
    pub fn linear(values: Range<f64>, ticks: usize) -> Self {
        let margin = if values.start < values.end {
            0.0
        } else {
            values.end.abs().max(1.0) / 2.0
        };
        let range = values.start - margin..values.end + margin;
        let rough = (range.end - range.start) / ticks as f64;
        let unit = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|it| it * unit)
            .into_iter()
            .find(|step| *step >= rough)
            .unwrap_or(unit * 10.0);
        let steps =
            (range.start / step - 1e-9).ceil() as i64..=(range.end / step + 1e-9).floor() as i64;
        Self {
            range,
            ticks: steps
                .map(|at| (at as f64 * step, short(at as f64 * step, 8)))
                .collect(),
        }
    }

    /// As [`Axis::linear`], for counts and years.
    pub fn whole(values: Range<f64>, ticks: usize) -> Self {
        let mut axis = Self::linear(values, ticks);
        axis.ticks.retain(|(at, _)| (at - at.round()).abs() < 1e-9);
        axis
    }

    /// For values that are given as their logarithms.
    pub fn logarithmic(logarithms: Range<f64>) -> Self {
        let mut axis = Self::whole(logarithms, 10);
        for (power, label) in &mut axis.ticks {
            *label = short(10f64.powf(*power), 3);
        }
        axis
    }

    pub fn longest_label(&self) -> usize {
        self.ticks
            .iter()
            .map(|(_, label)| label.chars().count())
            .max()
            .unwrap_or(0)
    }
}

/// The least and greatest of `values`.
pub fn extent(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    values.clone().reduce(f64::min).unwrap_or(0.0)..values.reduce(f64::max).unwrap_or(0.0)
}

/// `range` with a share of its length added at each end.
pub fn padded(range: Range<f64>, share: f64) -> Range<f64> {
    let margin = (range.end - range.start) * share;
    range.start - margin..range.end + margin
}

/// A number to `digits` significant digits, with k, M, B or T from 10,000 on.
pub fn short(value: f64, digits: usize) -> String {
    let round = |value: f64| {
        format!("{value:.0$e}", digits - 1)
            .parse::<f64>()
            .unwrap_or(value)
            + 0.0
    };
    let units = [(1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")];
    match units
        .iter()
        .find(|(unit, _)| round(value).abs() >= f64::max(*unit, 1e4))
    {
        _ if value.abs() >= 1e15 => format!("{:e}", round(value)),
        Some((unit, letter)) => format!("{}{letter}", round(value / unit)),
        None => round(value).to_string(),
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range.clone()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks
            .iter()
            .map(|(at, _)| *at)
            .filter(|_| !hint.weight().allow_light_points())
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks
            .iter()
            .find(|(at, _)| at == value)
            .map(|(_, label)| label.clone())
            .unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_short() {
        let labels = |axis: Axis| {
            axis.ticks
                .into_iter()
                .map(|(_, label)| label)
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(labels(Axis::linear(0.0..0.5, 5)), "0 0.1 0.2 0.3 0.4 0.5");
        assert_eq!(labels(Axis::linear(-60_000.0..1.2e5, 4)), "-50k 0 50k 100k");
        assert_eq!(labels(Axis::whole(0.0..2.0, 5)), "0 1 2");
        assert_eq!(labels(Axis::logarithmic(1.5..6.2)), "100 1000 10k 100k 1M");
    }
}
