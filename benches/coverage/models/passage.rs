//! Directed last-passage percolation with geometric weights, in the KPZ class. The heaviest path of 2N - 1 sites
//! falls short of (2 + 2√2) N by N^(1/3), whether its end is fixed on the diagonal or free.

use rand::Rng;
use scalefit::{Samples, Sampling, Stream};

use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "passage",
    exact: 1.0 / 3.0,
    // A constant is the first correction.
    omega: Some(1.0 / 3.0),
    observables: &["point", "line"],
    sampling: Sampling::Independent,
    sizes: &[4, 6, 8, 11, 16, 23, 32, 45, 64, 91],
    samples: 5000,
    replicas: 144,
    draw,
};

fn draw(sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    let n = sizes[0] as usize;
    let limit = (2.0 + 8f64.sqrt()) * n as f64;
    for _ in 0..count {
        // The heaviest path to each site of an antidiagonal, after a zero.
        let mut front = vec![0; 2 * n];
        for length in 1..2 * n {
            for site in (1..=length).rev() {
                front[site] = front[site].max(front[site - 1]) + stream.next_u64().leading_zeros();
            }
        }
        let free = front.iter().copied().max().unwrap_or(0);
        samples.push(&[front[n], free].map(|weight| limit - f64::from(weight)));
    }
}
