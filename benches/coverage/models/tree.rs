//! A uniform random rooted tree of N labelled nodes, by Aldous's rule. Its height and width grow as N^(1/2).

use rand::RngExt;
use scalefit::{Samples, Sampling, Stream};

use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "tree",
    exact: 0.5,
    // A constant corrects the height and the depth, but only a bound is known for the width.
    omega: None,
    observables: &["height", "depth", "width"],
    sampling: Sampling::Independent,
    sizes: &[16, 32, 64, 128, 256, 512, 1024, 2048, 4096],
    samples: 5000,
    replicas: 144,
    draw,
};

fn draw(sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    let n = sizes[0] as usize;
    for _ in 0..count {
        let (mut depths, mut levels) = (vec![0; n], vec![0u32; n]);
        for node in 1..n {
            depths[node] = depths[stream.random_range(0..n).min(node - 1)] + 1;
        }
        depths.iter().for_each(|&depth| levels[depth] += 1);
        let height = depths.iter().copied().max().unwrap_or(0) as f64;
        let width = levels.iter().copied().max().map_or(0.0, f64::from);
        samples.push(&[height, depths.iter().sum::<usize>() as f64 / n as f64, width]);
    }
}
