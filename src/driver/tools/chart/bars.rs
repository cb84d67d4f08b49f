//! Ranked bars, in a panel for each result and, say, year.

use super::axis::{Axis, extent, short};
use super::canvas::{self, Area, CHARACTER, Page, axes, colour, label};
use super::pictures::{Bars, Length};
use super::{Chart, LabelledAnswer, number};
use crate::layers::driver::tools::answer::list_items;
use crate::layers::streaming::{Out, Sorter, Stream};
use anyhow::{Result, ensure};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use std::collections::BTreeMap;

const MOST_PANELS: usize = 300;

/// The longest bars offered, longest first, ties by name.
#[derive(Default)]
struct Ranking {
    bars: Vec<(Vec<u8>, f64)>,
    is_cut: bool,
}

impl Ranking {
    fn offer(&mut self, name: &[u8], length: f64, top: usize) {
        let place = self
            .bars
            .partition_point(|(other, longer)| (-longer, &other[..]) < (-length, name));
        // An answer may repeat a bar, once for each of its details.
        if self
            .bars
            .get(place)
            .is_none_or(|(other, same)| (&other[..], *same) != (name, length))
        {
            self.bars.insert(place, (name.into(), length));
            self.is_cut |= self.bars.drain(top.min(self.bars.len())..).count() > 0;
        }
    }
}

/// By the panel column's value, then by result.
type Panels = BTreeMap<(Vec<u8>, usize), Ranking>;

fn gather(chart: &Chart, shape: &Bars, top: usize, results: &[LabelledAnswer]) -> Result<Panels> {
    let mut panels = Panels::new();
    for (place, result) in results.iter().enumerate() {
        let mut offer = |panel: &[u8], name: &[u8], length: Option<f64>| {
            if let Some(length) = length.filter(|_| chart.shows(panel)) {
                panels
                    .entry((panel.into(), place))
                    .or_default()
                    .offer(name, length, top);
            }
            ensure!(
                panels.len() <= MOST_PANELS,
                "there are over {MOST_PANELS} panels; choose some with --only"
            );
            Ok(())
        };
        let sorter = Sorter::new(chart.memory / 2);
        let mut names = Out::new(&sorter);
        result.read(&mut |fields| {
            let panel = shape.panel.map_or(&b""[..], |(column, _)| fields[column]);
            let name = bstr::join(", ", shape.names.iter().map(|&column| fields[column]));
            match shape.length {
                Length::Column(column) => offer(panel, &name, number(fields[column])?),
                Length::Items(column) => {
                    offer(panel, &name, Some(list_items(fields[column]).len() as f64))
                }
                Length::Rows => names.emit(name, ()),
                Length::Share { part, name, whole } => {
                    let part = number(fields[part])?;
                    offer(panel, name.as_bytes(), part)?;
                    let whole = number(fields[whole])?;
                    let others = whole.zip(part).map(|(whole, part)| whole - part);
                    offer(panel, b"others", others)
                }
            }
        })?;
        names.finish()?;
        drop(names);
        let sorted = sorter.finish();
        let mut names = sorted.stream(None, None);
        names.advance()?;
        while let Some(key) = names.current().map(|record| record.key().to_vec()) {
            let mut rows = 1.0;
            while names.advance()?.is_some_and(|record| record.key() == key) {
                rows += 1.0;
            }
            offer(b"", &key[..key.len() - 1], Some(rows))?;
        }
    }
    chart.check_only(panels.keys().map(|(panel, _)| &panel[..]))?;
    ensure!(
        !panels.is_empty(),
        "every value is \\N, so there is nothing to draw"
    );
    Ok(panels)
}

