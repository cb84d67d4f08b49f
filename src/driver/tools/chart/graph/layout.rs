//! Places nodes by forces: all repel, neighbours attract, and the centre holds the components together.

use super::model::Graph;
use crate::layers::driver::tools::chart::axis::extent;

const ROUNDS: usize = 200;

/// A point within the unit square for each node; the same every time.
pub fn positions(graph: &Graph) -> Vec<[f64; 2]> {
    let count = graph.nodes.len();
    let mut random = fastrand::Rng::with_seed(1);
    let radius = (count as f64).sqrt();
    let mut points: Vec<[f64; 2]> = (0..count)
        .map(|_| [(); 2].map(|()| (random.f64() - 0.5) * radius))
        .collect();
    for round in 0..ROUNDS {
        let longest_move = radius / 4.0 * (1.0 - round as f64 / ROUNDS as f64).powi(2) + 0.01;
        for node in 0..count {
            let [x, y] = points[node];
            let mut force = [-x, -y];
            let mut push = |[other_x, other_y]: [f64; 2], strength: fn(f64) -> f64, weight: f64| {
                let dx = x - other_x;
                let dy = y - other_y;
                let strength = strength(dx * dx + dy * dy) * weight;
                force = [force[0] + dx * strength, force[1] + dy * strength];
            };
            for &other in &points {
                push(other, |square| 1.0 / (square + 1e-6), 1.0);
            }
            for &other in &graph.neighbours[node] {
                // At full strength, the many edges of a large group would pull it into a dot.
                let degree = graph.neighbours[node]
                    .len()
                    .min(graph.neighbours[other].len());
                push(points[other], |square| -square.sqrt(), 3.0 / degree as f64);
            }
            let step = (longest_move / force[0].hypot(force[1])).min(0.1);
            points[node] = [x + force[0] * step, y + force[1] * step];
        }
    }
    for dimension in 0..2 {
        let range = extent(points.iter().map(|point| point[dimension]));
        let length = (range.end - range.start).max(f64::MIN_POSITIVE);
        for point in &mut points {
            point[dimension] = (point[dimension] - range.start) / length;
        }
    }
    points
}
