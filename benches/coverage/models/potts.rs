//! The three-state Potts model on a torus at its critical point, by Swendsen-Wang sweeps. Its clusters have the
//! dimension 28/15. A sample is the average over a stretch of one chain, so its error is a little too small.

use rand::RngExt;
use scalefit::{Samples, Sampling, Stream};

use crate::clusters::Clusters;
use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "potts",
    exact: 28.0 / 15.0,
    // The second thermal operator gives ω = 4/5.
    omega: Some(0.8),
    observables: &["largest", "root_of_squares"],
    sampling: Sampling::Independent,
    sizes: &[4, 6, 8, 11, 16, 23, 32],
    samples: 60,
    replicas: 48,
    draw,
};

const SWEEPS: u32 = 200;
/// The stretches that are left out while the chain forgets its start.
const WARM_UP: u64 = 3;

fn draw(sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    let side = sizes[0] as usize;
    let bond = 3f64.sqrt() / (1.0 + 3f64.sqrt());
    let mut spins = vec![0u8; side * side];
    let mut sweep = || {
        let mut clusters = Clusters::new(spins.len());
        for (x, y) in (0..side).flat_map(|x| (0..side).map(move |y| (x, y))) {
            for neighbour in [(x + 1) % side * side + y, x * side + (y + 1) % side] {
                if spins[x * side + y] == spins[neighbour] && stream.random::<f64>() < bond {
                    clusters.join(x * side + y, neighbour);
                }
            }
        }
        let colours: Vec<u8> = spins.iter().map(|_| stream.random_range(0..3)).collect();
        spins.iter_mut().enumerate().for_each(|(site, spin)| *spin = colours[clusters.root(site)]);
        [clusters.sizes().fold(0.0, f64::max), clusters.sizes().map(|size| size * size).sum::<f64>().sqrt()]
    };
    for stretch in 0..WARM_UP + count {
        let sums =
            (0..SWEEPS).map(|_| sweep()).fold([0.0; 2], |sums, own| [sums[0] + own[0], sums[1] + own[1]]);
        if stretch >= WARM_UP {
            samples.push(&sums.map(|sum| sum / f64::from(SWEEPS)));
        }
    }
}
