//! The convex hull of N random points in a disc. Its vertices, and the area that it misses in units of the area for
//! each point, grow as N^(1/3).

use rand::RngExt;
use scalefit::{Samples, Sampling, Stream};

use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "convex_hull",
    exact: 1.0 / 3.0,
    // The caps that the edges cut off are N^(-2/3) deep.
    omega: Some(2.0 / 3.0),
    observables: &["vertices", "missed_area"],
    sampling: Sampling::Independent,
    sizes: &[8, 11, 16, 23, 32, 45, 64, 91, 128, 181, 256, 362, 512],
    samples: 5000,
    replicas: 48,
    draw,
};

type Point = [f64; 2];

fn draw(sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    let n = sizes[0] as usize;
    for _ in 0..count {
        let in_square = std::iter::repeat_with(|| [0; 2].map(|_| stream.random_range(-1.0..1.0)));
        let mut points: Vec<Point> = in_square.filter(|[x, y]| x * x + y * y < 1.0).take(n).collect();
        points.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let sides = [side(points.iter()), side(points.iter().rev())];
        let edges = || sides.iter().flat_map(|side| side.windows(2));
        let area: f64 = edges().map(|edge| turn([0.0; 2], edge[0], edge[1]) / 2.0).sum();
        samples.push(&[edges().count() as f64, n as f64 * (1.0 - area / std::f64::consts::PI)]);
    }
}

/// Twice the signed area of a triangle.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Half of the hull of sorted points, anticlockwise.
fn side<'a>(points: impl Iterator<Item = &'a Point>) -> Vec<Point> {
    let mut side = Vec::new();
    for &point in points {
        while matches!(side[..], [.., a, b] if turn(a, b, point) <= 0.0) {
            side.pop();
        }
        side.push(point);
    }
    side
}
