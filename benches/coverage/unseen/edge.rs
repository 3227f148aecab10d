//! The two largest eigenvalues of an N × N matrix of the Gaussian unitary ensemble, in its tridiagonal form. They fall
//! short of the spectrum's edge, 2√N, by N^(-1/6).

use rand::RngExt;
use scalefit::{Samples, Sampling, Stream};

use crate::simulation::Simulation;
use crate::synthetic::normal;

pub(super) const MODEL: Simulation = Simulation {
    name: "matrix_edge",
    exact: -1.0 / 6.0,
    // The Airy kernel's corrections are powers of N^(-2/3).
    omega: Some(2.0 / 3.0),
    observables: &["first", "second"],
    sampling: Sampling::Independent,
    sizes: &[4, 6, 8, 11, 16, 23, 32, 45, 64, 91, 128],
    samples: 5000,
    replicas: 48,
    draw,
};

/// Every eigenvalue that is sought lies this near the edge, and is found to a part in 2^20 of that.
const REACH: f64 = 8.0;
const BISECTIONS: usize = 20;

fn draw(sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    let edge = 2.0 * (sizes[0] as f64).sqrt();
    for _ in 0..count {
        // Each diagonal element, with the square of the one before it.
        let row = |k| (normal(stream), if k == 0 { 0.0 } else { gamma(k as f64, stream) });
        let rows: Vec<(f64, f64)> = (0..sizes[0]).map(row).collect();
        let shortfall = |rank: usize| {
            let [mut low, mut high] = [edge - REACH, edge + REACH];
            for _ in 0..BISECTIONS {
                let middle = (low + high) / 2.0;
                *(if eigenvalues_above(&rows, middle) > rank { &mut low } else { &mut high }) = middle;
            }
            edge - (low + high) / 2.0
        };
        samples.push(&[0, 1].map(shortfall));
    }
}

/// By Sturm's rule: the number of positive pivots.
fn eigenvalues_above(rows: &[(f64, f64)], level: f64) -> usize {
    let pivots = rows.iter().scan(1.0, |pivot, (diagonal, square)| {
        *pivot = diagonal - level - square / *pivot;
        Some(*pivot)
    });
    pivots.filter(|&pivot| pivot > 0.0).count()
}

/// By Marsaglia and Tsang's rejection, for a shape of at least 1.
fn gamma(shape: f64, stream: &mut Stream) -> f64 {
    let d = shape - 1.0 / 3.0;
    loop {
        let x = normal(stream);
        let v = (1.0 + x / (9.0 * d).sqrt()).powi(3);
        if v > 0.0 && stream.random::<f64>().ln() < x * x / 2.0 + d * (1.0 - v + v.ln()) {
            return d * v;
        }
    }
}
