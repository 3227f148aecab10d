//! A random walk on a comb with endless teeth. It is on the backbone for t^(1/2) of its steps, so squared distances
//! along that grow as t^(1/2).

use rand::Rng;
use scalefit::{Samples, Sampling, Stream};

use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "comb",
    exact: 0.5,
    // The span is short by a constant, against a length of t^(1/4).
    omega: Some(0.25),
    observables: &["end", "span"],
    sampling: Sampling::Independent,
    sizes: &[8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096],
    samples: 20_000,
    replicas: 48,
    draw,
};

fn draw(times: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    for _ in 0..count {
        let [mut x, mut y, mut least, mut most] = [0i32; 4];
        for _ in 0..times[0] {
            let bits = (stream.next_u64() >> 62) as i32;
            let step = 2 * (bits & 1) - 1;
            if y == 0 && bits < 2 {
                x += step;
                (least, most) = (least.min(x), most.max(x));
            } else {
                y += step;
            }
        }
        samples.push(&[x, most - least].map(|length| f64::from(length * length)));
    }
}
