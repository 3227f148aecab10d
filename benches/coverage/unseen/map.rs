//! A uniform planar quadrangulation with N faces. Distances from a random vertex grow as N^(1/4). By Schaeffer's
//! bijection they are the labels of a random plane tree, which change by -1, 0 or 1 along each edge, over their least.

use rand::RngExt;
use scalefit::{Samples, Sampling, Stream};

use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "planar_map",
    exact: 0.25,
    // A constant is the first correction.
    omega: Some(0.25),
    observables: &["radius", "distance"],
    sampling: Sampling::Independent,
    sizes: &[8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096],
    samples: 3000,
    replicas: 48,
    draw,
};

fn draw(sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    for _ in 0..count {
        let (mut branch, mut labels) = (vec![0], vec![0]);
        // The tree's contour: a uniform Dyck path, whose next step rises with the share of completions that do.
        for left in (1..=2 * sizes[0]).rev() {
            let height = branch.len() as u64 - 1;
            if stream.random_range(0..2 * left * (height + 1)) < (height + 2) * (left - height) {
                branch.push(branch[branch.len() - 1] + stream.random_range(-1..=1));
                labels.extend(branch.last());
            } else {
                branch.pop();
            }
        }
        let least: i32 = labels.iter().copied().min().unwrap_or(0);
        let distances = || labels.iter().map(|label| f64::from(label - least + 1));
        samples.push(&[distances().fold(0.0, f64::max), distances().sum::<f64>() / labels.len() as f64]);
    }
}