pub fn draw(
    chart: &Chart,
    shape: &Bars,
    title: &str,
    results: &[LabelledAnswer],
) -> Result<String> {
    let top = chart.top.map_or(25, usize::from).min(1000);
    let panels = gather(chart, shape, top, results)?;
    let bars = || panels.values().flat_map(|ranking| &ranking.bars);
    let slots = panels
        .values()
        .map(|ranking| ranking.bars.len())
        .max()
        .unwrap_or(0);
    let name_width = bars()
        .map(|(name, _)| label(name).chars().count())
        .max()
        .unwrap_or(0) as f64
        * CHARACTER;
    let across = match results.len() {
        1 => (panels.len() as f64).sqrt().ceil().min(4.0) as usize,
        several => several.min(4),
    };
    let down = panels.len().div_ceil(across);
    let (width, slot_height) = [(760, 26), (400, 21), (270, 19)][across.min(3) - 1];
    let caption = if shape.panel.is_some() { 24 } else { 0 };
    let width = width + name_width as u32;
    let height = slots as u32 * slot_height + 70 + caption;
    let mut notes = Vec::new();
    if panels.values().any(|ranking| ranking.is_cut) {
        notes.push(format!("The {top} longest bars."));
    }
    if let Some((_, name)) = shape.panel
        && panels.len() > 1
    {
        notes.push(format!("Each {name} has its own scale."));
    }
    let page = Page {
        title,
        subtitle: notes.join(" "),
        size: (width * across as u32, height * down as u32),
        legend: results
            .iter()
            .filter(|_| results.len() > 1)
            .map(|result| label(&result.label))
            .collect(),
    };
    page.draw(&mut |area| {
        for (area, ((panel, result), ranking)) in
            area.split_evenly((down, across)).iter().zip(&panels)
        {
            let (heading, area) = area.split_vertically(caption);
            if caption > 0 {
                heading.draw_text(
                    &label(panel),
                    &canvas::font(19, HPos::Center),
                    (width as i32 / 2 + 30, 16),
                )?;
            }
            // Results are compared with each other, so they share a scale.
            let peers = panels.iter().filter(|((other, _), _)| other == panel);
            let peer_bars = peers.flat_map(|(_, peer)| &peer.bars);
            let lengths = extent(peer_bars.map(|&(_, length)| length).chain([0.0]));
            let bars: Vec<(String, f64)> = ranking
                .bars
                .iter()
                .map(|(name, length)| (label(name), *length))
                .collect();
            let panel = Panel {
                bars: &bars,
                slots,
                lengths,
                colour: colour(*result),
                is_narrow: across > 1,
            };
            panel.draw(&area, &label(shape.length_axis), &label(&shape.name_axis))?;
        }
        Ok(())
    })
}

pub struct Panel<'a> {
    pub bars: &'a [(String, f64)],
    /// How many bars there is room for.
    pub slots: usize,
    pub lengths: std::ops::Range<f64>,
    pub colour: RGBColor,
    pub is_narrow: bool,
}

impl Panel<'_> {
    pub fn draw(&self, area: &Area, length_axis: &str, name_axis: &str) -> Result<()> {
        let (room, ticks) = if self.is_narrow { (0.3, 4) } else { (0.08, 9) };
        let range =
            self.lengths.start..self.lengths.end + (self.lengths.end - self.lengths.start) * room;
        let are_counts = self.bars.iter().all(|(_, length)| length.fract() == 0.0);
        let x = if are_counts {
            Axis::whole(range, ticks)
        } else {
            Axis::linear(range, ticks)
        };
        let placed = || {
            self.bars
                .iter()
                .enumerate()
                .map(|(slot, bar)| (-(slot as f64), bar))
        };
        let names = placed().map(|(y, (name, _))| (y, name.clone())).collect();
        let y = Axis {
            range: 0.4 - self.slots as f64..0.6,
            ticks: names,
        };
        let plot = axes(area, (x, length_axis), (y, name_axis), false)?;
        for (y, &(_, length)) in placed() {
            plot.draw(&Rectangle::new(
                [(0.0, y + 0.36), (length, y - 0.36)],
                self.colour.filled(),
            ))?;
            let figure = if are_counts && length.abs() < 1e6 {
                length.to_string()
            } else {
                short(length, 4)
            };
            let figure = Text::new(figure, (4, 0), canvas::font(14, HPos::Left));
            plot.draw(&(EmptyElement::at((length.max(0.0), y)) + figure))?;
        }
        Ok(())
    }
}
