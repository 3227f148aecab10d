//! The Abelian sandpile on an open L × L square. A grain diffuses to the rim, so the mean avalanche has L² topplings.
//! A sample is the average over a stretch of one chain.

use rand::RngExt;
use scalefit::{Samples, Sampling, Stream};

use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "sandpile",
    exact: 2.0,
    // The rim shifts the size by a constant.
    omega: Some(1.0),
    observables: &["topplings"],
    sampling: Sampling::Independent,
    sizes: &[4, 6, 8, 11, 16, 23, 32, 45],
    samples: 60,
    replicas: 48,
    draw,
};

const GRAINS: u32 = 4000;
/// The stretches that are left out while the pile forgets its start.
const WARM_UP: u64 = 3;

fn draw(sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    let side = sizes[0] as usize;
    let (mut heights, mut falling) = (vec![3u8; side * side], Vec::new());
    for stretch in 0..WARM_UP + count {
        let mut topplings = 0u32;
        for _ in 0..GRAINS {
            falling.push([0; 2].map(|_| stream.random_range(0..side)));
            while let Some([x, y]) = falling.pop() {
                if x < side && y < side {
                    heights[x * side + y] = (heights[x * side + y] + 1) % 4;
                    if heights[x * side + y] == 0 {
                        topplings += 1;
                        falling.extend([
                            [x + 1, y],
                            [x.wrapping_sub(1), y],
                            [x, y + 1],
                            [x, y.wrapping_sub(1)],
                        ]);
                    }
                }
            }
        }
        if stretch >= WARM_UP {
            samples.push(&[f64::from(topplings) / f64::from(GRAINS)]);
        }
    }
}
