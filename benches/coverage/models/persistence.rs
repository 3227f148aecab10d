//! An Ising chain quenched to zero temperature. The share of spins that have never flipped falls as t^(-3/8)
//! (Derrida, Hakim and Pasquier), and so does that of neighbouring pairs. The same runs serve every time.

use rand::Rng;
use scalefit::{Samples, Sampling, Stream};

use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "persistence",
    exact: -0.375,
    omega: None,
    observables: &["spins", "pairs"],
    sampling: Sampling::Nested,
    sizes: &[4, 6, 8, 11, 16, 23, 32, 45, 64, 91, 128, 181, 256],
    samples: 64 * 200,
    replicas: 144,
    draw,
};

/// Far longer than the domains grow.
const RING: usize = 1024;

/// Each bit of a word is a chain of its own.
fn draw(times: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    for first in (0..count).step_by(64) {
        let mut spins: Vec<u64> = (0..RING).map(|_| stream.next_u64()).collect();
        let mut unflipped = vec![u64::MAX; RING];
        let mut chains = vec![Vec::new(); 64];
        for time in 1..=times[times.len() - 1] {
            for site in (0..RING).step_by(2).chain((1..RING).step_by(2)) {
                let from_left = stream.next_u64();
                let spin =
                    spins[(site + RING - 1) % RING] & from_left | spins[(site + 1) % RING] & !from_left;
                unflipped[site] &= !(spin ^ spins[site]);
                spins[site] = spin;
            }
            if times.contains(&time) {
                let pairs: Vec<u64> =
                    (0..RING).map(|site| unflipped[site] & unflipped[(site + 1) % RING]).collect();
                for (bit, chain) in chains.iter_mut().enumerate() {
                    let share = |words: &Vec<u64>| {
                        words.iter().map(|word| word >> bit & 1).sum::<u64>() as f64 / RING as f64
                    };
                    chain.extend([&unflipped, &pairs].map(share));
                }
            }
        }
        chains.iter().take((count - first) as usize).for_each(|chain| samples.push(chain));
    }
}
