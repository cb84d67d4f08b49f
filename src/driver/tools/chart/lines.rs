//! Lines over years.

use super::axis::{Axis, extent, padded};
use super::canvas::{Area, Page, axes, colour, label, reach, tag};
use super::pictures::Lines;
use super::{Chart, LabelledAnswer, number};
use crate::layers::driver::tools::text_table::printable;
use crate::layers::input::{YEARS, excerpt};
use crate::layers::streaming::{Fields, Out, Sorter, Stream};
use anyhow::{Context, Result, ensure};
use bstr::ByteSlice;
use plotters::prelude::*;

struct Line {
    name: Vec<u8>,
    result: usize,
    points: Vec<Point>,
}

struct Point {
    year: f64,
    /// The year or period as the answer has it.
    period: String,
    value: f64,
    note: String,
}

fn year(period: &[u8]) -> Result<f64> {
    let year = period
        .split_str("-")
        .next()
        .and_then(|year| year.to_str().ok()?.parse().ok());
    let year = year
        .filter(|year| YEARS.contains(year))
        .with_context(|| format!("{} is not a year", excerpt(period)));
    Ok(year? as f64)
}

/// The `top` lines with most points, ties by name, and how many lines there were.
fn gather(
    chart: &Chart,
    shape: &Lines,
    top: usize,
    place: usize,
    result: &LabelledAnswer,
) -> Result<(Vec<Line>, u64)> {
    let sorter = Sorter::new(chart.memory / 2);
    let mut out = Out::new(&sorter);
    result.read(&mut |fields| {
        let field = |column: Option<usize>| column.map_or(&b""[..], |column| fields[column]);
        let name = field(shape.series.map(|(column, _)| column));
        match year(fields[shape.x]).and(number(fields[shape.y]))? {
            Some(value) if chart.shows(name) => out.emit(
                (name, fields[shape.x]),
                (value.to_bits(), field(shape.note)),
            ),
            _ => Ok(()),
        }
    })?;
    out.finish()?;
    drop(out);
    let sorted = sorter.finish();
    let mut lines = Vec::<Line>::new();
    let mut all = 0;
    let mut records = sorted.stream(None, None);
    records.advance()?;
    while let Some(key) = records.current().map(|record| record.prefix(1).to_vec()) {
        let mut line = Line {
            name: Fields(&key).read()?,
            result: place,
            points: Vec::new(),
        };
        while let Some(rest) = records
            .current()
            .and_then(|record| record.fields.strip_prefix(&key[..]))
        {
            let (period, value, note): (&[u8], u64, &[u8]) = Fields(rest).read()?;
            let year = year(period)?;
            let period = label(period);
            ensure!(
                line.points.last().is_none_or(|last| last.year != year),
                "{} repeats {period}",
                result.label
            );
            line.points.push(Point {
                year,
                period,
                value: f64::from_bits(value),
                note: printable(note, 24),
            });
            records.advance()?;
        }
        lines.insert(
            lines.partition_point(|other| other.points.len() >= line.points.len()),
            line,
        );
        lines.truncate(top);
        all += 1;
    }
    lines.sort_by(|a, b| a.name.cmp(&b.name));
    Ok((lines, all))
}

