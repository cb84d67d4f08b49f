//! The cumulative distribution of a share, one curve for each result.

use super::axis::Axis;
use super::canvas::{Page, axes, colour, label};
use super::pictures::Cdf;
use super::{LabelledAnswer, number};
use anyhow::Result;
use plotters::prelude::*;

/// Finer than a pixel.
const STEPS: usize = 2000;

pub fn draw(shape: &Cdf, title: &str, results: &[LabelledAnswer]) -> Result<String> {
    let mut curves = Vec::new();
    let mut legend = Vec::new();
    let mut beyond = 0;
    for result in results {
        // The users whose mean is at most each step and above the one before; the last is for means above 1.
        let mut users = vec![0u64; STEPS + 2];
        result.read(&mut |fields| {
            if let Some(mean) = number(fields[shape.x])? {
                users[((mean * STEPS as f64 - 1e-9).ceil() as usize).min(STEPS + 1)] += 1;
            }
            Ok(())
        })?;
        let all = users.iter().sum::<u64>();
        let mut below = 0;
        let mut curve = vec![(0.0, 0.0)];
        let percent = |users: u64| 100.0 * users as f64 / all.max(1) as f64;
        for (step, &count) in users[..=STEPS]
            .iter()
            .enumerate()
            .filter(|(_, count)| **count > 0)
        {
            let mean = step as f64 / STEPS as f64;
            curve.extend([(mean, percent(below)), (mean, percent(below + count))]);
            below += count;
        }
        curve.push((1.0, percent(below)));
        curves.push(curve);
        legend.push(format!("{} (n = {all})", label(&result.label)));
        beyond += all - below;
    }
    let subtitle = match beyond {
        0 => String::new(),
        _ => format!("Means above 1, which lie beyond the axis: {beyond}."),
    };
    Page {
        title,
        subtitle,
        size: (820, 500),
        legend,
    }
    .draw(&mut |area| {
        let x = (Axis::linear(-0.02..1.02, 11), shape.x_axis);
        let plot = axes(area, x, (Axis::linear(0.0..102.0, 11), shape.y_axis), true)?;
        for (number, curve) in curves.iter().enumerate() {
            // Earlier curves are wider, so that one that a later curve equals still shows.
            let width = if number + 1 < curves.len() {
                3 + u32::from(number == 0)
            } else {
                2
            };
            plot.draw(&PathElement::new(
                curve.clone(),
                colour(number).stroke_width(width),
            ))?;
        }
        Ok(())
    })
}
