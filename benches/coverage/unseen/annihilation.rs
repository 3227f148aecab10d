//! The reaction A + B → ∅ among walkers on a line. The species segregate, and their density falls as t^(-1/4).
//! The same runs serve every time.

use rand::Rng;
use scalefit::{Samples, Sampling, Stream};

use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "annihilation",
    exact: -0.25,
    // The gaps between domains, t^(3/8) wide, take a share that falls as a small power.
    omega: None,
    observables: &["particles", "occupied_sites"],
    sampling: Sampling::Nested,
    sizes: &[4, 6, 8, 11, 16, 23, 32, 45, 64, 91, 128, 181, 256],
    samples: 1000,
    replicas: 48,
    draw,
};

/// Far longer than a walker gets.
const RING: usize = 512;

/// A site holds its number of A, or minus that of B. Each starts by itself, so no total is fixed.
fn draw(times: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    for _ in 0..count {
        let mut charges: [i32; RING] = std::array::from_fn(|_| 1 - 2 * (stream.next_u64() >> 63) as i32);
        let mut sample = Vec::new();
        for time in 1..=times[times.len() - 1] {
            let mut next = [0; RING];
            for (site, &charge) in charges.iter().enumerate() {
                for _ in 0..charge.abs() {
                    // Left, right, or twice as often neither, so that both sublattices meet.
                    let step = (stream.next_u64() >> 62).count_ones() as usize;
                    next[(site + RING + step - 1) % RING] += charge.signum();
                }
            }
            charges = next;
            if times.contains(&time) {
                let density =
                    |of: fn(i32) -> i32| f64::from(charges.map(of).iter().sum::<i32>()) / RING as f64;
                sample.extend([density(i32::abs), density(|charge| charge.abs().min(1))]);
            }
        }
        samples.push(&sample);
    }
}