pub fn draw(
    chart: &Chart,
    shape: &Lines,
    title: &str,
    results: &[LabelledAnswer],
) -> Result<String> {
    let usual = shape
        .series
        .map_or(1, |(_, usual)| usual)
        .max(chart.only.len());
    let top = chart.top.map_or(usual, usize::from).min(1000);
    let mut lines = Vec::new();
    let mut all = 0;
    for (place, result) in results.iter().enumerate() {
        let (own, count) = gather(chart, shape, top, place, result)?;
        lines.extend(own);
        all += count;
    }
    chart.check_only(lines.iter().map(|line| &line.name[..]))?;
    ensure!(
        !lines.is_empty(),
        "every value is \\N, so there is nothing to draw"
    );

    let points = || lines.iter().flat_map(|line| &line.points);
    let values = extent(points().map(|point| point.value));
    let is_logarithmic = values.start > 0.0 && values.end / values.start > 200.0;
    let height = |value: f64| if is_logarithmic { value.log10() } else { value };
    let range = padded(height(values.start)..height(values.end), 0.08);
    let y = if is_logarithmic {
        Axis::logarithmic(range)
    } else {
        Axis::linear(range, 10)
    };
    let y_axis = format!(
        "{}{}",
        shape.y_axis,
        if is_logarithmic { ", logarithmic" } else { "" }
    );
    let years = extent(points().map(|point| point.year));
    let margin =
        ((years.end - years.start) * if shape.note.is_some() { 0.1 } else { 0.04 }).max(0.25);
    let mut x = Axis::whole(years.start - margin..years.end + margin, 20);
    if points().any(|point| point.period.contains('-')) {
        let periods = &lines[0].points;
        x.ticks = periods
            .iter()
            .step_by(periods.len().div_ceil(10))
            .map(|it| (it.year, it.period.clone()))
            .collect();
    }
    let name = |line: &Line| {
        let mut parts = Vec::new();
        if shape.series.is_some() {
            parts.push(label(&line.name));
        }
        if results.len() > 1 {
            parts.push(label(&results[line.result].label));
        }
        Some(parts.join(", ")).filter(|name| !name.is_empty())
    };
    let subtitle = if all > lines.len() as u64 {
        format!("The {} lines with most years, of {all}.", lines.len())
    } else {
        String::new()
    };
    let page = Page {
        title,
        subtitle,
        size: (940, 500),
        legend: lines.iter().filter_map(name).collect(),
    };
    page.draw(&mut |area| {
        let plot = axes(area, (x.clone(), shape.x_axis), (y.clone(), &y_axis), true)?;
        let at = |point: &Point| (point.year, height(point.value));
        for (number, line) in lines.iter().enumerate() {
            let path: Vec<(f64, f64)> = line.points.iter().map(at).collect();
            for &point in &path {
                plot.draw(&Circle::new(point, 3, colour(number).filled()))?;
            }
            plot.draw(&PathElement::new(path, colour(number).stroke_width(2)))?;
        }
        write_notes(area, &lines, &|point| plot.map_coordinate(&at(point)))
    })
}

/// The room that a note takes, in pixels.
#[derive(Clone, Copy)]
struct NoteBox {
    x: i32,
    y: i32,
    /// Half its width.
    reach: i32,
}

impl NoteBox {
    const HEIGHT: i32 = 13;

    fn overlaps(&self, other: &Self) -> bool {
        (self.x - other.x).abs() <= self.reach + other.reach
            && (self.y - other.y).abs() <= Self::HEIGHT
    }
}

/// Writes each note above its point, or below it in a dip. One that would cover another is left out.
fn write_notes(area: &Area, lines: &[Line], pixel: &dyn Fn(&Point) -> (i32, i32)) -> Result<()> {
    let mut taken: Vec<NoteBox> = Vec::new();
    let (left, top) = area.get_base_pixel();
    for Line { points, .. } in lines {
        for (place, point) in points.iter().enumerate() {
            if point.note.is_empty() {
                continue;
            }
            let (x, y) = pixel(point);
            let reach = reach(&point.note);
            let above = NoteBox {
                x,
                y: y - NoteBox::HEIGHT,
                reach,
            };
            let below = NoteBox {
                x,
                y: y + NoteBox::HEIGHT,
                reach,
            };
            let near = &points[place.saturating_sub(1)..points.len().min(place + 2)];
            let is_dip = near.iter().all(|other| other.value >= point.value);
            let choices = if is_dip {
                [below, above]
            } else {
                [above, below]
            };
            let is_free = |choice: &NoteBox| !taken.iter().any(|other| other.overlaps(choice));
            if let Some(chosen) = choices.into_iter().find(is_free) {
                tag(area, &point.note, (chosen.x - left, chosen.y - top))?;
                taken.push(chosen);
            }
        }
    }
    Ok(())
}
