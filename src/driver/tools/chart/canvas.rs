//! What every chart shares: the page, its title, axes, legend and colours.

use super::axis::Axis;
use crate::layers::driver::tools::text_table::printable;
use anyhow::Result;
use plotters::coord::Shift;
use plotters::coord::cartesian::Cartesian2d;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Plot<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<Axis, Axis>>;

/// About how wide a character of [`font`] is; the viewer chooses the face.
pub const CHARACTER: f64 = 8.0;
pub const GREY: RGBColor = RGBColor(110, 110, 110);
const INK: RGBColor = RGBColor(34, 34, 34);
const HEADING: u32 = 64;
const LEGEND_LINE: i32 = 22;

/// The first six can be told apart with any common kind of colour blindness.
pub fn colour(number: usize) -> RGBColor {
    const COLOURS: [u32; 16] = [
        0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0x222222, 0x7b3294, 0x999933,
        0x882255, 0x999999, 0x8c510a, 0x7fd34e, 0xf4364c, 0x332288, 0x44d7d0,
    ];
    let [_, red, green, blue] = COLOURS[number % COLOURS.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

pub fn font(size: u32, horizontal: HPos) -> TextStyle<'static> {
    ("sans-serif", size)
        .into_font()
        .color(&INK)
        .pos(Pos::new(horizontal, VPos::Center))
}

/// Users' text, short enough to draw. The backend escapes it.
pub fn label(text: impl AsRef<[u8]>) -> String {
    printable(text.as_ref(), 40)
}

pub struct Page<'a> {
    pub title: &'a str,
    /// Says what was left out, if anything.
    pub subtitle: String,
    /// Without the heading and legend.
    pub size: (u32, u32),
    /// Each has the colour of its place.
    pub legend: Vec<String>,
}

impl Page<'_> {
    pub fn draw(&self, body: &mut dyn FnMut(&Area) -> Result<()>) -> Result<String> {
        let longest = self.legend.iter().map(|name| name.chars().count()).max();
        let legend_width =
            longest.map_or(0, |length| (length as f64 * CHARACTER * 1.1) as u32 + 40);
        let title = printable(self.title.as_bytes(), 200);
        let subtitle = printable(self.subtitle.as_bytes(), 200);
        let heading_width =
            (title.chars().count() * 12).max(subtitle.chars().count() * 7) as u32 + 40;
        let (body_width, body_height) = self.size;
        let legend_height = self.legend.len() as u32 * LEGEND_LINE as u32 + 40;
        let width = (body_width + legend_width).max(heading_width);
        let height = HEADING + body_height.max(legend_height);
        let mut svg = String::new();
        {
            let page = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
            page.fill(&WHITE)?;
            page.draw_text(&title, &font(26, HPos::Left), (20, 26))?;
            if !subtitle.is_empty() {
                page.draw_text(&subtitle, &font(15, HPos::Left).color(&GREY), (20, 51))?;
            }
            let (main, legend) = page
                .margin(HEADING, 0, 0, 0)
                .split_horizontally(width - legend_width);
            body(&main)?;
            for (number, name) in self.legend.iter().enumerate() {
                let y = 20 + number as i32 * LEGEND_LINE;
                legend.draw(&Rectangle::new(
                    [(4, y - 6), (18, y + 6)],
                    colour(number).filled(),
                ))?;
                legend.draw_text(name, &font(15, HPos::Left), (24, y))?;
            }
            page.present()?;
        }
        Ok(svg)
    }
}

/// Draws two axes with their names, and returns the space between them.
pub fn axes<'a>(
    area: &Area<'a>,
    (x, x_name): (Axis, &str),
    (y, y_name): (Axis, &str),
    has_rules: bool,
) -> Result<Plot<'a>> {
    let left = (y.longest_label() as f64 * CHARACTER) as u32 + 40;
    let mut builder = ChartBuilder::on(area);
    builder
        .margin(8)
        .margin_left(16)
        .margin_right(24)
        .x_label_area_size(46)
        .y_label_area_size(left);
    let mut chart = builder.build_cartesian_2d(x, y)?;
    let mut mesh = chart.configure_mesh();
    if !has_rules {
        mesh.disable_y_mesh();
    }
    let text = |size| ("sans-serif", size).into_font().color(&INK);
    mesh.x_desc(x_name)
        .y_desc(y_name)
        .label_style(text(15))
        .axis_desc_style(text(16));
    mesh.bold_line_style(RGBColor(228, 228, 228))
        .axis_style(GREY)
        .draw()?;
    Ok(chart.plotting_area().clone())
}

/// About half the width of a [`tag`].
pub fn reach(text: &str) -> i32 {
    (text.chars().count() as f64 * CHARACTER * 0.42) as i32
}

/// Writes `text` around a point, on a pale ground that keeps it legible over lines.
pub fn tag(area: &Area, text: &str, (x, y): (i32, i32)) -> Result<()> {
    let reach = reach(text);
    area.draw(&Rectangle::new(
        [(x - reach, y - 7), (x + reach, y + 7)],
        WHITE.mix(0.75).filled(),
    ))?;
    Ok(area.draw_text(text, &font(14, HPos::Center), (x, y))?)
}
