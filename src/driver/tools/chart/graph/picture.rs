//! The graph drawn, beside the sizes of the groups.

use super::layout::positions;
use super::model::{Graph, Groups, Sizes};
use crate::layers::driver::tools::chart::axis::extent;
use crate::layers::driver::tools::chart::bars::Panel;
use crate::layers::driver::tools::chart::canvas::{Area, GREY, Page, colour, label, tag};
use anyhow::Result;
use plotters::prelude::*;
use std::cmp::Reverse;

const SIDE: u32 = 760;
const MOST_LABELS: usize = 20;

pub fn draw(
    title: &str,
    groups: &Groups,
    core: &Graph,
    k: u32,
    most_nodes: usize,
) -> Result<String> {
    let shown = core.part(&best_connected(core, most_nodes));
    let subtitle = match (shown.nodes.len(), core.nodes.len()) {
        (shown, all) if shown == all => {
            format!("The {k}-core: {all} users and products. A line is a like.")
        }
        (shown, all) => format!(
            "The best-connected {shown} of the {k}-core's {all} users and products. A line is a like."
        ),
    };
    let page = Page {
        title,
        subtitle,
        size: (SIDE + 360, SIDE),
        legend: vec!["user".into(), "product".into()],
    };
    page.draw(&mut |area| {
        let (left, right) = area.split_horizontally(SIDE);
        network(&left, &shown)?;
        let (upper, lower) = right.split_vertically(SIDE / 2);
        histogram(&upper, &groups.users, "Users in the group", colour(0))?;
        histogram(&lower, &groups.products, "Products in the group", colour(1))
    })
}

/// Up to `most` nodes: the most liked products, and the users who like most of them.
fn best_connected(graph: &Graph, most: usize) -> Vec<bool> {
    let count = graph.nodes.len();
    if count <= most {
        return vec![true; count];
    }
    let is_product = |node: &usize| graph.nodes[*node].is_product;
    let mut products: Vec<usize> = (0..count).filter(is_product).collect();
    let mut users: Vec<usize> = (0..count).filter(|node| !is_product(node)).collect();
    let mut kept = vec![false; count];

    products.sort_by_key(|&product| Reverse(graph.neighbours[product].len()));
    products.truncate((most / 3).max(most.saturating_sub(users.len())).max(1));
    for &product in &products {
        kept[product] = true;
    }

    let links = |node: usize, kept: &[bool]| {
        let neighbours = &graph.neighbours[node];
        neighbours.iter().filter(|&&other| kept[other]).count()
    };
    users.sort_by_cached_key(|&user| Reverse(links(user, &kept)));
    for &user in users.iter().take(most - products.len()) {
        kept[user] = true;
    }
    (0..count)
        .map(|node| kept[node] && links(node, &kept) > 0)
        .collect()
}

fn network(area: &Area, graph: &Graph) -> Result<()> {
    let place = |share: f64| (50.0 + share * (f64::from(SIDE) - 100.0)) as i32;
    let points: Vec<(i32, i32)> = positions(graph)
        .iter()
        .map(|&[x, y]| (place(x), place(y)))
        .collect();
    let ink = GREY.mix((12.0 / (graph.edges().count() as f64).sqrt()).clamp(0.06, 0.5));
    graph.edges().try_for_each(|(user, product)| {
        area.draw(&PathElement::new(vec![points[user], points[product]], ink))
    })?;
    let mut nodes = Vec::from_iter(0..points.len());
    let degree = |node: usize| graph.neighbours[node].len();
    let is_crowded = points.len() > MOST_LABELS;
    let least_radius = if is_crowded { 2.0 } else { 6.0 };
    let radius = |node| (least_radius + (degree(node) as f64).sqrt() / 2.5).min(9.0) as i32;
    for &node in &nodes {
        area.draw(&Circle::new(
            points[node],
            radius(node),
            colour(graph.nodes[node].is_product.into()).filled(),
        ))?;
    }
    nodes.sort_by_key(|&node| Reverse(degree(node)));
    let mut named: Vec<(i32, i32)> = Vec::new();
    for node in nodes {
        let (x, centre_y) = points[node];
        let y = centre_y - radius(node) - 8;
        let room = if is_crowded { 70 } else { 14 };
        let is_clear_of = |&(other_x, other_y): &(i32, i32)| {
            (other_x - x).abs() > 110 || (other_y - y).abs() > room
        };
        if named.len() < MOST_LABELS && named.iter().all(is_clear_of) {
            tag(area, &label(&graph.nodes[node].name), (x, y))?;
            named.push((x, y));
        }
    }
    Ok(())
}

/// Sizes up to 8 have a bar each; from there on each bar spans a doubling.
fn histogram(area: &Area, sizes: &Sizes, name_axis: &str, colour: RGBColor) -> Result<()> {
    let mut bars: Vec<(String, f64)> = Vec::new();
    for (&size, &groups) in sizes {
        let end = size.next_power_of_two();
        let name = if size <= 8 {
            size.to_string()
        } else {
            format!("{}-{end}", end / 2 + 1)
        };
        match bars.last_mut() {
            Some((last_name, length)) if *last_name == name => *length += groups as f64,
            _ => bars.push((name, groups as f64)),
        }
    }
    let lengths = extent(bars.iter().map(|&(_, length)| length).chain([0.0]));
    Panel {
        bars: &bars,
        slots: bars.len().max(6),
        lengths,
        colour,
        is_narrow: true,
    }
    .draw(area, "Groups", name_axis)
}
