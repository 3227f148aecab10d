//! A critical random graph: N nodes and N/2 random edges. Its largest clusters grow as N^(2/3).

use rand::RngExt;
use scalefit::{Samples, Sampling, Stream};

use crate::clusters::Clusters;
use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "graph",
    exact: 2.0 / 3.0,
    // Its corrections are powers of N^(-1/3).
    omega: Some(1.0 / 3.0),
    observables: &["largest", "second"],
    sampling: Sampling::Independent,
    sizes: &[16, 32, 64, 128, 256, 512, 1024, 2048, 4096],
    samples: 5000,
    replicas: 144,
    draw,
};

fn draw(sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    let n = sizes[0] as usize;
    for _ in 0..count {
        let mut clusters = Clusters::new(n);
        for _ in 0..n / 2 {
            clusters.join(stream.random_range(0..n), stream.random_range(0..n));
        }
        let two_largest =
            |[first, second]: [f64; 2], size: f64| [first.max(size), second.max(first.min(size))];
        samples.push(&clusters.sizes().fold([0.0; 2], two_largest));
    }
}
